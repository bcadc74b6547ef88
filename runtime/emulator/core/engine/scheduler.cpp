// Each of a rank's cycles runs the kernels that are ready, and each kernel hands over straight to the next.
// Blocked and parked kernels are in no queue, and the clock skips cycles in which nobody is ready.
#include "engine.hpp"
#include <algorithm>

namespace smi::emulator {

Engine engine;

namespace {

using State = Kernel::State;

Context *nextContext() {
    Schedule &schedule = *engine.schedule;
    if (schedule.nextReady == schedule.ready.size()) {
        engine.current = nullptr;
        return &engine.scheduler;
    }
    engine.current = schedule.ready[schedule.nextReady++];
    return &engine.current->context;
}

void makeReady(Kernel &kernel, Cycle cycle) {
    if (kernel.state == State::Parked) {
        kernel.replay = kernel.period == 1 ? 0 : (cycle - kernel.asleepSince) % kernel.period;
        kernel.idleCycles = kernel.snapshotAt = 0;
        if (kernel.polled) recordStall(kernel, kernel.asleepSince, cycle);
    } else if (kernel.state == State::Blocked) {
        recordStall(kernel, kernel.asleepSince, cycle);
    }
    kernel.state = State::Ready;
    (cycle == engine.now ? engine.schedule->ready : engine.schedule->following).push_back(&kernel);
}

void sleep(Kernel &kernel, State state, Cycle since, Cycle until) {
    kernel.state = state;
    kernel.asleepSince = since;
    kernel.wakeAt = never;
    wakeAt(kernel, until);
}

void endCycle(Kernel &kernel) {
    const Cycle next = engine.now + 1;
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
        if (kernel.polled) recordStall(kernel, engine.now, next);
        if (!kernel.watchesMemory && repeatsItself(kernel)) {
            return sleep(kernel, State::Parked, next, kernel.wakeAt);
        }
    }
    engine.schedule->following.push_back(&kernel);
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
    while (!schedule.timers.empty() && schedule.timers.top().cycle <= engine.now &&
           nextTimer(schedule) <= engine.now) {
        makeReady(*schedule.timers.top().kernel, engine.now);
        schedule.timers.pop();
    }
}

// After a crash this is entered again in mid-cycle, and finishes that cycle.
void runUntil(Cycle end) {
    Schedule &schedule = *engine.schedule;
    smi_running_context = &engine.scheduler;
    const bool isAwaited = schedule.awaited > 0;
    do {
        const Cycle next = schedule.nextEvent();
        if (next >= end) return;
        engine.now = schedule.now = next;
        fireTimers(schedule);
        if (engine.settings.reverseOrder)
            std::reverse(schedule.ready.begin() + schedule.nextReady, schedule.ready.end());
        smi_switch_context(nextContext);
        schedule.now++;
        schedule.ready.swap(schedule.following);
        schedule.following.clear();
        schedule.nextReady = 0;
        if (engine.lastProgress < engine.now && engine.quietSince < engine.now) {
            schedule.standstill.watch(schedule.ready, std::max(engine.quietSince, engine.lastProgress),
                                      engine.now);
        }
    } while (!schedule.hasFaulted && (!isAwaited || schedule.awaited > 0));
}

} // namespace

bool Timer::operator<(const Timer &other) const {
    return std::make_tuple(cycle, &kernel->info, kernel->unit) >
           std::make_tuple(other.cycle, &other.kernel->info, other.kernel->unit);
}

Cycle Schedule::nextEvent() { return ready.empty() ? nextTimer(*this) : now; }

void advance(Schedule &schedule, Cycle end) {
    if (schedule.hasFaulted || schedule.nextEvent() >= end) return;
    const Cycle othersProgress = engine.lastProgress;
    engine.schedule = &schedule;
    catchingCrashes(runUntil, end);
    engine.schedule = nullptr;
    engine.lastProgress = std::max(engine.lastProgress, othersProgress);
    engine.quietSince = std::max(engine.quietSince, engine.lastProgress);
}

void wakeAt(Kernel &kernel, Cycle cycle) {
    if (cycle >= kernel.wakeAt) return;
    kernel.wakeAt = cycle;
    Schedule &schedule = kernel.rank.schedule;
    if (&schedule == engine.schedule && cycle <= engine.now + 1) return makeReady(kernel, cycle);
    schedule.timers.push({cycle, &kernel});
    engine.quietSince = std::max(engine.quietSince, cycle);
}

void block(Channel &channel, Direction direction, Cycle until) {
    Kernel &kernel = *engine.current;
    kernel.channel = &channel;
    kernel.direction = direction;
    engine.lastProgress = engine.now;
    sleep(kernel, State::Blocked, engine.now, until);
    smi_switch_context(nextContext);
}

void retire(Kernel &kernel, State state) {
    kernel.state = state;
    kernel.polled = false;
    kernel.returnedAt = engine.lastProgress = engine.now;
    engine.someReturned = true;
    engine.schedule->awaited -= kernel.isAwaited;
    engine.schedule->hasFaulted |= state == State::Faulted;
}

void leave(State state) {
    retire(*engine.current, state);
    smi_switch_context(nextContext);
    __builtin_unreachable();
}

void raise(Fault fault) {
    engine.faults.push_back(std::move(fault));
    leave(State::Faulted);
}

// An iteration takes a cycle unless a loop inside it has taken one.
SMI_PROGRAM_CALL void smi_emulator_begin_iteration(Site site) {
    engine.current->iterationOpen = true;
    engine.current->site = site;
}

Context *smi_choose_after_iteration() {
    Kernel &kernel = *engine.current;
    if (!kernel.iterationOpen) return &kernel.context;
    kernel.iterationOpen = false;
    if (kernel.replay > 0) {
        kernel.replay--;
        return &kernel.context;
    }
    endCycle(kernel);
    return nextContext();
}

} // namespace smi::emulator
