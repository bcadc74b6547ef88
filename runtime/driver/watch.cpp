#include "watch.hpp"

#include "host_process.hpp"
#include "waits.hpp"

#include <algorithm>

namespace smi::driver {
namespace {

using namespace std::chrono_literals;

/// Lets the launcher see the rank that failed first, and so pass on that rank's exit status.
constexpr Clock::duration LOSS_DELAY = 500ms;
/// Once a rank has gone, the job has failed already, and the others need little patience.
constexpr Clock::duration PATIENCE_AFTER_FAILURE = 2s;

std::string rankName(int rank) { return "rank " + std::to_string(rank); }

/// How long a condition has held, given its start.
Clock::duration heldFor(std::optional<Clock::time_point> &since) {
    if (!since) since = Clock::now();
    return Clock::now() - *since;
}

} // namespace

const News *Watch::firstRankIn(RankState state) const {
    for (const News &news : fpga_.network().ranks())
        if (news.state == state) return &news;
    return nullptr;
}

void Watch::tell(const std::string &message) const {
    say(fpga_.hasTopology() || !fpga_.isAlone() ? rankName(fpga_.rank()) + ": " + message : message);
}

void Watch::giveUp(RankState lastWord, const std::string &message) {
    tell("error: " + message);
    leave(lastWord);
    endProcess();
}

void Watch::check(bool hasProgressed) {
    checkForLosses();
    if (!exitStatus_) checkForStall(hasProgressed);
}

void Watch::checkForLosses() {
    const News *missing = firstRankIn(RankState::Missing);
    const News *dead = firstRankIn(RankState::Dead);
    const News *failed = firstRankIn(RankState::Failed);
    if (!(missing || dead || failed) || heldFor(lossNoticedAt_) < LOSS_DELAY) return;
    if (missing) {
        giveUp(RankState::Gone,
               rankName(missing->rank) + " never joined: it did not load its image within " +
                   inSeconds(joinTimeout()) + "\nhelp: start all " + std::to_string(fpga_.ranks()) +
                   " ranks, each with its own emulator_<rank>/ image" +
                   (jobSpansMachines() ? ", sharing SMI_MEETING_DIR and reachable at SMI_LISTEN" : "") +
                   "; SMI_JOIN_SECONDS allows more time");
    }
    if (exitStatus_) return;
    // After MPI_Finalize, some hosts leave by _exit() so as not to wait for their kernels.
    if (dead && mpiState() != MpiState::Finalized)
        giveUp(RankState::Gone, rankName(dead->rank) + " died, so the job cannot go on");
    if (failed) giveUp(RankState::Gone, rankName(failed->rank) + " failed, so the job cannot go on");
}

void Watch::checkForStall(bool hasProgressed) {
    const bool isWaitedFor = hostActivity().isWaiting() || firstRankIn(RankState::Stalled);
    if (hasProgressed || !isWaitedFor || stallTimeout() == 0s || !hasTellingWaits(fpga_)) {
        stillSince_ = allStalledSince_ = std::nullopt;
        hasReportedStall_ = false;
        return fpga_.network().announce(RankState::Running);
    }
    if (!stillSince_) hostSecondsWhenStill_ = otherThreadsSeconds();
    const Clock::duration stillFor = heldFor(stillSince_);

    if (stillFor >= PATIENCE_AFTER_FAILURE && hostActivity().isWaiting()) endIfAbandoned();
    if (stillFor < stallTimeout()) return;
    if (!std::exchange(hasReportedStall_, true))
        tell("warning: nothing has moved for " + inSeconds(stallTimeout()) + ":" +
             describeWaits(fpga_, false).text());

    // A host with a busy thread may yet start the kernel that the others wait for.
    const double busySeconds = otherThreadsSeconds() - hostSecondsWhenStill_;
    const bool isStalled =
        hostActivity().isWaiting() && busySeconds < 0.05 * std::chrono::duration<double>(stillFor).count();
    fpga_.network().announce(isStalled ? RankState::Stalled : RankState::Running);
    endIfHopeless();
}

void Watch::endIfAbandoned() {
    const News *gone = firstRankIn(RankState::Dead);
    if (!gone) gone = firstRankIn(RankState::Gone);
    for (const News &news : fpga_.network().ranks())
        if (news.exitStatus != 0) gone = &news;
    // Later than checkForLosses, which may know a better reason.
    if (!gone || heldFor(departureNoticedAt_) < 2 * LOSS_DELAY) return;
    const std::string how =
        gone->exitStatus ? " exited with status " + std::to_string(gone->exitStatus) : " has left";
    giveUp(RankState::Failed,
           rankName(gone->rank) + how + ", and these kernels are stuck:" + describeWaits(fpga_, false).lines);
}

void Watch::endIfHopeless() {
    if (firstRankIn(RankState::Running)) allStalledSince_.reset();
    if (firstRankIn(RankState::Running) || heldFor(allStalledSince_) < 2 * stallTimeout()) return;
    std::string finished;
    for (const News &news : fpga_.network().ranks())
        if (news.state == RankState::Finished)
            finished += (finished.empty() ? "" : ", ") + std::to_string(news.rank);
    const bool isWholeCluster = fpga_.network().ranks().size() == static_cast<size_t>(fpga_.ranks());
    const std::string who = fpga_.isAlone()  ? "the host"
                            : isWholeCluster ? "every rank"
                                             : "every rank in this part of the cluster";
    WaitReport report = describeWaits(fpga_, true);
    if (report.cure.empty() && fpga_.hasTopology()) report.cure = "`smi run` explains a deadlock in full";
    report.cure += (report.cure.empty() ? "" : "; ") + std::string("SMI_STALL_SECONDS=0 waits for ever");
    giveUp(RankState::Failed,
           "deadlock: " + who +
               (finished.empty() ? " waits" : " waits or has exited (exited: " + finished + ")") + ":" +
               report.text());
}

std::optional<Clock::duration> Watch::nextCheck() const {
    if (drainingSince_ || (lossNoticedAt_ && Clock::now() - *lossNoticedAt_ < 2 * LOSS_DELAY)) return 50ms;
    if (exitStatus_ || stallTimeout() == 0s) return std::nullopt;
    return std::clamp<Clock::duration>(stallTimeout() / 10, 20ms, 500ms);
}

void Watch::beginExit(int status) {
    exitStatus_ = status;
    fpga_.ioFiles().close();
    // After a failure the other hosts may be waiting for this one inside MPI, so it must not wait for them.
    if (status != 0 || mpiState() == MpiState::Running)
        drainingSince_ = Clock::now();
    else
        fpga_.network().announce(RankState::Finished);
}

bool Watch::mayLeave(bool isIdle) {
    if (!exitStatus_ || firstRankIn(RankState::Missing)) return false;
    const std::vector<News> &ranks = fpga_.network().ranks();
    // Until then this FPGA may hold packets for others, or lie on their routes.
    if (std::all_of(ranks.begin(), ranks.end(),
                    [](const News &news) { return news.state >= RankState::Finished; }))
        return true;
    const auto hasLeft = [](const News &news) { return news.state >= RankState::Gone; };
    if (!drainingSince_ && std::none_of(ranks.begin(), ranks.end(), hasLeft)) return false;
    return heldFor(drainingSince_) >= PATIENCE_AFTER_FAILURE || (isIdle && fpga_.network().isDrained());
}

void Watch::leave(RankState lastWord) {
    fpga_.network().announce(lastWord, exitStatus_.value_or(0));
    fpga_.network().stopListening();
}

} // namespace smi::driver
