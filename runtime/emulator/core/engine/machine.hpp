// The emulator: ranks of kernels and channels on one clock.
//
// One thread at a time may use a Machine, which starts helpers of its own. Programs call back into the core
// through the smi_emulator_* symbols, which the executable or library that holds it must export.
#pragma once
#include "cable.hpp"
#include "core/checks/messages.hpp"
#include "rank.hpp"
#include "workers.hpp"

namespace smi::emulator {

enum class Stop {
    Limit,    // the cycles are used up
    Returned, // a kernel has returned: see Kernel::state
    Idle,     // nothing can move until a launch, inject, extract or change to global memory
    Fault,    // see faults(); the machine runs no further
};

class Machine {
public:
    explicit Machine(const Settings &settings);

    // Starts the rank's autorun kernels. The program must outlive the machine.
    Rank &addRank(const Program &program, int number);
    // For ranks of several jobs, which cannot be cross-checked.
    Rank &addRank(const Program &program, int number, int jobSize);
    // Between runs, on a rank that is neither connected nor cross-checked, once its warnings are taken: ends
    // its kernels and frees them and its channels, as loading another image does.
    void wipeRank(Rank &rank);
    // Makes a wiped rank as addRank left it.
    void restoreRank(Rank &rank);
    // Joins an io channel that one rank writes to one that a rank reads, before the first run.
    void connect(Channel &output, Channel &input, Cycle latency, Cycle interval);

    // Starts a kernel that is not active, with an argument for each parameter. Throws std::runtime_error.
    // A run stops in the very cycle in which the last awaited kernel returns, and soon after any other.
    void launch(Kernel &kernel, std::vector<Argument> arguments, bool isAwaited = false,
                const Range &range = {});

    // The outside's end of an io channel, for use between runs: one value, or false if full or empty.
    // Raise the channel's capacity first, to move many values a run.
    bool inject(Channel &input, const void *value);
    bool extract(Channel &output, void *value);
    // Once a run has stopped as Idle: adds room to a channel that has no cable. Throws std::runtime_error.
    void deepen(Channel &channel, std::size_t extra);

    // Runs at most the given number of cycles. A crash in a kernel becomes a fault: the first run installs
    // signal handlers, which pass on any signal that did not come from a kernel.
    Stop run(Cycle cycles);

    // The next cycle to run, and the last in which a kernel did anything that lasts.
    Cycle now() const { return clock; }
    Cycle lastProgress() const { return latestProgress; }
    std::deque<Rank> &ranks() { return allRanks; }
    const std::vector<Fault> &faults() const { return allFaults; }
    // Misuse that stops nothing, since this was last called.
    std::vector<Fault> takeWarnings();
    // Of the ranks that are cross-checked.
    const Messages &messages() const { return *allMessages; }
    // How long it has spent running ranks, which is what threads can share.
    Workers::Clock::duration sharedTime() const { return workers.sharedTime(); }

    // At the good end of a whole job: warns of messages that were left unfinished or unread.
    void warnOfLeftovers();
    // Counts the stalls that are still going on, up to the given cycle.
    void closeStatistics(Cycle end);

private:
    // windows.cpp
    struct Survey {
        Cycle nextEvent = never;
        bool someReturned = false;
    };
    Survey surveyRanks();
    bool isStill(bool hasRun);
    Cycle runWindow(Cycle end);
    void advanceRanks(const std::vector<Rank *> &due, Cycle end);

    // All of this changes only between windows.
    const Settings settings;
    std::deque<Rank> allRanks;
    std::deque<Cable> cables;
    std::shared_ptr<Messages> allMessages;
    std::vector<Fault> allFaults;
    Cycle clock = 0;
    Cycle latestProgress = 0;
    Cycle quietSince = 0; // no rank has moved anything since, and no cable has anything under way
    Cycle windowCycles;
    bool someAwaited = false; // never in a driver, whose host may wait for any kernel
    std::vector<Rank *> due;
    Workers workers;
};

} // namespace smi::emulator
