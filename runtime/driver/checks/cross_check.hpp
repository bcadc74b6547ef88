// One rank's part in comparing the SMI calls of separate processes.
//
// The lowest rank is the referee. Notes of every call travel to it along a tree of cables, beside the
// packets. They go in batches, since waking a process costs more than checking its calls. So that a host
// hears of a fault before it uses a wrong result, a rank can ask for a roll call: the referee calls down the
// tree, each rank answers behind its notes and those of its subtree, and the referee checks them and gives
// the all-clear.
#pragma once

#include "../cables/network.hpp"
#include "referee.hpp"

#include <functional>

namespace smi::driver {

class CrossCheck {
public:
    /// Listens to the rank's calls from now on.
    CrossCheck(emulator::Rank &rank, Network &network, const Cabling &cabling);
    CrossCheck(const CrossCheck &) = delete;

    /// Passes on what has arrived or is due. Throws std::runtime_error with the text of a fault.
    void advance();

    /// Has `advance` call a function once the calls so far have been checked, or at once if that takes too
    /// long.
    void afterCheck(std::function<void()> report);

    /// For a process that would leave: whether the referee is done with it.
    bool mayLeave();

    /// How soon to advance again if nothing arrives. Empty if there is no need.
    std::optional<Clock::duration> nextAdvance() const;

private:
    enum class Kind : uint16_t { Notes, Ask, Answer, Call, Clear };
    struct Header {
        Kind kind;
        uint16_t rank;
        uint32_t bytes; ///< how many follow
    };
    struct Child {
        Cable *cable;
        bool owesAnswer = false;
    };
    struct Waiter {
        uint64_t question;
        Clock::time_point since;
        std::function<void()> report;
    };

    void sendUp(Header header, const char *notes = nullptr);
    void sendNotes();
    void read(Cable &cable, Child *sender);
    uint64_t ask();
    void call();
    void answerIfReady();
    void clear();
    bool isCleared(uint64_t question) const;
    void releaseWaiters();
    bool anyRank(bool (*isSo)(RankState)) const;

    emulator::Rank &rank_;
    Network &network_;
    Cable *parent_ = nullptr;
    std::vector<Child> children_;
    std::optional<Referee> referee_;
    bool refereeHasWork_ = false;
    bool isRollCallWanted_ = false; ///< of the referee
    bool isCalled_ = false;

    NoteWriter notes_;
    std::optional<Clock::time_point> notesDueAt_;
    bool hasNewCalls_ = false; ///< since its last question

    // This rank's questions are counted. A roll call answers those that were asked before it came.
    uint64_t asked_ = 0, called_ = 0, cleared_ = 0;
    std::deque<Waiter> waiters_;
    Clock::time_point nextQuestionAt_;
    std::optional<Waiter> leaving_;
};

} // namespace smi::driver
