// What the SMI calls of some ranks have done. It is touched only between windows.
#pragma once
#include "collectives.hpp"
#include "streams.hpp"
#include <functional>

namespace smi::emulator {

struct Rank;

struct Messages {
    explicit Messages(bool hasEveryRank) : streams(hasEveryRank), collectives(hasEveryRank) {}

    // Throws a Fault.
    void follow(const CallRun &run) {
        if (run.kind == CallRun::PopBegun)
            streams.beginPop(run.first);
        else if (run.kind == CallRun::PopDeclined)
            streams.declinePop(run.first);
        else
            run.first.call.isPointToPoint() ? streams.count(run) : collectives.count(run);
        if (onFollowed) onFollowed(run);
    }

    // At the good end of a whole job. What is unread is no leftover while some rank may call again.
    void warnOfLeftovers(bool mayCallAgain);

    Streams streams;
    Collectives collectives;
    std::function<void(const CallRun &)> onFollowed; // for ranks that another process compares
};

bool mayCallAgain(const Rank &rank);

} // namespace smi::emulator
