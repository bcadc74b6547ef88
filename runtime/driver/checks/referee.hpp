// Gives the notes of all ranks to the checks of `smi run`, which compare the ends of each message.
#pragma once

#include "call_notes.hpp"
#include "core/checks/messages.hpp"

#include <map>

namespace smi::driver {

class Referee {
public:
    /// `own` is the rank of this process.
    Referee(const emulator::Rank &own, const std::vector<int> &ranks);

    /// Takes whole notes of a rank.
    void take(int rank, const char *notes, size_t bytes);

    /// Checks all that it can, and prints any warning. Throws std::runtime_error with the text of a fault.
    void check();

    /// Once every host has exited: warns of messages that were left unfinished or unread.
    void checkLeftovers();

private:
    /// A rank as its notes show it. Its kernels only have names: none runs.
    struct Witness {
        Witness(const emulator::Rank &own, int number)
            : rank(own.settings, own.program, number, own.jobSize) {}

        struct Slot {
            emulator::CallRun run;
            const emulator::Streams::Stream *source; ///< of elements that it pops from another rank
        };
        emulator::Rank rank;
        ByteQueue notes;
        std::array<Slot, NOTE_SLOTS> slots = {};
        std::map<uint64_t, emulator::Kernel *> kernels;
        std::map<uint64_t, const char *> operations;
        std::map<uint64_t, emulator::Site> sites;
        bool hasExited = false;
        bool mayCallAgain = false;
    };

    bool checkNext(Witness &witness);
    void readRun(Witness &witness);
    void readText(Witness &witness, NoteTag tag);
    void readExit(Witness &witness);
    std::string describe(const emulator::Fault &fault) const;
    void printWarnings(bool isAtEnd);

    std::map<int, Witness> witnesses_;
    std::deque<std::string> texts_; ///< a site is an index here
    std::deque<SmiKernelInfo> kernelInfos_;
    emulator::Messages messages_{true};
    bool hasCheckedLeftovers_ = false;
};

} // namespace smi::driver
