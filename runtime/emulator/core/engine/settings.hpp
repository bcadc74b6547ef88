// What holds for a whole run. It never changes, so every thread may read it.
#pragma once
#include "context.hpp"
#include "core/profile/timeline.hpp"

namespace smi::emulator {

struct Kernel;

struct Settings {
    int ranks = 0;                     // of the whole job, for checking peers and roots; 0 if unknown
    bool crossChecks = true;           // compares the ends of each message, for which it must hold every rank
    Cycle kernelLatency = 1;           // from a kernel's write until the value can be read
    std::uint64_t memoryBandwidth = 0; // in bytes a cycle, for programs that count their accesses
    bool seeded = false;
    std::uint64_t seed = 0;
    bool timelines = false;
    bool circuits = false; // each rank gets one, and the kernels of its transport never start
    std::size_t stackBytes = (addressesAreScarce() ? 16 : 256) << 20; // for each of the user's kernels

    // None of these changes any result; tests hold that.
    std::size_t threads = 1;   // at most
    bool eagerThreads = false; // uses them all, however little there is to do
    bool shortcuts = true;     // parking, and windows of more than a cycle
    bool reverseOrder = false;

    // Receives the text of each printf. The default writes it to standard output, tagged by rank.
    void (*print)(const Kernel &, const char *text, std::size_t length) = nullptr;
};

} // namespace smi::emulator
