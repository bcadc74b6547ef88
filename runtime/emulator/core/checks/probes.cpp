// What the probes of <smi/device/probe.h> become. They show the emulator calls, never packets.
//
// A collective's call counts once it has begun. A push or pop counts once its element has moved, since it
// may be declined, and may not know its source until then.
#include "call_checks.hpp"
#include "core/engine/engine.hpp"
#include <algorithm>

namespace smi::emulator {
namespace {

// These run for every element, so what is rare stays out of line.
__attribute__((cold, noinline)) void refuseExtraCall(const Kernel &kernel) { raise(tooManyCalls(kernel)); }

__attribute__((cold, noinline)) void countExtraCall(Kernel &kernel) {
    warn(tooManyCalls(kernel));
    kernel.rank.calls.count(kernel, kernel.schedule.now);
}

__attribute__((always_inline)) inline void beginCall(Kernel &kernel) {
    Call &call = kernel.call;
    CallLog &log = kernel.rank.calls;
    if (!call.isPointToPoint())
        return call.done >= call.calls ? refuseExtraCall(kernel) : log.count(kernel, kernel.schedule.now);
    if (call.group.hasPlace(call.peer))
        call.peerRank = static_cast<int>(call.group.rankAt(call.peer));
    else if (call.peer == anySource && call.done > 0)
        call.peerRank = log.lastSource(call);
    if (call.isPop() && !call.hasNoSuchSource()) log.beginPop(kernel, kernel.schedule.now);
}

__attribute__((noinline)) void beginMessage(Kernel &kernel) {
    checkFirstCall(kernel);
    beginCall(kernel);
}

} // namespace

SMI_PROGRAM_CALL void smi_emulator_call_at(Site site) { runningKernel().callSite = site; }

SMI_PROGRAM_CALL void smi_emulator_in_group(int first, int stride, int size, int commRank, int commSize) {
    Call &call = runningKernel().call;
    call.group = {first, size == 1 ? 1 : stride, size};
    call.hasOwnGroup = first != 0 || call.group.stride != 1 || size != commSize;
    call.commRank = commRank;
    call.commSize = commSize;
}

SMI_PROGRAM_CALL void smi_emulator_enter(const char *operation, int half, int port, long peer, long count,
                                         long done, long calls) {
    Kernel &kernel = runningKernel();
    Call &call = kernel.call;
    call.operation = operation;
    call.half = half;
    call.port = port;
    call.portEnd = 2 * port + call.end();
    call.peer = peer;
    call.count = count;
    call.done = done;
    call.calls = calls;
    call.site = kernel.callSite;
    call.peerRank = noRank;
    call.wasDeclined = false;
    kernel.inCall = true;
    if (call.isPointToPoint() && !call.hasOwnGroup && kernel.rank.jobSize)
        call.group.size = kernel.rank.jobSize;
    if (done == 0) return beginMessage(kernel);
    beginCall(kernel);
}

SMI_PROGRAM_CALL void smi_emulator_source(int place) {
    Kernel &kernel = runningKernel();
    Call &call = kernel.call;
    if (!call.group.hasPlace(place)) {
        raise({"not-in-group", &kernel, call.site, describe(call) + " has taken a message from outside it",
               "give the messages of other ranks another port, or receive them with a wider group"});
    }
    call.peerRank = static_cast<int>(call.group.rankAt(place));
}

SMI_PROGRAM_CALL void smi_emulator_leave() {
    Kernel &kernel = runningKernel();
    const Call &call = kernel.call;
    kernel.inCall = false;
    kernel.progressed = true;
    kernel.site = kernel.callSite;
    if (call.peerRank == noRank) return;
    if (call.done == std::max(0L, call.calls)) return countExtraCall(kernel);
    kernel.rank.calls.count(kernel, kernel.schedule.now);
}

SMI_PROGRAM_CALL void smi_emulator_declined() {
    Kernel &kernel = runningKernel();
    kernel.inCall = false;
    kernel.call.wasDeclined = true;
    if (kernel.call.isPop() && !kernel.call.hasNoSuchSource())
        kernel.rank.calls.declinePop(kernel, kernel.schedule.now);
    if (kernel.replay > 0) return;
    kernel.channel = nullptr;
    kernel.direction = kernel.call.isPop() ? Reading : Writing;
    kernel.site = kernel.callSite;
    noteFailedPoll(kernel, nullptr, kernel.direction, kernel.site);
}

} // namespace smi::emulator
