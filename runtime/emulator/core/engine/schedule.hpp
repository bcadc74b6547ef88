// One rank's clock, and which of its kernels run when.
#pragma once
#include "repetition.hpp"
#include <queue>

namespace smi::emulator {

struct Timer {
    Cycle cycle;
    Kernel *kernel;
    // Puts the earliest on top of a heap, and ties in the order of the source.
    bool operator<(const Timer &other) const;
};

struct Schedule {
    // The first cycle in which a kernel is due, or `never`.
    Cycle nextEvent();

    Cycle now = 0;
    std::vector<Kernel *> ready;     // in this cycle
    std::vector<Kernel *> following; // in the next
    std::size_t nextReady = 0;
    std::priority_queue<Timer> timers;
    int awaited = 0; // kernels whose return would end the run
    bool hasFaulted = false;
    Standstill standstill;
};

} // namespace smi::emulator
