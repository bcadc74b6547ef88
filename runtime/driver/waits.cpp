#include "waits.hpp"

#include <algorithm>

namespace smi::driver {
namespace {

using emulator::Kernel;

bool usesAnyChannel(const Kernel &kernel) { return std::strchr(kernel.info.uses_channel, '1') != nullptr; }

bool callsSmi(const Kernel &kernel) {
    if (kernel.info.is_transport || !kernel.info.reaches_cables) return false;
    const emulator::Span<SmiChannelInfo> channels = kernel.rank.program.channels();
    for (int i = 0; i < channels.size(); i++)
        if (kernel.info.uses_channel[i] == '1' && *channels[i].io) return kernel.waitsInCall();
    return true;
}

class Reporter {
public:
    explicit Reporter(emulator::Rank &rank) : rank_(rank) {}

    WaitReport report;

    /// False if the kernel has its line already.
    bool add(const Kernel &kernel, const std::string &standing) {
        if (std::count(named_.begin(), named_.end(), &kernel) > 0) return false;
        named_.push_back(&kernel);
        report.lines += "\n  kernel " + kernel.name() + ": " + standing;
        return true;
    }

    void addFollowers(const Kernel &stuck, const Demand &demand) {
        const std::string first = stuck.name();
        for (const auto &[name, sharesQueue] : demand.followers) {
            const Kernel *follower = rank_.kernel(name);
            if (!follower || !(follower->info.reaches_cables || usesAnyChannel(*follower))) continue;
            const std::string tie = sharesQueue ? "is queued behind " : "has a wait list that leads to ";
            if (!add(*follower, tie + first + ", and cannot start until " + first + " returns")) continue;
            advise("if " + first + " and " + name + " must run at the same time, " +
                   (sharesQueue
                        ? "give " + name + " a second queue: a queue runs its kernels one after another"
                        : "do not make " + name + " wait for that event"));
        }
    }

    void addIdlePartners(const Kernel &stuck) {
        if (stuck.waitsInCall() || !(stuck.state == Kernel::State::Blocked || stuck.polled)) return;
        const auto declaration = &stuck.channel->info - rank_.program.channels().begin();
        // The kernels that share an array of channels need not share this element.
        if (stuck.channel->info.count > 1) return;
        for (const Kernel &other : rank_.kernels) {
            if (other.isActive() || other.info.is_transport || other.info.uses_channel[declaration] != '1')
                continue;
            const bool isNew =
                add(other, "uses channel " + stuck.channel->name() + ", but " + describe(other));
            if (isNew && other.state == Kernel::State::Unstarted)
                advise("start " + other.name() + ", on a second queue, before waiting for " + stuck.name());
        }
    }

    /// An autorun kernel counts too, since the others may be waiting for what it cannot pass on.
    void addDeadEnds(const Fpga &fpga) {
        std::set<std::string> deadEnds;
        for (const Kernel &kernel : rank_.kernels) {
            if (kernel.info.is_transport) continue;
            if (kernel.state == Kernel::State::Blocked)
                deadEnds.insert(fpga.describeDeadEnd(*kernel.channel));
            for (const emulator::Poll &poll : kernel.polls.current(kernel))
                if (poll.channel) deadEnds.insert(fpga.describeDeadEnd(*poll.channel));
        }
        for (const std::string &deadEnd : deadEnds)
            if (!deadEnd.empty()) report.lines += "\n  " + deadEnd;
    }

    void addForgottenTransport() {
        if (std::none_of(rank_.kernels.begin(), rank_.kernels.end(), callsSmi)) return;
        std::string forgotten;
        for (const Kernel &kernel : rank_.kernels)
            if (kernel.info.is_transport && !kernel.isActive() && kernel.name().rfind("smi_kernel_", 0) == 0)
                forgotten += " " + kernel.name();
        if (!forgotten.empty())
            report.lines += "\n  the host has not started these transport kernels:" + forgotten;
    }

private:
    void advise(const std::string &cure) {
        if (report.cure.empty()) report.cure = cure;
    }

    emulator::Rank &rank_;
    std::vector<const Kernel *> named_;
};

} // namespace

bool hasTellingWaits(const Fpga &fpga) {
    for (const auto &[kernel, launch] : fpga.running()) {
        if (kernel->info.is_transport) continue;
        const bool othersMayNeedIt = !fpga.isAlone() && !kernel->popsFromNobody();
        if (othersMayNeedIt || launch.demand().isAwaited) return true;
    }
    return false;
}

WaitReport describeWaits(const Fpga &fpga, bool isFinal) {
    Reporter reporter(fpga.hardware());
    std::vector<std::pair<const Kernel *, Demand>> stuck;
    for (const auto &[kernel, launch] : fpga.running()) {
        if (kernel->info.is_transport) continue;
        const Demand demand = launch.demand();
        if (!isFinal && !demand.isAwaited && kernel->popsFromNobody()) continue;
        reporter.add(*kernel, describe(*kernel));
        stuck.emplace_back(kernel, demand);
    }
    for (const auto &[kernel, demand] : stuck) reporter.addFollowers(*kernel, demand);
    for (const auto &entry : stuck) reporter.addIdlePartners(*entry.first);
    reporter.addDeadEnds(fpga);
    reporter.addForgottenTransport();
    return reporter.report;
}

} // namespace smi::driver
