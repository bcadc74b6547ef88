#include "call_log.hpp"
#include "core/engine/kernel.hpp"

namespace smi::emulator {

Message CallRun::last() const {
    Message message = first;
    message.call.done += calls;
    message.call.site = lastSite;
    return message;
}

inline CallRun *CallLog::runLike(const Call &call) {
    CallRun *run = call.portEnd < ends.size() ? ends[call.portEnd].lastRun : nullptr;
    return run && run->first.call.peerRank == call.peerRank ? run : nullptr;
}

__attribute__((noinline)) void CallLog::append(CallRun::Kind kind, const Kernel &kernel, Cycle now) {
    const Call &call = kernel.call;
    const bool mustMove = logged.size() == logged.capacity();
    logged.push_back({kind, {&kernel, call}, now, 1, call.site});
    if (ends.size() <= call.portEnd) ends.resize(call.portEnd + 1);
    for (std::size_t i = mustMove ? 0 : logged.size() - 1; i < logged.size(); i++)
        ends[logged[i].first.call.portEnd].lastRun = &logged[i];
    if (kind == CallRun::Made) ends[call.portEnd].lastPeer = call.peerRank;
}

void CallLog::beginPop(const Kernel &kernel, Cycle now) {
    if (!runLike(kernel.call)) append(CallRun::PopBegun, kernel, now);
}

void CallLog::declinePop(const Kernel &kernel, Cycle now) {
    CallRun *run = runLike(kernel.call);
    if (!run || run->kind != CallRun::PopDeclined) return append(CallRun::PopDeclined, kernel, now);
    run->first = {&kernel, kernel.call};
}

void CallLog::count(const Kernel &kernel, Cycle now) {
    const Call &call = kernel.call;
    CallRun *run = runLike(call);
    const bool continues = run && run->kind == CallRun::Made && run->first.kernel == &kernel &&
                           call.done == run->first.call.done + run->calls &&
                           call.calls == run->first.call.calls;
    if (!continues) return append(CallRun::Made, kernel, now);
    run->calls++;
    run->lastSite = call.site;
}

void CallLog::clear() {
    for (const CallRun &run : logged) ends[run.first.call.portEnd].lastRun = nullptr;
    logged.clear();
}

} // namespace smi::emulator
