// Runs work-items that must be under way together, since they meet at barriers or share a channel in a loop.
//
// Groups run one after another. Within one, the work-items take turns in the order of their ids, and a turn
// lasts until a barrier, or the end of an iteration of such a loop. That is the order in which Intel's guide
// has them reach a channel.
//
// They all use the kernel's one stack. Between turns a conductor, which has a stack of its own, sets the part
// in use aside and puts back that of the next. So a work-item costs only the bytes that it really has.
#pragma once
#include "context.hpp"
#include "program.hpp"
#include "range.hpp"
#include "repetition.hpp"

namespace smi::emulator {

class WorkGroup {
public:
    explicit WorkGroup(Kernel &kernel) : kernel(kernel) {}

    // Runs each group of the kernel's range, then ends the kernel.
    [[noreturn]] void run(Program::Entry entry, void *const *values);
    bool isRunning() const { return !members.empty(); }

    // For the work-item whose turn it is.
    void waitAtBarrier(Site site);
    void passTurn();

    template <class Visit> void forEachStackSetAside(Visit visit) const {
        for (const Member &member : members) visit(member.stack.data(), member.stack.size());
    }

private:
    enum class State : char { Unstarted, Ready, AtBarrier, Returned };

    struct Member {
        State state = State::Unstarted;
        Context context;
        std::vector<char> stack;
        std::vector<Tally> tallies;
    };

    [[noreturn]] void conduct();
    void runGroup();
    void giveTurn(Member &member);
    [[noreturn]] void runWorkItem();
    void endTurn(State state);
    WorkItem firstIn(State state) const;
    [[noreturn]] void diverge(Site site, const WorkItem &reaching, const WorkItem &other, Site othersSite);

    Kernel &kernel;
    Program::Entry entry = nullptr;
    std::vector<void *> values;
    Stack conductorsStack;
    Context conductor;

    std::vector<Member> members;
    Member *current = nullptr;
    WorkItem currentIds = {};
    std::size_t waiting = 0;
    std::size_t returned = 0;
    Site barrier = noSite; // where those that wait are
};

} // namespace smi::emulator
