// Follows the calls of collectives, and faults where the members of a group disagree.
#pragma once
#include "call_log.hpp"
#include <deque>
#include <map>
#include <vector>

namespace smi::emulator {

class Collectives {
public:
    // A member's collective, or a half of it. Party 2 * place + end stands for it within its group.
    struct Party {
        Message last;
        long messages = 0;
    };

    // The collectives of one group on one port.
    struct Rounds {
        struct Round {
            Message first;
            std::vector<long> joinedAt; // by party, in the order of all joins; 0 until then
            long joined = 0;
        };
        // The round that a party joins next, if another party has begun it.
        Round *next(long party);

        std::vector<Party> parties;
        long completed = 0;
        std::deque<Round> open; // begun by some parties and not by others
    };

    explicit Collectives(bool hasEveryRank) : hasEveryRank(hasEveryRank) {}

    // A kernel has begun these calls. Throws a Fault.
    void count(const CallRun &run);
    // Of messages whose kernels have returned.
    void warnOfUnfinished() const;
    void warnOfUnread() const;

    std::map<int, std::map<Group, Rounds>> ports;

private:
    Party &begin(const Message &message);
    void join(const Message &message, Rounds &rounds, long party);
    void checkOtherGroups(const Message &message, const Rounds::Round &round);

    bool hasEveryRank;
    std::vector<std::vector<Party *>> current; // by rank, then by port and end
    long joins = 0;
};

} // namespace smi::emulator
