// Runs the ranks through one window of cycles after another. Nothing crosses a cable in less than its
// latency, so in a window of that length no rank can affect another, and any thread may run any rank. All
// that joins ranks is done between windows, by one thread and in the order of the ranks.
#include "engine.hpp"
#include "machine.hpp"
#include <algorithm>
#include <utility>

namespace smi::emulator {

void Machine::advanceRanks(const std::vector<Rank *> &due, Cycle end) {
    workers.forEach(due.size(), [&](std::size_t task) {
        Rank &rank = *due[settings.reverseOrder ? due.size() - 1 - task : task];
        rank.schedule.expectChangeAt(quietSince);
        advance(rank, end);
    });
}

// Stops short at the cycle in which the last awaited kernel returns, so that no rank runs past it.
Cycle Machine::runWindow(Cycle end) {
    due.clear();
    bool isAwaitedToEnd = false;
    for (Rank &rank : allRanks) {
        if (rank.schedule.awaited == 0) continue;
        if (rank.schedule.nextEvent() < end)
            due.push_back(&rank);
        else
            isAwaitedToEnd = true;
    }
    advanceRanks(due, end);
    Cycle finish = isAwaitedToEnd || due.empty() ? end : 0;
    for (const Rank *rank : due)
        finish = std::max(finish, rank->schedule.awaited == 0 ? rank->schedule.now : end);

    due.clear();
    for (Rank &rank : allRanks) {
        if (rank.schedule.awaited == 0 && rank.schedule.nextEvent() < finish) due.push_back(&rank);
    }
    advanceRanks(due, finish);
    return finish;
}

Machine::Survey Machine::surveyRanks() {
    Survey survey;
    for (Rank &rank : allRanks) {
        Schedule &schedule = rank.schedule;
        rank.report();
        allFaults.insert(allFaults.end(), rank.faults.begin(), rank.faults.end());
        rank.faults.clear();
        latestProgress = std::max(latestProgress, schedule.lastProgress);
        quietSince = std::max(quietSince, schedule.quietSince);
        survey.nextEvent = std::min(survey.nextEvent, schedule.nextEvent());
        if (schedule.someReturned) survey.someReturned = std::exchange(schedule.someReturned, false);
    }
    return survey;
}

bool Machine::isStill(bool hasRun) {
    return std::all_of(allRanks.begin(), allRanks.end(), [&](Rank &rank) {
        return rank.schedule.nextEvent() == never || rank.schedule.standstill.holdsSince(quietSince) ||
               (hasRun && onlyBystandersCanRun(rank, someAwaited));
    });
}

Stop Machine::run(Cycle cycles) {
    const Cycle limit = clock + std::min(cycles, never - clock);
    for (bool hasRun = false;; hasRun = true) {
        const auto [start, someReturned] = surveyRanks();
        if (!allFaults.empty()) return Stop::Fault;
        if (someReturned) return Stop::Returned;
        if (isStill(hasRun)) {
            // The caller may now change the memory that a kernel polls.
            quietSince = std::max(quietSince, clock);
            return Stop::Idle;
        }
        clock = start >= limit ? limit : runWindow(std::min(limit, start + windowCycles));
        if (start >= limit) return Stop::Limit;
        for (Cable &cable : cables) cable.exchange();
    }
}

} // namespace smi::emulator
