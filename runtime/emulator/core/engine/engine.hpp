// What the parts of the engine call in each other while a rank runs.
#pragma once
#include "rank.hpp"

#define SMI_PROGRAM_CALL extern "C" __attribute__((visibility("default")))

namespace smi::emulator {

// Programs call back with no handle, so each thread notes whose code it runs. Null outside kernels.
extern SMI_PER_THREAD Kernel *kernelOfThread;

// A kernel may wake on another thread, so this looks afresh at each call.
SMI_READS_PER_THREAD inline Kernel &runningKernel() { return *kernelOfThread; }

// scheduler.cpp
// Runs a rank up to the given cycle, or until its last awaited kernel returns or one faults.
void advance(Rank &rank, Cycle end);
void wakeAt(Kernel &kernel, Cycle cycle);
// Suspends the running kernel until the given cycle, or if that is `never`, until its channel changes.
void block(Kernel &kernel, Channel &channel, Direction direction, Cycle until);
// For smi_switch_context: suspends the running kernel, in mid-iteration, until the next cycle.
Context *chooseUntilNextCycle();
void retire(Kernel &kernel, Kernel::State state);
// Each ends the running kernel.
[[noreturn]] void leave(Kernel::State state);
[[noreturn]] void raise(Fault fault);
SMI_PROGRAM_CALL void smi_emulator_begin_iteration(Site site);

// context.cpp
SMI_PROGRAM_CALL void smi_emulator_end_iteration();

// bystanders.cpp
bool onlyBystandersCanRun(const Rank &rank, bool someAwaited);

// channel_calls.cpp: these move a value and wake the other end.
void *send(Channel &channel, Cycle now);
const void *receive(Channel &channel, Cycle now);
// Each wakes the kernel that waits for a channel which has ceased to be empty, or full.
void notifyReader(const Channel &channel);
void notifyWriter(const Channel &channel, Cycle now);

// polls.cpp
[[noreturn]] __attribute__((cold, noinline)) void pollsForEver(const Channel *channel, Site site);

// Of a channel, or if that is null, of the kernel's SMI call. Nothing else runs as often.
inline void noteFailedPoll(Kernel &kernel, const Channel *channel, Direction direction, Site site) {
    // Far more than any loop that could be unrolled in hardware.
    constexpr Cycle maxFailuresInOneCycle = 10'000'000;
    kernel.polling = true;
    if (++kernel.failuresThisCycle == maxFailuresInOneCycle) pollsForEver(channel, site);
    if (!kernel.info.is_transport && !kernel.inCall && !kernel.progressed)
        kernel.polls.note(kernel, channel, direction, site);
}

// crash.cpp: calls `run`, and calls it again after each crash of a kernel, which becomes a fault.
void catchingCrashes(void (*run)(Rank &, Cycle), Rank &rank, Cycle end);

} // namespace smi::emulator
