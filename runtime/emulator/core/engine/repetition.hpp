// Finds that kernels are exactly where they were some cycles ago, and so will go round for ever.
#pragma once
#include "core/profile/timeline.hpp"
#include <string_view>

namespace smi::emulator {

struct Kernel;
class KernelQueue;

// A private variable that the loop which is running only adds to, such as a count of failed polls. It cannot
// steer that loop, so the loop is endless if all else repeats.
struct Tally {
    const char *address;
    std::size_t bytes;
    Cycle since;
};

// A suspended kernel's registers and private variables, or a circuit's state.
class Snapshot {
public:
    void take(std::string_view state) { bytes.assign(state.begin(), state.end()); }
    bool matches(std::string_view state);
    // Brings up to date the tallies whose loops have been running since the given cycle.
    void overlookTallies(const Kernel &kernel, Cycle takenAt);

private:
    std::vector<char> bytes;
    std::size_t changingBlock = 0;
};

// Called after each of a kernel's cycles without progress. If true, it has set the kernel's period.
bool repeatsItself(Kernel &kernel);

// The same question for a rank's awake kernels together with their buffers, since those that poll global
// memory or count in it cannot be judged alone.
class Standstill {
public:
    // Called after each cycle in which nothing moved and nothing is under way.
    void watch(const KernelQueue &awake, Cycle quietSince, Cycle now);
    bool holdsSince(Cycle quietSince) const { return isReached && since == quietSince; }

private:
    void observe(const KernelQueue &awake, Cycle quietCycles);
    std::uint64_t hashMemory() const;

    bool isReached = false;
    Cycle since = never;
    Cycle observedAt = 0;
    Cycle nextObservation = 0;
    std::vector<Kernel *> kernels;
    std::vector<Snapshot> snapshots;
    std::uint64_t memoryHash = 0;
};

} // namespace smi::emulator
