// A kernel such as a timer never stops changing, yet must not hide a deadlock that it cannot end.
#include "engine.hpp"
#include <algorithm>

namespace smi::emulator {
namespace {

// Nobody waits for it to return, and it can wake others only through its rank's plain channels.
bool isBystander(const Kernel &kernel, bool someAwaited) {
    const bool mayRunOn = kernel.info.is_autorun || (someAwaited && !kernel.isAwaited);
    return mayRunOn && !kernel.info.is_transport && !kernel.info.reaches_cables;
}

bool isAsleep(const Kernel &kernel) {
    return (kernel.state == Kernel::State::Blocked || kernel.state == Kernel::State::Parked) &&
           kernel.wakeAt == never;
}

bool mayWake(const Kernel &waker, const Kernel &sleeper) {
    const Span<SmiChannelInfo> declarations = sleeper.rank.program.channels();
    for (int i = 0; i < declarations.size() && !sleeper.info.is_transport; i++) {
        const bool isAwaited = sleeper.state == Kernel::State::Parked
                                   ? sleeper.info.uses_channel[i] == '1'
                                   : &sleeper.channel->info == &declarations[i];
        if (isAwaited && waker.info.uses_channel[i] == '1') return true;
    }
    return false;
}

} // namespace

bool onlyBystandersCanRun(const Rank &rank, bool someAwaited) {
    if (rank.schedule.circuit && rank.schedule.circuit->nextEvent(rank.schedule.now) != never) return false;
    for (const Kernel *kernel : rank.schedule.ready) {
        if (!isBystander(*kernel, someAwaited)) return false;
    }
    std::vector<const Kernel *> able;
    std::vector<const Kernel *> asleep;
    for (const Kernel &kernel : rank.kernels) {
        if (kernel.isActive()) (isAsleep(kernel) ? asleep : able).push_back(&kernel);
    }
    for (std::size_t i = 0; i < able.size(); i++) {
        if (!isBystander(*able[i], someAwaited)) return false;
        const auto woken = std::partition(asleep.begin(), asleep.end(), [&](const Kernel *sleeper) {
            return !mayWake(*able[i], *sleeper);
        });
        able.insert(able.end(), woken, asleep.end());
        asleep.erase(woken, asleep.end());
    }
    return true;
}

} // namespace smi::emulator
