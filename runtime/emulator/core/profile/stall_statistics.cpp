#include "stall_statistics.hpp"
#include "core/engine/rank.hpp"
#include <algorithm>

namespace smi::emulator {
namespace {

__attribute__((noinline)) void addToSite(Kernel &kernel, const SiteStalls &where, Cycle cycles) {
    for (SiteStalls &known : kernel.stallsBySite) {
        if (known.site == where.site && known.channel == where.channel && known.port == where.port &&
            !known.operation == !where.operation) {
            known.cycles += cycles;
            return;
        }
    }
    kernel.stallsBySite.emplace_back(where).cycles = cycles;
}

inline void countStretch(Kernel &kernel) {
    const StallStretch &stretch = kernel.stretch;
    if (stretch.to <= stretch.from) return;
    const Cycle cycles = stretch.to - stretch.from;
    kernel.stalledCycles[stretch.cause] += cycles;
    if (kernel.rank.settings.timelines) kernel.stallTimelines[stretch.cause].add(stretch.from, stretch.to);
    if (!kernel.info.is_transport) addToSite(kernel, stretch.where, cycles);
}

// False if it must begin a new stretch, of which the caller says what it waits for.
inline bool extendStretch(Kernel &kernel, Cycle from, Cycle to, StallCause cause) {
    StallStretch &stretch = kernel.stretch;
    const Site site = kernel.info.is_transport ? noSite : cause == OnMemory ? kernel.site : kernel.userSite();
    if (stretch.to == from && stretch.cause == cause && stretch.where.site == site) {
        stretch.to = to;
        return true;
    }
    countStretch(kernel);
    stretch = {from, to, cause, {site}};
    return false;
}

} // namespace

void recordStall(Kernel &kernel, Cycle from, Cycle to) {
    if (extendStretch(kernel, from, to, static_cast<StallCause>(kernel.direction))) return;
    SiteStalls &where = kernel.stretch.where;
    if (kernel.inCall || !kernel.channel) {
        where.operation = kernel.call.operation;
        where.port = kernel.call.port;
    } else {
        where.channel = kernel.channel;
    }
}

void recordMemoryStall(Kernel &kernel) {
    extendStretch(kernel, kernel.schedule.now, kernel.schedule.now + 1, OnMemory);
}

void closeStalls(Kernel &kernel, Cycle end) {
    const bool isAsleep = kernel.state == Kernel::State::Blocked || kernel.state == Kernel::State::Parked;
    const bool isStalled = kernel.state == Kernel::State::Blocked || kernel.polled;
    if (isAsleep && isStalled && kernel.asleepSince < end) recordStall(kernel, kernel.asleepSince, end);
    kernel.stretch.to = std::min(kernel.stretch.to, end);
    countStretch(kernel);
    kernel.stretch = {};
}

} // namespace smi::emulator
