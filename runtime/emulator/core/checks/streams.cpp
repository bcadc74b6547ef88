#include "streams.hpp"
#include "call_checks.hpp"
#include "core/engine/rank.hpp"
#include <algorithm>
#include <utility>

namespace smi::emulator {
namespace {

using std::to_string;
using Stream = Streams::Stream;

void warnOfOverlap(const Message &message, const Message &other) {
    warn({"overlapping-messages",
          message.kernel,
          message.call.site,
          describe(message.call) + " takes turns with another message",
          "their elements may mix; finish one message before the next, or give each its own port",
          {noteOfProgress(other)}});
}

void warnOfShortMessage(const Message &message, const std::string &how) {
    const Call &call = message.call;
    warn({"unfinished-message", message.kernel, call.site,
          onPort(call) + " " + how + " after " + to_string(call.done) + " of its message's " +
              counted(call.calls, "call"),
          "open the channel with the count that is used, which sends the last elements without delay"});
}

// After one disagreement the messages are out of step, and more warnings would say nothing new.
void disagree(Stream &stream, const Message &one, const std::string &problem, const Message &other) {
    if (std::exchange(stream.hasDisagreed, true)) return;
    const char *action = other.call.isPop() ? " pops" : " pushes";
    warn({"count-mismatch",
          one.kernel,
          one.call.site,
          describe(one.call) + problem,
          "open both ends of a message with the same count, and make as many calls at each",
          {{other.kernel, other.call.site, rankOf(*other.kernel) + action + " the message here"}}});
}

// One end may be thousands of short messages ahead of the other.
void addStart(Stream &stream, const Message &message, long element) {
    if (!stream.unmatched.empty()) {
        Stream::Start &last = stream.unmatched.back();
        const Call &call = message.call, &before = last.message.call;
        if (message.kernel == last.message.kernel && call.site == before.site && call.count == before.count &&
            call.peer == before.peer && call.group == before.group &&
            element == last.element + (last.repeats + 1) * call.count)
            return void(last.repeats++);
    }
    stream.unmatched.push_back({element, message});
}

void dropFirstStart(Stream &stream) {
    Stream::Start &first = stream.unmatched.front();
    if (first.repeats == 0) return stream.unmatched.pop_front();
    first.repeats--;
    first.element += first.message.call.count;
}

// Drops the messages that began at an element which the other end has passed without beginning one.
void checkPassedStarts(Stream &stream) {
    for (; !stream.unmatched.empty(); dropFirstStart(stream)) {
        const auto &[element, message, repeats] = stream.unmatched.front();
        const Streams::End &other = message.call.isPop() ? stream.sender : stream.receiver;
        if (element >= other.elements) return;
        if (stream.hasDisagreed) continue;
        disagree(stream, message,
                 " begins a message after " + counted(element, "element") + ", in the middle of one of its " +
                     (message.call.isPop() ? "sender's" : "receiver's"),
                 other.last);
    }
}

[[noreturn]] void turnsTooSoon(const Message &pop, const Message &earlier, const char *state,
                               const char *cure) {
    throw Fault{"overlapping-messages",
                pop.kernel,
                pop.call.site,
                describe(pop.call) + " begins while " + state,
                cure,
                {noteOfProgress(earlier)}};
}

[[noreturn]] void deserts(const Stream &stream) {
    const Message &pop = stream.receiver.last;
    if (!pop.isOpen()) {
        turnsTooSoon(stream.deserter, stream.sender.last, "the last source's message is only partly taken",
                     "pop all of a sender's message before turning to another source, with the same count at "
                     "both ends");
    }
    turnsTooSoon(stream.deserter, pop, "the message before it is unfinished",
                 "a port carries one message at a time; finish the first, or give each its own port");
}

void matchStart(Stream &stream, const Message &message, long element) {
    checkPassedStarts(stream);
    const bool isPop = message.call.isPop();
    if (stream.unmatched.empty() || stream.unmatched.front().message.call.isPop() == isPop)
        return addStart(stream, message, element);
    if (stream.unmatched.front().element > element) {
        stream.unmatched.push_front({element, message});
        return checkPassedStarts(stream);
    }
    const Message &other = stream.unmatched.front().message;
    const Message &push = isPop ? other : message;
    const Message &pop = isPop ? message : other;
    if (push.call.count != pop.call.count) {
        disagree(stream, pop,
                 " has a count of " + to_string(pop.call.count) + ", but its sender has " +
                     to_string(push.call.count),
                 push);
    }
    dropFirstStart(stream);
}

} // namespace

inline Streams::Recent &Streams::recent(std::size_t rank, std::size_t port, bool isPop) {
    if (recents.size() <= rank) recents.resize(rank + 1);
    if (recents[rank].size() <= 2 * port) recents[rank].resize(2 * port + 2);
    return recents[rank][2 * port + isPop];
}

void Streams::beginPop(const Message &pop) {
    const Call &call = pop.call;
    const Recent &used = recent(pop.kernel->rank.number, call.port, true);
    const int polled = used.unanswered.kernel ? used.unanswered.call.peerRank : noRank;
    if (polled != noRank && polled != call.peerRank) {
        turnsTooSoon(
            pop, used.unanswered, "an SMI_Pop_nb from another source has had no element",
            "a poll commits its port to that source; to poll several, use SMI_ANY_SOURCE, or a port each");
    }
    if (used.peer == call.peerRank || !used.stream) return;
    // All is well if the sender's message ends or stops at the same element.
    Stream &left = *used.stream;
    left.deserter = pop;
    if (!hasEveryRank || left.sender.elements == left.receiver.elements) return;
    checkPassedStarts(left);
    if (left.unmatched.empty() || left.unmatched.front().element > left.receiver.elements) deserts(left);
    left.deserter = {};
}

void Streams::declinePop(const Message &pop) {
    recent(pop.kernel->rank.number, pop.call.port, true).unanswered = pop;
}

void Streams::count(const CallRun &run) {
    const Call &call = run.first.call;
    const bool isPop = call.isPop();
    const int self = run.first.kernel->rank.number;
    Recent &used = recent(self, call.port, isPop);
    used.unanswered.kernel = nullptr;
    if (used.peer != call.peerRank) {
        if (isPop && call.done > 0 && used.stream) warnOfOverlap(run.first, used.stream->receiver.last);
        used.stream = &all[{isPop ? call.peerRank : self, isPop ? self : call.peerRank, call.port}];
        used.peer = call.peerRank;
    }
    Stream &stream = *used.stream;
    if (!isPop && stream.deserter.kernel && hasEveryRank) {
        if (call.done > 0) deserts(stream);
        stream.deserter = {};
    }
    End &end = isPop ? stream.receiver : stream.sender;
    if (call.done == 0) {
        // A push that stops short leaves its pop short, or else disagrees with it.
        if (isPop && end.last.isOpen()) warnOfShortMessage(end.last, "is opened again");
        if (hasEveryRank) matchStart(stream, run.first, end.elements);
    } else if (end.last.kernel && call.done != end.last.call.done) {
        warnOfOverlap(run.first, end.last);
    }
    end.elements += run.calls;
    end.last = run.last();
}

void Streams::warnOfUnfinished() const {
    for (const auto &[ends, stream] : all) {
        const Message &last = stream.receiver.last;
        const bool isAllRead = stream.sender.elements == stream.receiver.elements;
        if (last.isOpen() && !last.kernel->isActive() && isAllRead) warnOfShortMessage(last, "ends");
    }
}

void Streams::warnOfUnread() {
    for (auto &[ends, stream] : all) {
        checkPassedStarts(stream);
        const long sent = stream.sender.elements;
        const long unread = sent - stream.receiver.elements;
        if (unread <= 0) continue;
        const Message &push = stream.sender.last;
        const Message &pop = stream.receiver.last;
        Fault fault = {
            "unread-data", push.kernel, push.call.site,
            describe(push.call) + " sent " + counted(sent, "element") + ", of which " + to_string(unread) +
                (unread == 1 ? " was" : " were") + " never popped",
            "pop every element that is pushed; what is left would reach the next message on this port"};
        if (pop.kernel)
            fault.notes.push_back({pop.kernel, pop.call.site, rankOf(*pop.kernel) + " last popped here"});
        const Message &poll = recent(std::get<1>(ends), push.call.port, true).unanswered;
        if (poll.kernel) {
            fault.notes.push_back({poll.kernel, poll.call.site,
                                   rankOf(*poll.kernel) + " last polled here, before they could be popped"});
            fault.cure = "a poll that finds nothing does not show that nothing is on its way, even after a "
                         "barrier; tell the receiver how many messages to expect, and poll until it has them";
        }
        warn(fault);
    }
}

} // namespace smi::emulator
