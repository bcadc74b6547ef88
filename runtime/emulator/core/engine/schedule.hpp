// One rank's clock, and which of its kernels run when.
#pragma once
#include "circuit.hpp"
#include "context.hpp"
#include "kernel_queue.hpp"
#include "repetition.hpp"
#include <algorithm>
#include <queue>

namespace smi::emulator {

struct Timer {
    Cycle cycle;
    Kernel *kernel;
    // Puts the earliest on top of a heap, and ties in the order of the source.
    bool operator<(const Timer &other) const;
};

struct Schedule {
    // The first cycle in which a kernel or the circuit is due, or `never`.
    Cycle nextEvent();

    void expectChangeAt(Cycle cycle) { quietSince = std::max(quietSince, cycle); }

    Cycle now = 0;          // the cycle that is running, or else the one after the last that ran
    Cycle lastProgress = 0; // the last cycle in which a kernel did anything that lasts
    Cycle quietSince = 0;   // nothing has moved since, or is under way, as far as this rank has heard
    bool isRunning = false;
    KernelQueue ready;     // in this cycle
    KernelQueue following; // in the next
    std::priority_queue<Timer> timers;
    int awaited = 0; // kernels whose return would end the run
    bool someReturned = false;
    bool hasFaulted = false;
    Context context; // of the loop over cycles
    Standstill standstill;
    std::unique_ptr<Circuit> circuit;
};

} // namespace smi::emulator
