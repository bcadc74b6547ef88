// One compute unit of one kernel on one rank: a coroutine.
#pragma once
#include "channel.hpp"
#include "context.hpp"
#include "core/profile/stall_statistics.hpp"
#include "memory_bus.hpp"
#include "local_memory.hpp"
#include "polls.hpp"
#include "random.hpp"
#include "repetition.hpp"
#include "work_group.hpp"
#include <set>

namespace smi::emulator {

struct Schedule;

// What a launch passes for one parameter.
struct Argument {
    std::vector<char> value; // for SMI_PARAMETER_VALUE
    void *memory = nullptr;  // for a pointer; for __local, give only the size
    std::size_t memoryBytes = 0;
};

struct Kernel {
    enum class State : char {
        Unstarted,
        Ready,   // running, or due in this cycle or the next
        Delayed, // by a random stall
        Blocked, // in a channel call
        Parked,  // in a polling loop that has come to repeat itself
        Returned,
        Faulted,
    };

    Kernel(Rank &rank, const SmiKernelInfo &info, int unit);

    // "name", or "name[1][0]" for one of several compute units.
    std::string name() const;
    // "app.cl:12: ", or nothing.
    std::string placeOf(Site site) const;
    int computeId(int dimension) const;
    bool isActive() const { return state != State::Unstarted && state != State::Returned; }
    bool isWaiting() const { return state == State::Blocked || state == State::Parked || polled; }
    bool waitsInCall() const { return inCall || (polled && !channel); }
    bool popsFromNobody() const { return waitsInCall() && call.hasNoSuchSource(); }
    // The user's line that it last passed or waits at.
    Site userSite() const { return waitsInCall() ? call.site : site; }

    Context context;
    Schedule &schedule; // its rank's
    Channel *const *channels;
    Kernel *nextInQueue = nullptr;
    State state = State::Unstarted;
    bool iterationOpen = false; // no cycle has passed since a loop's iteration began
    bool progressed = false;    // in this cycle it moved a value, printed or made an SMI call
    bool polling = false;       // in this cycle a call that does not block has failed
    bool polled = false;        // its last cycle had such a failure and no progress
    bool wasRefused = false;    // a write has failed since its last cycle with progress
    bool isAtRest = false;      // it says so of this cycle: see <smi/device/probe.h>
    bool watchesMemory = false; // global memory is part of its state, so it is never parked
    bool inCall = false;
    bool isAwaited = false;
    Direction direction = Reading; // of the call that blocked or failed last
    Site site = noSite;
    Channel *channel = nullptr; // null if that call was an SMI call
    Cycle wakeAt = never;       // the first cycle in which a failed call may succeed
    Cycle replay = 0;           // iterations to run with every call failing, to regain its place in a period
    Cycle idleCycles = 0;
    Cycle snapshotAt = 0; // in idle cycles
    Cycle period = 1;
    Cycle asleepSince = 0;
    Cycle failuresThisCycle = 0;
    Stalls stalls;
    StallStretch stretch;
    Cycle stalledCycles[stallCauses] = {};
    Snapshot snapshot;
    Stack stack;

    Call call;
    Site callSite = noSite;                                // of the SMI call about to be made
    mutable std::set<std::pair<Site, std::string>> warned; // by code
    Polls polls;
    std::vector<Tally> tallies;
    Cycle startedAt = 0;
    Cycle returnedAt = 0;
    std::vector<SiteStalls> stallsBySite;
    Timeline stallTimelines[stallCauses];
    MemoryBus::Debt memoryDebt = 0;
    std::uint64_t memoryBytes = 0;

    Rank &rank;
    const SmiKernelInfo &info;
    int unit;
    std::vector<Argument> arguments;
    Range range;
    const WorkItem *workItem = nullptr; // the one that is running; null in a task
    std::unique_ptr<WorkGroup> workGroup;
    LocalMemory localMemory;
};

// One line on where a kernel stands: "app.cl:12: waits in pop on port 0 from rank 3, 5 of 10 elements done".
std::string describe(const Kernel &kernel);

} // namespace smi::emulator
