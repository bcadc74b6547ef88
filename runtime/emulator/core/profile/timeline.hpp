#pragma once
#include <cstdint>
#include <vector>

namespace smi::emulator {

using Cycle = std::uint64_t;
constexpr Cycle never = ~Cycle{0};

// Counts over time in a bounded number of buckets, whose width doubles as the run grows.
class Timeline {
public:
    static constexpr Cycle maxBuckets = 512;

    // Counts one for each cycle of [from, to).
    void add(Cycle from, Cycle to);
    // Widens the buckets until they reach the given cycle, and returns them.
    const std::vector<Cycle> &covering(Cycle end);
    Cycle width() const { return cyclesEach; }
    static Cycle bucketCycles(Cycle end);

private:
    std::vector<Cycle> buckets;
    Cycle cyclesEach = 1;
};

} // namespace smi::emulator
