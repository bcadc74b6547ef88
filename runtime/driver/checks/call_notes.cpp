#include "call_notes.hpp"

namespace smi::driver {
namespace {

uint64_t keyOf(const void *pointer) { return reinterpret_cast<uintptr_t>(pointer); }

CallNote noteOf(const emulator::CallRun &run) {
    const emulator::Call &call = run.first.call;
    const auto narrow = [](long value) { return static_cast<int32_t>(value); };
    return {keyOf(run.first.kernel),
            keyOf(call.operation),
            call.peer,
            call.count,
            call.done,
            call.calls,
            run.calls,
            run.kind,
            call.half,
            call.port,
            call.peerRank,
            call.site,
            run.lastSite,
            narrow(call.group.first),
            narrow(call.group.stride),
            narrow(call.group.size),
            call.hasOwnGroup};
}

/// Quicker than memcmp, whose wide loads must wait for the narrow stores that made the note.
bool isSame(const CallNote &a, const CallNote &b) {
    return a.done == b.done && a.made == b.made && a.count == b.count && a.calls == b.calls &&
           a.peer == b.peer && a.peerRank == b.peerRank && a.site == b.site && a.lastSite == b.lastSite &&
           a.kernel == b.kernel && a.operation == b.operation && a.kind == b.kind && a.half == b.half &&
           a.port == b.port && a.first == b.first && a.stride == b.stride && a.size == b.size &&
           a.hasOwnGroup == b.hasOwnGroup;
}

} // namespace

template <class MakeText> void NoteWriter::define(NoteTag tag, uint64_t key, MakeText makeText) {
    if (!defined_.insert({tag, key}).second) return;
    const std::string text = makeText();
    bytes.put(tag);
    bytes.put(TextNote{key, text.size()});
    bytes.append(text.data(), text.size());
}

void NoteWriter::add(const emulator::CallRun &run) {
    // What is wrong with a declined pop, its own rank has seen.
    if (run.kind == emulator::CallRun::PopDeclined) return;
    const CallNote note = noteOf(run);
    const unsigned place = 37u * static_cast<unsigned>(note.site) + 3u * static_cast<unsigned>(note.peer);
    const uint8_t slot = (place + 16u * note.port + note.kind + note.half) % NOTE_SLOTS;
    if (isSame(note, slots_[slot])) return bytes.put(slot);

    const emulator::Kernel &kernel = *run.first.kernel;
    define(NoteTag::KernelName, note.kernel, [&] { return kernel.name(); });
    define(NoteTag::Operation, note.operation, [&] { return run.first.call.operation; });
    for (const emulator::Site site : {note.site, note.lastSite})
        define(NoteTag::Place, site, [&] { return kernel.placeOf(site); });
    bytes.put(NoteTag::Run);
    bytes.put(slot);
    bytes.put(slots_[slot] = note);
    bytes.put(slot);
}

void NoteWriter::addExit(const emulator::Rank &rank, bool mayCallAgain) {
    std::vector<uint64_t> active;
    for (const emulator::Kernel &kernel : rank.kernels)
        if (kernel.isActive() && !kernel.info.is_transport) active.push_back(keyOf(&kernel));
    bytes.put(NoteTag::Exit);
    bytes.put(ExitNote{mayCallAgain, static_cast<uint32_t>(active.size())});
    for (const uint64_t key : active) bytes.put(key);
}

} // namespace smi::driver
