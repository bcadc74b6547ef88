// What the probes of <smi/device/probe.h> become. They show the emulator calls, never packets.
//
// A collective's call counts once it has begun. A push or pop counts once its element has moved, since it
// may be declined, and may not know its source until then.
#include "core/engine/engine.hpp"
#include <algorithm>

namespace smi::emulator {

void warn(const Fault &fault) {
    if (fault.kernel->warned.emplace(fault.site, fault.code).second) engine.warnings.push_back(fault);
}

SMI_PROGRAM_CALL void smi_emulator_call_at(Site site) { engine.current->callSite = site; }

SMI_PROGRAM_CALL void smi_emulator_in_group(int first, int stride, int size, int commRank, int commSize) {
    Call &call = engine.current->call;
    call.group = {first, size == 1 ? 1 : stride, size};
    call.hasOwnGroup = first != 0 || call.group.stride != 1 || size != commSize;
    call.commRank = commRank;
    call.commSize = commSize;
}

SMI_PROGRAM_CALL void smi_emulator_enter(const char *operation, int half, int port, long peer, long count,
                                         long done, long calls) {
    Kernel &kernel = *engine.current;
    Call &call = kernel.call;
    call.operation = operation;
    call.half = half;
    call.port = port;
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
    if (done == 0) checkFirstCall(kernel);
    if (!call.isPointToPoint()) return kernel.rank.messages->collectives.count(kernel);
    if (call.group.hasPlace(peer))
        call.peerRank = static_cast<int>(call.group.rankAt(peer));
    else if (peer == anySource && done > 0)
        call.peerRank = kernel.rank.messages->streams.lastSource(kernel.rank.number, port);
    if (call.isPop() && !call.hasNoSuchSource()) kernel.rank.messages->streams.beginPop(kernel);
}

SMI_PROGRAM_CALL void smi_emulator_source(int place) {
    Kernel &kernel = *engine.current;
    Call &call = kernel.call;
    if (!call.group.hasPlace(place)) {
        raise({"not-in-group", &kernel, call.site, describe(call) + " has taken a message from outside it",
               "give the messages of other ranks another port, or receive them with a wider group"});
    }
    call.peerRank = static_cast<int>(call.group.rankAt(place));
}

SMI_PROGRAM_CALL void smi_emulator_leave() {
    Kernel &kernel = *engine.current;
    if (kernel.call.peerRank != noRank) kernel.rank.messages->streams.count(kernel);
    kernel.inCall = false;
    kernel.progressed = true;
    kernel.site = kernel.callSite;
}

SMI_PROGRAM_CALL void smi_emulator_declined() {
    Kernel &kernel = *engine.current;
    kernel.inCall = false;
    kernel.call.wasDeclined = true;
    if (kernel.call.isPop() && !kernel.call.hasNoSuchSource())
        kernel.rank.messages->streams.declinePop(kernel);
    if (kernel.replay > 0) return;
    kernel.channel = nullptr;
    kernel.direction = kernel.call.isPop() ? Reading : Writing;
    kernel.site = kernel.callSite;
    noteFailedPoll(kernel, nullptr, kernel.direction, kernel.site);
}

} // namespace smi::emulator
