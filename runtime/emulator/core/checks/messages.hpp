// What the SMI calls of some ranks have done. It is touched only between windows.
#pragma once
#include "collectives.hpp"
#include "streams.hpp"

namespace smi::emulator {

struct Messages {
    explicit Messages(bool hasEveryRank) : streams(hasEveryRank), collectives(hasEveryRank) {}

    // Throws a Fault.
    void follow(const CallRun &run) {
        if (run.kind == CallRun::PopBegun) return streams.beginPop(run.first);
        if (run.kind == CallRun::PopDeclined) return streams.declinePop(run.first);
        run.first.call.isPointToPoint() ? streams.count(run) : collectives.count(run);
    }

    Streams streams;
    Collectives collectives;
};

} // namespace smi::emulator
