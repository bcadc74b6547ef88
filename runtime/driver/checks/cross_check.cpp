#include "cross_check.hpp"

#include <algorithm>

namespace smi::driver {
namespace {

constexpr size_t BATCH_BYTES = 16 * 1024;
constexpr Clock::duration BATCH_TIME = std::chrono::milliseconds(100);

/// A rank may be stopped in a debugger, and must not hold up the others for that.
constexpr Clock::duration ROLL_CALL_PATIENCE = std::chrono::seconds(2);
/// After their first few questions, the hosts work this many times as long as they wait. One that waits may
/// hold up all, so they share that allowance.
constexpr int WORK_PER_WAIT = 50;
constexpr uint64_t FREE_QUESTIONS = 3;

} // namespace

CrossCheck::CrossCheck(emulator::Rank &rank, Network &network, const Cabling &cabling)
    : rank_(rank), network_(network) {
    const std::vector<int> part = cabling.partOf(rank.number);
    const std::vector<int> upwards = cabling.channelsTowards(part.front());
    for (const auto &[near, far] : cabling.ends) {
        if (near.rank != rank.number) continue;
        if (upwards[near.rank] == near.channel) parent_ = network.cable(near.channel);
        if (upwards[far.rank] == far.channel) children_.push_back({network.cable(near.channel)});
    }
    if (!parent_) referee_.emplace(rank, part);
    if (!crossChecks()) return;
    rank.messages->onFollowed = [this](const emulator::CallRun &run) {
        notes_.add(run);
        hasNewCalls_ = true;
    };
}

/// The referee sends to itself.
void CrossCheck::sendUp(Header header, const char *notes) {
    if (parent_) {
        parent_->asideOut.put(header);
        if (notes) parent_->asideOut.append(notes, header.bytes);
    } else if (header.kind == Kind::Notes) {
        referee_->take(header.rank, notes, header.bytes);
        refereeHasWork_ = true;
    } else if (header.kind == Kind::Ask) {
        isRollCallWanted_ = true;
    } else {
        referee_->check();
        referee_->checkLeftovers();
        clear();
    }
}

void CrossCheck::sendNotes() {
    notesDueAt_.reset();
    const auto bytes = static_cast<uint32_t>(notes_.bytes.size());
    if (bytes > 0) sendUp({Kind::Notes, static_cast<uint16_t>(rank_.number), bytes}, notes_.bytes.data());
    notes_.bytes.drop(bytes);
}

void CrossCheck::read(Cable &cable, Child *sender) {
    for (ByteQueue &arrived = cable.asideIn; arrived.size() > 0;) {
        const auto header = arrived.take<Header>();
        if (header.kind == Kind::Call)
            call();
        else if (header.kind == Kind::Clear)
            clear();
        else if (header.kind == Kind::Answer)
            sender->owesAnswer = false;
        else
            sendUp(header, arrived.data());
        arrived.drop(header.bytes);
    }
}

uint64_t CrossCheck::ask() {
    hasNewCalls_ = false;
    sendUp({Kind::Ask, 0, 0});
    return ++asked_;
}

void CrossCheck::call() {
    isCalled_ = true;
    called_ = asked_;
    // A rank that has yet to join is not waited for.
    for (Child &child : children_)
        if ((child.owesAnswer = child.cable->isOpen())) child.cable->asideOut.put(Header{Kind::Call, 0, 0});
}

void CrossCheck::answerIfReady() {
    const auto isAwaited = [](const Child &child) { return child.owesAnswer && child.cable->isOpen(); };
    if (!isCalled_ || std::any_of(children_.begin(), children_.end(), isAwaited)) return;
    isCalled_ = false;
    // Another launch may be queued behind one whose end is held back.
    for (const News &news : network_.ranks())
        if (crossChecks() && news.rank == rank_.number && news.state == RankState::Finished)
            notes_.addExit(rank_, emulator::mayCallAgain(rank_) || !waiters_.empty());
    sendNotes();
    sendUp({Kind::Answer, 0, 0});
}

void CrossCheck::clear() {
    cleared_ = called_;
    for (Child &child : children_)
        if (child.cable->isOpen()) child.cable->asideOut.put(Header{Kind::Clear, 0, 0});
}

bool CrossCheck::isCleared(uint64_t question) const {
    return question <= cleared_ || (parent_ && !parent_->isOpen());
}

bool CrossCheck::anyRank(bool (*isSo)(RankState)) const {
    const std::vector<News> &ranks = network_.ranks();
    return std::any_of(ranks.begin(), ranks.end(), [&](const News &news) { return isSo(news.state); });
}

void CrossCheck::afterCheck(std::function<void()> report) {
    const Clock::time_point now = Clock::now();
    if (hasNewCalls_ && (asked_ < FREE_QUESTIONS || now >= nextQuestionAt_))
        waiters_.push_back({ask(), now, std::move(report)});
    else if (!waiters_.empty())
        waiters_.push_back({asked_, waiters_.back().since, std::move(report)});
    else
        report();
}

void CrossCheck::releaseWaiters() {
    while (!waiters_.empty()) {
        // The verdict may be a fault, for which this process is about to end.
        if (anyRank([](RankState state) { return state == RankState::Failed; })) return waiters_.clear();
        const Clock::time_point now = Clock::now();
        const Clock::duration waited = now - waiters_.front().since;
        if (!isCleared(waiters_.front().question) && waited < ROLL_CALL_PATIENCE) return;
        nextQuestionAt_ = now + WORK_PER_WAIT * static_cast<int>(network_.ranks().size()) * waited;
        waiters_.front().report();
        waiters_.pop_front();
    }
}

void CrossCheck::advance() {
    if (parent_) read(*parent_, nullptr);
    for (Child &child : children_) read(*child.cable, &child);
    if (notes_.bytes.size() > 0) {
        const Clock::time_point now = Clock::now();
        if (!notesDueAt_) notesDueAt_ = now + BATCH_TIME;
        if (now >= *notesDueAt_ || notes_.bytes.size() >= BATCH_BYTES) sendNotes();
    }
    answerIfReady();
    if (!isCalled_ && std::exchange(isRollCallWanted_, false)) {
        call();
        answerIfReady();
    }
    if (std::exchange(refereeHasWork_, false)) referee_->check();
    releaseWaiters();
}

bool CrossCheck::mayLeave() {
    if (!crossChecks()) return true;
    if (!leaving_) leaving_ = {ask(), Clock::now(), nullptr};
    advance();
    // After a good end, every rank is there to answer, however many notes the referee has left to check.
    const bool isEarly = anyRank([](RankState state) { return state < RankState::Finished; });
    return isCleared(leaving_->question) || (isEarly && Clock::now() - leaving_->since >= ROLL_CALL_PATIENCE);
}

std::optional<Clock::duration> CrossCheck::nextAdvance() const {
    if (notesDueAt_ || !waiters_.empty() || leaving_) return BATCH_TIME;
    return std::nullopt;
}

} // namespace smi::driver
