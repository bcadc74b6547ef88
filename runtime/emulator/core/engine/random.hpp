#pragma once
#include "core/profile/timeline.hpp"

namespace smi::emulator {

// The random stalls of one kernel or cable. Each has its own stream, so that none depends on another's pace.
class Stalls {
public:
    Stalls() = default;
    Stalls(std::uint64_t seed, std::uint64_t owner) : state(seed) {
        state = draw() ^ owner;
        // Some owners stall often and some hardly ever: races need a slow party and a fast one.
        oneIn = 4u << draw() % 8;
    }

    bool enabled() const { return oneIn != 0; }
    Cycle beforeStart() { return enabled() ? length(10) : 0; }
    Cycle next() { return draw() % oneIn == 0 ? 1 + length(oneIn < 64 ? 4 : 10) : 0; }

private:
    // Short stalls are common, and the longest outlast a round trip over a cable.
    Cycle length(unsigned scales) {
        const Cycle bound = Cycle{1} << draw() % scales;
        return draw() % bound;
    }

    // SplitMix64, by Steele, Lea and Flood.
    std::uint64_t draw() {
        std::uint64_t bits = state += 0x9e3779b97f4a7c15;
        bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9;
        bits = (bits ^ (bits >> 27)) * 0x94d049bb133111eb;
        return bits ^ (bits >> 31);
    }

    std::uint64_t state = 0;
    unsigned oneIn = 0;
};

} // namespace smi::emulator
