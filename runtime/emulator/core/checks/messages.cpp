#include "messages.hpp"
#include "core/engine/rank.hpp"
#include <algorithm>

namespace smi::emulator {

void Messages::warnOfLeftovers(bool mayCallAgain) {
    streams.warnOfUnfinished();
    collectives.warnOfUnfinished();
    if (mayCallAgain) return;
    streams.warnOfUnread();
    collectives.warnOfUnread();
}

bool mayCallAgain(const Rank &rank) {
    return std::any_of(rank.kernels.begin(), rank.kernels.end(), [](const Kernel &kernel) {
        const bool isStuck = kernel.inCall && kernel.popsFromNobody();
        return kernel.isActive() && !kernel.info.is_transport && kernel.info.reaches_cables && !isStuck;
    });
}

} // namespace smi::emulator
