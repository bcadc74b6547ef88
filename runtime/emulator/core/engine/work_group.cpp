#include "work_group.hpp"
#include "or_fault.hpp"
#include <cstring>

namespace smi::emulator {
namespace {

constexpr std::size_t conductorsStackBytes = 4 << 20;

// Portable contexts are suspended in calls whose frames lie a little below the stack pointer that they note.
#ifdef SMI_PORTABLE_CONTEXTS
constexpr std::size_t bytesBelowStackPointer = 512;
#else
constexpr std::size_t bytesBelowStackPointer = 0;
#endif

WorkGroup &runningGroup() { return *runningKernel().workGroup; }

} // namespace

void WorkGroup::run(Program::Entry kernelsEntry, void *const *kernelsValues) {
    entry = kernelsEntry;
    values.assign(kernelsValues, kernelsValues + kernel.info.parameter_count);
    // The stack alone no longer tells whether the kernel repeats itself.
    kernel.watchesMemory = true;
    orFault(kernel, [&] {
        if (!conductorsStack.top) conductorsStack.reserve(conductorsStackBytes, false);
        members.resize(volume(kernel.range.local));
    });
    conductor.prepare(conductorsStack, [] { runningGroup().conduct(); });
    smi_switch_context([] { return &runningGroup().conductor; });
    __builtin_unreachable();
}

void WorkGroup::conduct() {
    const Extent groups = kernel.range.groups();
    currentIds = {};
    orFault(kernel, [&] {
        do runGroup();
        while (stepThrough(currentIds.group, groups));
    });
    members = std::vector<Member>();
    kernel.workItem = nullptr;
    leave(Kernel::State::Returned);
}

void WorkGroup::runGroup() {
    for (Member &member : members) member.state = State::Unstarted;
    waiting = returned = 0;
    while (returned < members.size()) {
        const bool haveAllArrived = waiting == members.size();
        if (haveAllArrived) waiting = 0;
        for (Member &member : members) {
            if (haveAllArrived || member.state <= State::Ready) giveTurn(member);
            stepThrough(currentIds.local, kernel.range.local);
        }
    }
}

void WorkGroup::giveTurn(Member &member) {
    char *const top = kernel.stack.top;
    kernel.context = member.context;
    if (member.state == State::Unstarted) {
        kernel.context.prepare(kernel.stack, [] { runningGroup().runWorkItem(); });
    } else {
        std::memcpy(top - member.stack.size(), member.stack.data(), member.stack.size());
    }
    current = &member;
    kernel.tallies.swap(member.tallies);
    smi_switch_context([] { return &runningKernel().context; });
    kernel.tallies.swap(member.tallies);
    member.context = kernel.context;
    if (member.state == State::Returned) return;
    member.stack.assign(kernel.context.stackPointer - bytesBelowStackPointer, top);
}

void WorkGroup::runWorkItem() {
    // Every work-item has this at the same address.
    const WorkItem ids = currentIds;
    kernel.workItem = &ids;
    smi_emulator_begin_iteration(kernel.info.site);
    entry(values.data());
    if (waiting > 0) diverge(barrier, firstIn(State::AtBarrier), ids, noSite);
    returned++;
    endTurn(State::Returned);
    __builtin_unreachable();
}

// The work-item or iteration that has begun takes its cycle now, so a barrier adds none.
void WorkGroup::endTurn(State state) {
    if (kernel.iterationOpen) smi_emulator_end_iteration();
    current->state = state;
    smi_switch_context([] { return &runningGroup().conductor; });
}

void WorkGroup::waitAtBarrier(Site site) {
    if (returned > 0) diverge(site, currentIds, firstIn(State::Returned), noSite);
    if (waiting > 0 && site != barrier) diverge(barrier, firstIn(State::AtBarrier), currentIds, site);
    waiting++;
    kernel.site = barrier = site;
    endTurn(State::AtBarrier);
}

void WorkGroup::passTurn() { endTurn(State::Ready); }

WorkItem WorkGroup::firstIn(State state) const {
    WorkItem item = {currentIds.group, {}};
    for (std::size_t i = 0; members[i].state != state; i++) stepThrough(item.local, kernel.range.local);
    return item;
}

void WorkGroup::diverge(Site site, const WorkItem &reaching, const WorkItem &other, Site othersSite) {
    const std::string others = describe(kernel.range, other);
    Fault fault = {"divergent-barrier", &kernel, site,
                   describe(kernel.range, reaching) + " waits here for its whole work-group, but " + others +
                       (othersSite == noSite ? " returns instead" : " waits elsewhere"),
                   "let all the work-items of a group reach each barrier or asynchronous copy equally often: "
                   "move it out of the condition, and do not return before it"};
    if (othersSite != noSite) fault.notes.push_back({&kernel, othersSite, others + " waits here"});
    kernel.workItem = nullptr;
    raise(std::move(fault));
}

// A helper may also be called by a kernel whose work-items run one by one.
SMI_PROGRAM_CALL void smi_emulator_barrier(Site site) {
    WorkGroup *group = runningKernel().workGroup.get();
    if (group && group->isRunning()) group->waitAtBarrier(site);
}

SMI_PROGRAM_CALL void smi_emulator_pass_turn() {
    WorkGroup *group = runningKernel().workGroup.get();
    if (group && group->isRunning()) group->passTurn();
}

} // namespace smi::emulator
