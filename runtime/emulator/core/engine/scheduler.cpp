// Each of a rank's cycles runs the kernels that are ready, and each kernel hands over straight to the next.
// Blocked and parked kernels are in no queue, and the clock skips cycles in which nobody is ready.
#include "core/profile/stall_statistics.hpp"
#include "engine.hpp"
#include <algorithm>
#include <utility>

namespace smi::emulator {

SMI_PER_THREAD Kernel *kernelOfThread = nullptr;

namespace {

using State = Kernel::State;

Context *nextContext(Schedule &schedule) {
    Kernel *next = kernelOfThread = schedule.ready.takeFirst();
    return next ? &next->context : &schedule.context;
}

Context *contextAfterKernel() { return nextContext(kernelOfThread->schedule); }

void makeReady(Kernel &kernel, Cycle cycle) {
    if (kernel.state == State::Parked) {
        kernel.replay = kernel.period == 1 ? 0 : (cycle - kernel.asleepSince) % kernel.period;
        kernel.idleCycles = kernel.snapshotAt = 0;
        if (kernel.polled) recordStall(kernel, kernel.asleepSince, cycle);
    } else if (kernel.state == State::Blocked) {
        recordStall(kernel, kernel.asleepSince, cycle);
    }
    kernel.state = State::Ready;
    kernel.wakeAt = never;
    Schedule &schedule = kernel.schedule;
    (cycle == schedule.now ? schedule.ready : schedule.following).push_back(kernel);
}

void sleep(Kernel &kernel, State state, Cycle since, Cycle until) {
    kernel.state = state;
    kernel.asleepSince = since;
    kernel.wakeAt = never;
    wakeAt(kernel, until);
}

inline void forgetCycle(Kernel &kernel) {
    kernel.iterationOpen = kernel.progressed = kernel.polling = kernel.polled = false;
    kernel.failuresThisCycle = 0;
}

inline Context *endBusyCycle(Kernel &kernel) {
    forgetCycle(kernel);
    kernel.wasRefused = false;
    kernel.idleCycles = kernel.snapshotAt = 0;
    kernel.wakeAt = never;
    kernel.schedule.following.push_back(kernel);
    return nextContext(kernel.schedule);
}

// A kernel that rests has a period of one cycle.
bool parkIfAtRest(Kernel &kernel) {
    const Cycle next = kernel.schedule.now + 1;
    if (!std::exchange(kernel.isAtRest, false) || kernel.wakeAt <= next || kernel.watchesMemory) return false;
    kernel.period = 1;
    kernel.polled = true;
    sleep(kernel, State::Parked, next, kernel.wakeAt);
    return true;
}

__attribute__((noinline)) Context *endBusyCycleOrSleep(Kernel &kernel) {
    const Cycle next = kernel.schedule.now + 1;
    forgetCycle(kernel);
    kernel.wasRefused = false;
    kernel.direction = Reading; // which is what it waits for if it rests
    // Drawn only after progress, so that parking cannot shift the kernel's random stream.
    if (const Cycle delay = kernel.stalls.enabled() ? kernel.stalls.next() : 0) {
        kernel.isAtRest = false;
        kernel.idleCycles = kernel.snapshotAt = 0;
        sleep(kernel, State::Delayed, next, next + delay);
    } else if (!parkIfAtRest(kernel)) {
        return endBusyCycle(kernel);
    }
    return nextContext(kernel.schedule);
}

__attribute__((noinline)) Context *endIdleCycle(Kernel &kernel) {
    Schedule &schedule = kernel.schedule;
    if (kernel.replay > 0) {
        kernel.iterationOpen = kernel.isAtRest = false;
        kernel.replay--;
        return &kernel.context;
    }
    // The transport does not tell of reads that it knows would fail. What it waits for must not alternate
    // either, or its profile would depend on the cycle in which it happened to be parked.
    const bool isTransport = kernel.info.is_transport && kernel.channel;
    const bool polled = kernel.polling || isTransport;
    forgetCycle(kernel);
    kernel.polled = polled;
    if (isTransport) kernel.direction = kernel.wasRefused ? Writing : Reading;
    if (polled) recordStall(kernel, schedule.now, schedule.now + 1);
    if (parkIfAtRest(kernel)) return nextContext(schedule);
    if (!kernel.watchesMemory && repeatsItself(kernel))
        sleep(kernel, State::Parked, schedule.now + 1, kernel.wakeAt);
    else
        schedule.following.push_back(kernel);
    return nextContext(schedule);
}

// A timer stays in the heap when its kernel is woken sooner.
Cycle nextTimer(Schedule &schedule) {
    for (; !schedule.timers.empty(); schedule.timers.pop()) {
        const auto [cycle, kernel] = schedule.timers.top();
        const State state = kernel->state;
        const bool isAsleep = state == State::Delayed || state == State::Blocked || state == State::Parked;
        if (isAsleep && kernel->wakeAt == cycle) return cycle;
    }
    return never;
}

void fireTimers(Schedule &schedule) {
    while (!schedule.timers.empty() && schedule.timers.top().cycle <= schedule.now &&
           nextTimer(schedule) <= schedule.now) {
        makeReady(*schedule.timers.top().kernel, schedule.now);
        schedule.timers.pop();
    }
}

// After a crash this is entered again in mid-cycle, and finishes that cycle.
void runUntil(Rank &rank, Cycle end) {
    Schedule &schedule = rank.schedule;
    const bool isAwaited = schedule.awaited > 0;
    do {
        const Cycle now = schedule.hasFaulted ? schedule.now : schedule.nextEvent();
        if (now >= end) return;
        schedule.now = now;
        fireTimers(schedule);
        if (rank.settings.reverseOrder) schedule.ready.reverse();
        if ((kernelOfThread = schedule.ready.takeFirst()))
            smi_switch_context([] { return &kernelOfThread->context; });
        if (schedule.circuit) schedule.circuit->endCycle(now);
        schedule.now++;
        schedule.ready = std::exchange(schedule.following, {});
        schedule.expectChangeAt(schedule.lastProgress);
        if (schedule.quietSince < now) schedule.standstill.watch(schedule.ready, schedule.quietSince, now);
    } while (!schedule.hasFaulted && (!isAwaited || schedule.awaited > 0));
}

} // namespace

bool Timer::operator<(const Timer &other) const {
    return std::make_tuple(cycle, &kernel->info, kernel->unit) >
           std::make_tuple(other.cycle, &other.kernel->info, other.kernel->unit);
}

Cycle Schedule::nextEvent() {
    if (!ready.empty()) return now;
    return std::min(nextTimer(*this), circuit ? circuit->nextEvent(now) : never);
}

void advance(Rank &rank, Cycle end) {
    if (rank.schedule.hasFaulted) return;
    rank.schedule.isRunning = true;
    catchingCrashes(runUntil, rank, end);
    rank.schedule.isRunning = false;
}

void wakeAt(Kernel &kernel, Cycle cycle) {
    if (cycle >= kernel.wakeAt) return;
    kernel.wakeAt = cycle;
    Schedule &schedule = kernel.schedule;
    if (schedule.isRunning && cycle <= schedule.now + 1) return makeReady(kernel, cycle);
    schedule.timers.push({cycle, &kernel});
    schedule.expectChangeAt(cycle);
}

void block(Kernel &kernel, Channel &channel, Direction direction, Cycle until) {
    Schedule &schedule = kernel.schedule;
    kernel.channel = &channel;
    kernel.direction = direction;
    schedule.lastProgress = schedule.now;
    sleep(kernel, State::Blocked, schedule.now, until);
    smi_switch_context(contextAfterKernel);
}

Context *chooseUntilNextCycle() {
    Kernel &kernel = runningKernel();
    kernel.schedule.following.push_back(kernel);
    return nextContext(kernel.schedule);
}

void retire(Kernel &kernel, State state) {
    Schedule &schedule = kernel.schedule;
    kernel.state = state;
    kernel.polled = false;
    kernel.returnedAt = schedule.lastProgress = schedule.now;
    schedule.someReturned = true;
    schedule.awaited -= kernel.isAwaited;
    schedule.hasFaulted |= state == State::Faulted;
}

void leave(State state) {
    retire(runningKernel(), state);
    smi_switch_context(contextAfterKernel);
    __builtin_unreachable();
}

void raise(Fault fault) {
    runningKernel().rank.faults.push_back(std::move(fault));
    leave(State::Faulted);
}

// An iteration takes a cycle unless a loop inside it has taken one.
SMI_PROGRAM_CALL void smi_emulator_begin_iteration(Site site) {
    Kernel &kernel = runningKernel();
    kernel.iterationOpen = true;
    kernel.site = site;
}

SMI_PROGRAM_CALL bool *smi_emulator_iteration_flag() { return &runningKernel().iterationOpen; }

SMI_PROGRAM_CALL void smi_emulator_at_rest() { runningKernel().isAtRest = true; }

Context *smi_choose_after_iteration() {
    Kernel &kernel = runningKernel();
    if (!kernel.iterationOpen) return &kernel.context;
    if (!kernel.progressed) return endIdleCycle(kernel);
    return kernel.isAtRest || kernel.stalls.enabled() ? endBusyCycleOrSleep(kernel) : endBusyCycle(kernel);
}

} // namespace smi::emulator
