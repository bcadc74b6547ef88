// Runs the ranks one after another through a window of cycles. Nothing crosses a cable in less than its
// latency, so in a window of that length no rank can affect another, and each stays in the cache meanwhile.
#include "engine.hpp"
#include <algorithm>

namespace smi::emulator {
namespace {

template <class Visit> void forEachRank(Visit visit) {
    if (engine.settings.reverseOrder)
        std::for_each(engine.ranks.rbegin(), engine.ranks.rend(), visit);
    else
        std::for_each(engine.ranks.begin(), engine.ranks.end(), visit);
}

// Stops short at the cycle in which the last awaited kernel returns, so that no rank runs past it.
Cycle runWindow(Cycle end) {
    Cycle finish = 0;
    forEachRank([&](Rank &rank) {
        if (rank.schedule.awaited == 0) return;
        advance(rank.schedule, end);
        finish = std::max(finish, rank.schedule.awaited == 0 ? rank.schedule.now : end);
    });
    if (finish == 0) finish = end;
    forEachRank([&](Rank &rank) { advance(rank.schedule, finish); });
    return finish;
}

} // namespace

Stop runCycles(Cycle cycles) {
    const Cycle limit = engine.now + std::min(cycles, never - engine.now);
    engine.someReturned = false;
    for (bool hasRun = false; engine.faults.empty(); hasRun = true) {
        Cycle start = never;
        bool isStill = true;
        for (Rank &rank : engine.ranks) {
            const Cycle next = rank.schedule.nextEvent();
            start = std::min(start, next);
            isStill = isStill && (next == never || rank.schedule.standstill.holdsSince(engine.quietSince) ||
                                  (hasRun && onlyBystandersCanRun(rank)));
        }
        if (engine.someReturned) return Stop::Returned;
        if (isStill) {
            // The caller may now change the memory that a kernel polls.
            engine.quietSince = std::max(engine.quietSince, engine.now);
            return Stop::Idle;
        }
        engine.now = start >= limit ? limit : runWindow(std::min(limit, start + engine.windowCycles));
        if (start >= limit) return Stop::Limit;
    }
    return Stop::Fault;
}

} // namespace smi::emulator
