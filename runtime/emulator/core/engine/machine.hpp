// The emulator: ranks of kernels and channels on one clock.
//
// A process has one Machine, used by one thread at a time. Programs call back into it through the
// smi_emulator_* symbols, which the executable or library that holds the core must export.
#pragma once
#include "core/checks/collectives.hpp"
#include "kernel.hpp"
#include "schedule.hpp"
#include "core/checks/streams.hpp"
#include <deque>

namespace smi::emulator {

struct Settings {
    int ranks = 0;           // of the whole job, for checking peers and roots; 0 if unknown
    bool crossChecks = true; // compares the ends of each message, for which it must hold every rank
    Cycle kernelLatency = 1; // from a kernel's write until the value can be read
    bool seeded = false;
    std::uint64_t seed = 0;
    bool timelines = false;
    std::size_t stackBytes = (addressesAreScarce() ? 16 : 256) << 20; // for each of the user's kernels

    // Neither changes any result; tests hold that.
    bool shortcuts = true; // parking, and windows of more than a cycle
    bool reverseOrder = false;

    // Receives the text of each printf. The default writes it to standard output, tagged by rank.
    void (*print)(const Kernel &, const char *text, std::size_t length) = nullptr;
};

struct Fault {
    struct Note {
        const Kernel *kernel;
        Site site;
        std::string message;
    };
    std::string code;
    const Kernel *kernel;
    Site site;
    std::string message;
    std::string cure;
    std::vector<Note> notes = {};
    const void *address = nullptr;     // of a bad access
    const void *instruction = nullptr; // of a crash
    int foreignPort = -1;              // of a wrong communicator that may cause a deadlock
};

// "app.cl:12: rank 3, kernel app: message", then a line for each note and one for the cure.
std::string describe(const Fault &fault);

// What the SMI calls of some ranks have done.
struct Messages {
    Streams streams;
    Collectives collectives;
};

struct Rank {
    Rank(const Program &program, int number, int jobSize)
        : program(program), number(number), jobSize(jobSize) {}

    // Null if there is none. A kernel with several compute units gives the first.
    Kernel *kernel(const std::string &name);
    Channel *io(const std::string &name);

    const Program &program;
    int number;
    int jobSize;                        // 0 if unknown
    std::shared_ptr<Messages> messages; // its own, unless the machine cross-checks
    Schedule schedule;
    std::deque<Kernel> kernels;
    std::deque<Channel> ownChannels;
    std::vector<Channel *> channels; // by number; the receiving end of a cable is the sender's channel
};

enum class Stop {
    Limit,    // the cycles are used up
    Returned, // a kernel has returned: see Kernel::state
    Idle,     // nothing can move until a launch, inject, extract or change to global memory
    Fault,    // see faults(); the machine runs no further
};

class Machine {
public:
    explicit Machine(const Settings &settings);
    ~Machine();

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
    void launch(Kernel &kernel, std::vector<Argument> arguments, bool isAwaited = false);

    // The outside's end of an io channel, for use between runs: one value, or false if full or empty.
    // Raise the channel's capacity first, to move many values a run.
    bool inject(Channel &input, const void *value);
    bool extract(Channel &output, void *value);

    // Runs at most the given number of cycles. A crash in a kernel becomes a fault: the first run installs
    // signal handlers, which pass on any signal that did not come from a kernel.
    Stop run(Cycle cycles);

    // The next cycle to run, and the last in which a kernel did anything that lasts.
    Cycle now() const;
    Cycle lastProgress() const;
    std::deque<Rank> &ranks();
    const std::vector<Fault> &faults() const;
    // Misuse that stops nothing, since this was last called.
    std::vector<Fault> takeWarnings();
    // Of the ranks that are cross-checked.
    const Messages &messages() const;

    // At the good end of a whole job: warns of messages that were left unfinished or unread.
    void warnOfLeftovers();
    // Counts the stalls that are still going on, up to the given cycle.
    void closeStatistics(Cycle end);
};

} // namespace smi::emulator
