// The SMI calls that a rank has made in this window. The checks that compare ranks read it afterwards, one
// rank after another, so they find the same whichever threads ran the ranks.
#pragma once
#include "call.hpp"
#include "core/profile/timeline.hpp"
#include <vector>

namespace smi::emulator {

// Consecutive calls on one descriptor, of which only the first can be wrong.
struct CallRun {
    enum Kind { PopBegun, PopDeclined, Made };

    // Counts the calls of the run as done.
    Message last() const;

    Kind kind;
    Message first;
    Cycle beganAt;
    long calls;
    Site lastSite;
};

class CallLog {
public:
    // Each notes the kernel's present call.
    void beginPop(const Kernel &kernel, Cycle now);
    void declinePop(const Kernel &kernel, Cycle now);
    void count(const Kernel &kernel, Cycle now);

    // The rank from which the port's last element came.
    int lastSource(const Call &call) const {
        return call.portEnd < ends.size() ? ends[call.portEnd].lastPeer : noRank;
    }
    const std::vector<CallRun> &runs() const { return logged; }
    void clear();

private:
    struct End {
        CallRun *lastRun = nullptr; // while it is in the log
        int lastPeer = noRank;
    };
    // The end's last run, if it is still in the log and has the same peer as the call.
    CallRun *runLike(const Call &call);
    void append(CallRun::Kind kind, const Kernel &kernel, Cycle now);

    std::vector<End> ends; // by port and end
    std::vector<CallRun> logged;
};

} // namespace smi::emulator
