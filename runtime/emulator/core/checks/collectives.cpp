#include "collectives.hpp"
#include "call_checks.hpp"
#include "core/engine/rank.hpp"
#include <algorithm>

namespace smi::emulator {
namespace {

using std::to_string;
using Party = Collectives::Party;

const char *everyMember(const Call &call) { return call.hasOwnGroup ? "every member" : "every rank"; }

[[noreturn]] void overlaps(const Message &message, const Message &earlier) {
    throw Fault{"overlapping-messages",
                message.kernel,
                message.call.site,
                describe(message.call) + " begins a message while the one before it is unfinished",
                "a port carries one message at a time; finish the first, or give each its own port",
                {noteOfProgress(earlier)}};
}

[[noreturn]] void mismatch(const Message &message, const std::string &what, const std::string &own,
                           const Message &other, const std::string &others, const std::string &cure) {
    throw Fault{what + "-mismatch",
                message.kernel,
                message.call.site,
                onPort(message.call) + " has " + own + ", but " + rankOf(*other.kernel) + " has " + others,
                cure,
                {{other.kernel, other.call.site, rankOf(*other.kernel) + " calls it here"}}};
}

void checkRootAndCount(const Message &message, const Message &first) {
    const Call &call = message.call;
    const bool rootDiffers = peerRole(call.operation) && call.peer != first.call.peer;
    if (!rootDiffers && call.count == first.call.count) return;
    const std::string what = rootDiffers ? "root" : "count";
    const auto valueOf = [&](const Call &of) { return to_string(rootDiffers ? of.peer : of.count); };
    mismatch(message, what, "a " + what + " of " + valueOf(call), first, valueOf(first.call),
             "open a collective with the same " + what + " on " + everyMember(call));
}

// Data is left wherever a member has begun fewer messages than the furthest, or finished fewer.
void warnOfLaggard(const Group &group, const std::vector<Party> &parties) {
    const auto stage = [](const Party &party) { return 2 * party.messages - party.last.isOpen(); };
    const Party &furthest = *std::max_element(parties.begin(), parties.end(),
                                              [&](auto &a, auto &b) { return stage(a) < stage(b); });
    const Message &leader = furthest.last;
    const bool isWhole = leader.call.half == Call::Whole;
    for (std::size_t i = 0; i < parties.size(); i += isWhole ? 2 : 1) {
        if (stage(parties[i]) == stage(furthest)) continue;
        const Message &last = parties[i].last;
        const std::string shortfall = last.isOpen() ? "made only " + to_string(last.call.done) + " of its " +
                                                          counted(last.call.calls, "call")
                                      : isWhole    ? "never joined it"
                                      : i % 2 == 0 ? "never pushed"
                                                   : "never popped";
        Fault fault = {"unread-data", leader.kernel, leader.call.site,
                       describe(leader.call) + " leaves data unread: rank " + to_string(group.rankAt(i / 2)) +
                           " " + shortfall,
                       everyMember(leader.call) + std::string(" must make every call of a collective")};
        if (last.isOpen())
            fault.notes.push_back(
                {last.kernel, last.call.site, rankOf(*last.kernel) + " last called it here"});
        return warn(fault);
    }
}

} // namespace

Collectives::Rounds::Round *Collectives::Rounds::next(long party) {
    const std::size_t index = parties[party].messages - completed;
    return index < open.size() ? &open[index] : nullptr;
}

void Collectives::count(const CallRun &run) {
    const Message &message = run.first;
    const Call &call = message.call;
    const std::size_t rank = message.kernel->rank.number;
    const std::size_t end = 2 * call.port + call.end();
    if (current.size() <= rank) current.resize(rank + 1);
    if (current[rank].size() <= end) current[rank].resize(end + 1);
    Party *&party = current[rank][end];
    if (call.done == 0 && party && party->last.isOpen()) overlaps(message, party->last);
    if (call.done == 0) party = &begin(message);
    // Only a descriptor that was never opened begins in mid-message.
    if (!party) return;
    party->last = run.last();
}

Party &Collectives::begin(const Message &message) {
    const Call &call = message.call;
    Rounds &rounds = ports[call.port][call.group];
    rounds.parties.resize(2 * call.group.size);
    const long party = 2 * call.group.placeOf(message.kernel->rank.number) + call.end();
    if (hasEveryRank) join(message, rounds, party);
    rounds.parties[party].messages++;
    return rounds.parties[party];
}

void Collectives::join(const Message &message, Rounds &rounds, long party) {
    const Call &call = message.call;
    if (!rounds.next(party)) rounds.open.push_back({message, std::vector<long>(rounds.parties.size())});
    Rounds::Round &round = *rounds.next(party);
    checkOtherGroups(message, round);
    checkRootAndCount(message, round.first);
    round.joinedAt[party] = ++joins;
    if (++round.joined < call.group.size * (call.half == Call::Whole ? 1 : 2)) return;
    rounds.open.pop_front();
    rounds.completed++;
}

// Any two ranks must take part in the collectives of a port that hold them both in the same order.
void Collectives::checkOtherGroups(const Message &message, const Rounds::Round &round) {
    const Call &call = message.call;
    for (auto &[group, rounds] : ports[call.port]) {
        const long place = group.placeOf(message.kernel->rank.number);
        const Rounds::Round *skipped = place < 0 ? nullptr : rounds.next(2 * place + call.end());
        if (!skipped || skipped == &round) continue;
        for (long other = 0; other < group.size; other++) {
            const long placeHere = call.group.placeOf(group.rankAt(other));
            const long joinedThere = skipped->joinedAt[2 * other + call.end()];
            if (placeHere < 0 || joinedThere == 0) continue;
            const long joinedHere = round.joinedAt[2 * placeHere + call.end()];
            if (joinedHere != 0 && joinedHere < joinedThere) continue;
            mismatch(message, "group", describe(call.group), rounds.parties[2 * other + call.end()].last,
                     describe(group),
                     "open a collective with the same group on every member, and use a port's groups in the "
                     "same order");
        }
    }
}

void Collectives::warnOfUnfinished() const {
    for (const auto &[port, groups] : ports) {
        for (const auto &[group, rounds] : groups) {
            for (const auto &[last, messages] : rounds.parties) {
                if (!last.isOpen() || last.kernel->isActive()) continue;
                warn({"unfinished-message", last.kernel, last.call.site,
                      onPort(last.call) + " ends after " + to_string(last.call.done) + " of its message's " +
                          counted(last.call.calls, "call"),
                      "open the channel with the count that is used; in hardware the next launch would find "
                      "the port in mid-message"});
            }
        }
    }
}

void Collectives::warnOfUnread() const {
    for (const auto &[port, groups] : ports) {
        for (const auto &[group, rounds] : groups) warnOfLaggard(group, rounds.parties);
    }
}

} // namespace smi::emulator
