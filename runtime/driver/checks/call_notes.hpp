// A rank's SMI calls as bytes, for the process that compares them with those of the other ranks.
#pragma once

#include "../cables/socket.hpp"
#include "core/engine/rank.hpp"

#include <array>
#include <set>

namespace smi::driver {

/// A run of calls. Its pointers and sites only stand for texts, which the notes before it have given.
struct CallNote {
    uint64_t kernel, operation;
    int64_t peer, count, done, calls, made;
    int32_t kind, half, port, peerRank, site, lastSite, first, stride, size, hasOwnGroup;
};

/// Both sides remember this many recent runs, so that a repeated one, as in a loop of short messages, is one
/// byte: the number of its slot.
constexpr uint8_t NOTE_SLOTS = 128;

/// Any other note begins with one of these.
enum class NoteTag : uint8_t {
    Run = NOTE_SLOTS, ///< a slot, and the CallNote that fills it from now on
    KernelName,       ///< this and the next two: a TextNote, and its text
    Operation,
    Place,
    Exit, ///< an ExitNote, and the kernels that are still active
};

struct TextNote {
    uint64_t key, length;
};

/// The host has exited normally.
struct ExitNote {
    uint32_t mayCallAgain, activeKernels;
};

class NoteWriter {
public:
    void add(const emulator::CallRun &run);
    void addExit(const emulator::Rank &rank, bool mayCallAgain);

    ByteQueue bytes;

private:
    template <class MakeText> void define(NoteTag tag, uint64_t key, MakeText makeText);

    std::array<CallNote, NOTE_SLOTS> slots_ = {};
    std::set<std::pair<NoteTag, uint64_t>> defined_;
};

} // namespace smi::driver
