#include "stall_statistics.hpp"
#include "core/engine/rank.hpp"
#include <algorithm>

namespace smi::emulator {
namespace {

void countStretch(Kernel &kernel) {
    const StallStretch &stretch = kernel.stretch;
    if (stretch.to <= stretch.from) return;
    const Cycle cycles = stretch.to - stretch.from;
    kernel.stalledCycles[stretch.direction] += cycles;
    if (kernel.rank.settings.timelines)
        kernel.stallTimelines[stretch.direction].add(stretch.from, stretch.to);
    if (kernel.info.is_transport) return;
    for (SiteStalls &known : kernel.stallsBySite) {
        if (known.site == stretch.site && known.channel == stretch.channel && known.port == stretch.port) {
            known.cycles += cycles;
            return;
        }
    }
    kernel.stallsBySite.push_back({stretch.site, stretch.channel, stretch.operation, stretch.port, cycles});
}

} // namespace

void recordStall(Kernel &kernel, Cycle from, Cycle to) {
    StallStretch &stretch = kernel.stretch;
    const Site site = kernel.userSite();
    if (stretch.to == from && stretch.direction == kernel.direction && stretch.site == site) {
        stretch.to = to;
        return;
    }
    countStretch(kernel);
    if (kernel.inCall || !kernel.channel)
        stretch = {from, to, kernel.direction, site, nullptr, kernel.call.operation, kernel.call.port};
    else
        stretch = {from, to, kernel.direction, site, kernel.channel, nullptr, 0};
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
