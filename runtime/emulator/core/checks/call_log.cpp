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
    const std::size_t number = indexOf(call) < ends.size() ? ends[indexOf(call)].lastRun : 0;
    CallRun *run = number > cleared ? &logged[number - cleared - 1] : nullptr;
    return run && run->first.call.peerRank == call.peerRank ? run : nullptr;
}

__attribute__((noinline)) void CallLog::append(CallRun::Kind kind, const Kernel &kernel, Cycle now) {
    const Call &call = kernel.call;
    logged.push_back({kind, {&kernel, call}, now, 1, call.site});
    if (ends.size() <= indexOf(call)) ends.resize(indexOf(call) + 1);
    End &end = ends[indexOf(call)];
    end.lastRun = cleared + logged.size();
    if (kind == CallRun::Made) end.lastPeer = call.peerRank;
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
    cleared += logged.size();
    logged.clear();
}

} // namespace smi::emulator
