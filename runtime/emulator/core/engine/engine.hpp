// The state behind Machine. It is global because programs call back with no handle.
#pragma once
#include "machine.hpp"

#define SMI_PROGRAM_CALL extern "C" __attribute__((visibility("default")))

namespace smi::emulator {

struct Engine {
    // While a rank advances, these are its own. Between runs, `now` is the machine's.
    Kernel *current = nullptr;
    Schedule *schedule = nullptr;
    Cycle now = 0;
    Cycle lastProgress = 0;

    Cycle quietSince = 0; // no rank has moved anything since, and no cable has anything under way
    Cycle windowCycles = 256;
    bool someReturned = false;
    bool someAwaited = false; // never in a driver, whose host may wait for any kernel
    Context scheduler;

    Settings settings;
    std::deque<Rank> ranks;
    std::vector<Fault> faults;
    std::vector<Fault> warnings;
    std::shared_ptr<Messages> messages = std::make_shared<Messages>();
};

extern Engine engine;

// windows.cpp
Stop runCycles(Cycle cycles);

// scheduler.cpp
// Runs a rank up to the given cycle, or until its last awaited kernel returns or one faults.
void advance(Schedule &schedule, Cycle end);
void wakeAt(Kernel &kernel, Cycle cycle);
// Suspends the running kernel until the given cycle, or if that is `never`, until its channel changes.
void block(Channel &channel, Direction direction, Cycle until);
void retire(Kernel &kernel, Kernel::State state);
// Ends the running kernel.
[[noreturn]] void leave(Kernel::State state);
[[noreturn]] void raise(Fault fault);
SMI_PROGRAM_CALL void smi_emulator_begin_iteration(Site site);

// context.cpp
SMI_PROGRAM_CALL void smi_emulator_end_iteration();

// bystanders.cpp
bool onlyBystandersCanRun(const Rank &rank);

// stall_statistics.cpp
void recordStall(Kernel &kernel, Cycle from, Cycle to);
void closeStalls(Kernel &kernel, Cycle end);

// channel_calls.cpp: these move a value and wake the other end.
void *send(Channel &channel);
const void *receive(Channel &channel);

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

// probes.cpp: once for each kernel, line and code.
void warn(const Fault &fault);

// call_checks.cpp
void checkFirstCall(const Kernel &kernel);
Fault tooManyCalls(const Kernel &kernel);
Fault::Note noteOfProgress(const Message &message);

// crash.cpp: calls `run`, and calls it again after each crash of a kernel, which becomes a fault.
void catchingCrashes(void (*run)(Cycle), Cycle end);

} // namespace smi::emulator
