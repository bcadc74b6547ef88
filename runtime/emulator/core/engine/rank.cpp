#include "rank.hpp"
#include "core/checks/messages.hpp"
#include <algorithm>
#include <cstdio>

namespace smi::emulator {
namespace {

void printTagged(const Kernel &kernel, const char *text, std::size_t length) {
    static bool atLineStart = true;
    for (const char *end = text + length; text < end;) {
        const char *newline = std::find(text, end, '\n');
        const char *stop = newline == end ? end : newline + 1;
        if (atLineStart) std::printf("[rank %d] ", kernel.rank.number);
        std::fwrite(text, 1, stop - text, stdout);
        atLineStart = newline != end;
        text = stop;
    }
    std::fflush(stdout);
}

// The rank has run on since the call, so any fault that it has met meanwhile is only a consequence.
void faultInHindsight(Rank &rank, const CallRun &run, const Fault &fault) {
    Kernel &kernel = const_cast<Kernel &>(*run.first.kernel);
    kernel.state = Kernel::State::Faulted;
    kernel.returnedAt = run.beganAt;
    kernel.call = run.first.call;
    kernel.inCall = true;
    kernel.polled = false;
    rank.schedule.hasFaulted = true;
    rank.faults.assign(1, fault);
}

} // namespace

Kernel *Rank::kernel(const std::string &name) {
    for (Kernel &candidate : kernels) {
        if (name == candidate.info.name) return &candidate;
    }
    return nullptr;
}

Channel *Rank::io(const std::string &name) {
    for (const SmiChannelInfo &info : program.channels()) {
        if (name == info.io) return channels[info.first];
    }
    return nullptr;
}

void Rank::report() {
    for (const auto &[kernel, text] : printed)
        (settings.print ? settings.print : printTagged)(*kernel, text.data(), text.size());
    printed.clear();
    for (const CallRun &run : calls.runs()) {
        try {
            messages->follow(run);
        } catch (const Fault &fault) {
            faultInHindsight(*this, run, fault);
            break;
        }
    }
    calls.clear();
}

} // namespace smi::emulator
