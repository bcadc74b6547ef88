// Each of a rank's cycles runs the kernels that are ready, and each kernel hands over straight to the next.
// Blocked and parked kernels are in no queue, and the clock skips cycles in which nobody is ready.
#include "core/profile/stall_statistics.hpp"
#include "engine.hpp"
#include <algorithm>

namespace smi::emulator {

SMI_PER_THREAD Kernel *kernelOfThread = nullptr;

namespace {

using State = Kernel::State;

Context *nextContext(Schedule &schedule) {
    if (schedule.nextReady == schedule.ready.size()) {
        kernelOfThread = nullptr;
        return &schedule.context;
    }
    kernelOfThread = schedule.ready[schedule.nextReady++];
    return &kernelOfThread->context;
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
    Schedule &schedule = kernel.schedule;
    (cycle == schedule.now ? schedule.ready : schedule.following).push_back(&kernel);
}

void sleep(Kernel &kernel, State state, Cycle since, Cycle until) {
    kernel.state = state;
    kernel.asleepSince = since;
    kernel.wakeAt = never;
    wakeAt(kernel, until);
}

void endCycle(Kernel &kernel) {
    Schedule &schedule = kernel.schedule;
    const Cycle next = schedule.now + 1;
    kernel.polled = kernel.polling && !kernel.progressed;
    kernel.polling = false;
    kernel.failuresThisCycle = 0;
    if (kernel.progressed) {
        kernel.progressed = false;
        kernel.idleCycles = kernel.snapshotAt = 0;
        // Drawn only after progress, so that parking cannot shift the kernel's random stream.
        const Cycle delay = kernel.stalls.enabled() ? kernel.stalls.next() : 0;
        if (delay > 0) return sleep(kernel, State::Delayed, next, next + delay);
    } else {
        if (kernel.polled) recordStall(kernel, schedule.now, next);
        if (!kernel.watchesMemory && repeatsItself(kernel)) {
            return sleep(kernel, State::Parked, next, kernel.wakeAt);
        }
    }
    schedule.following.push_back(&kernel);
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
        const Cycle now = schedule.nextEvent();
        if (now >= end) return;
        schedule.now = now;
        fireTimers(schedule);
        if (rank.settings.reverseOrder)
            std::reverse(schedule.ready.begin() + schedule.nextReady, schedule.ready.end());
        if (schedule.nextReady < schedule.ready.size()) {
            kernelOfThread = schedule.ready[schedule.nextReady++];
            smi_switch_context([] { return &kernelOfThread->context; });
        }
        if (schedule.circuit) schedule.circuit->endCycle(now);
        schedule.now++;
        schedule.ready.swap(schedule.following);
        schedule.following.clear();
        schedule.nextReady = 0;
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
    kernel.schedule.following.push_back(&kernel);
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

Context *smi_choose_after_iteration() {
    Kernel &kernel = runningKernel();
    if (!kernel.iterationOpen) return &kernel.context;
    kernel.iterationOpen = false;
    if (kernel.replay > 0) {
        kernel.replay--;
        return &kernel.context;
    }
    endCycle(kernel);
    return nextContext(kernel.schedule);
}

} // namespace smi::emulator
