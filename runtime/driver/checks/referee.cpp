#include "referee.hpp"

#include "../settings.hpp"

#include <stdexcept>

namespace smi::driver {

Referee::Referee(const emulator::Rank &own, const std::vector<int> &ranks) {
    for (const int rank : ranks) witnesses_.try_emplace(rank, own, rank);
}

void Referee::take(int rank, const char *notes, size_t bytes) {
    witnesses_.at(rank).notes.append(notes, bytes);
}

void Referee::readText(Witness &witness, NoteTag tag) {
    const auto [key, length] = witness.notes.take<TextNote>();
    const char *text = texts_.emplace_back(witness.notes.data(), length).c_str();
    witness.notes.drop(length);
    if (tag == NoteTag::Operation) witness.operations[key] = text;
    if (tag == NoteTag::Place) witness.sites[key] = static_cast<emulator::Site>(texts_.size() - 1);
    if (tag != NoteTag::KernelName) return;
    kernelInfos_.emplace_back().name = text;
    witness.kernels[key] = &witness.rank.kernels.emplace_back(witness.rank, kernelInfos_.back(), 0);
}

void Referee::readRun(Witness &witness) {
    auto &[run, source] = witness.slots[witness.notes.take<uint8_t>()];
    const auto note = witness.notes.take<CallNote>();
    run.kind = static_cast<emulator::CallRun::Kind>(note.kind);
    run.calls = note.made;
    run.lastSite = witness.sites.at(note.lastSite);
    run.first.kernel = witness.kernels.at(note.kernel);
    emulator::Call &call = run.first.call;
    call.operation = witness.operations.at(note.operation);
    call.half = note.half;
    call.port = note.port;
    call.peer = note.peer;
    call.count = note.count;
    call.done = note.done;
    call.calls = note.calls;
    call.site = witness.sites.at(note.site);
    call.peerRank = note.peerRank;
    call.group = {note.first, note.stride, note.size};
    call.hasOwnGroup = note.hasOwnGroup;
    const int self = witness.rank.number;
    const bool takesElements = run.kind == emulator::CallRun::Made && call.isPop() && call.peerRank != self;
    source = takesElements ? &messages_.streams.all[{call.peerRank, self, call.port}] : nullptr;
}

void Referee::readExit(Witness &witness) {
    using State = emulator::Kernel::State;
    const auto [mayCallAgain, activeKernels] = witness.notes.take<ExitNote>();
    witness.hasExited = true;
    witness.mayCallAgain = mayCallAgain;
    for (emulator::Kernel &kernel : witness.rank.kernels) kernel.state = State::Returned;
    for (uint32_t i = 0; i < activeKernels; i++) {
        const auto known = witness.kernels.find(witness.notes.take<uint64_t>());
        if (known != witness.kernels.end()) known->second->state = State::Ready;
    }
}

/// False if there is no note, or it must wait.
bool Referee::checkNext(Witness &witness) {
    uint8_t first;
    if (!witness.notes.peek(first)) return false;
    if (first < NOTE_SLOTS) {
        const auto &[run, source] = witness.slots[first];
        // The checks expect an element to be pushed before it is popped, but notes travel at their own pace.
        if (source && source->receiver.elements + run.calls > source->sender.elements) return false;
        witness.notes.drop(1);
        messages_.follow(run);
        return true;
    }
    const auto tag = witness.notes.take<NoteTag>();
    if (tag == NoteTag::Run)
        readRun(witness);
    else if (tag == NoteTag::Exit)
        readExit(witness);
    else
        readText(witness, tag);
    return true;
}

void Referee::check() {
    try {
        for (bool hasAdvanced = true; std::exchange(hasAdvanced, false);) {
            // In turns, so that few messages are open at one end and not yet at the other.
            for (auto &[rank, witness] : witnesses_)
                for (int turn = 0; turn < 64 && checkNext(witness); turn++) hasAdvanced = true;
        }
    } catch (const emulator::Fault &fault) {
        printWarnings(false);
        throw std::runtime_error(describe(fault));
    }
    printWarnings(false);
}

void Referee::checkLeftovers() {
    bool mayCallAgain = false;
    for (const auto &[rank, witness] : witnesses_) {
        if (!witness.hasExited || witness.notes.size() > 0) return;
        mayCallAgain |= witness.mayCallAgain;
    }
    if (std::exchange(hasCheckedLeftovers_, true)) return;
    messages_.warnOfLeftovers(mayCallAgain);
    printWarnings(true);
}

std::string Referee::describe(const emulator::Fault &fault) const {
    std::string text = emulator::describe(fault, [&](auto &, emulator::Site site) { return texts_[site]; });
    text.pop_back();
    return text;
}

void Referee::printWarnings(bool isAtEnd) {
    for (auto &[number, witness] : witnesses_) {
        // Any other needs only one rank's calls, and that rank has printed it.
        for (const emulator::Fault &warning : std::exchange(witness.rank.warnings, {}))
            if (isAtEnd || warning.code == "count-mismatch") say("warning: " + describe(warning));
    }
}

} // namespace smi::driver
