#include "sequels.hpp"
#include "frames.hpp"
#include "outcome.hpp"
#include <algorithm>
#include <map>
#include <sys/time.h>

namespace smi::emulator {
namespace {

// All sequels together stop at either limit. Both count modelled work, so every run stops at the same cycle.
constexpr Cycle mostRankCycles = 1 << 24;
constexpr Cycle mostTransfers = 1 << 22;
// A circuit's own transfers cannot be seen, and its cycles are dear.
constexpr Cycle transfersOfCircuit = 64;
constexpr Cycle cyclesBetweenSamples = 256;

// A kernel that is let go may never finish its cycle. The signal then ends this process.
void limitProcessorTime() {
    constexpr int seconds = 60;
    const itimerval once = {{0, 0}, {seconds, 0}};
    setitimer(ITIMER_VIRTUAL, &once, nullptr);
}

// How far the pushes on a port of one rank get ahead of their pops.
class Leads {
public:
    // Any push since the last sample may have come before any pop, so this errs only upward.
    void sample(const Streams &streams) {
        std::map<Sender, Counts> now;
        for (const auto &[ends, stream] : streams.all) {
            Counts &counts = now[{std::get<0>(ends), std::get<2>(ends)}];
            counts.pushes += stream.sender.elements;
            counts.pops += stream.receiver.elements;
        }
        for (const auto &[sender, counts] : now) {
            long &longest = longestByPort[sender.second];
            longest = std::max(longest, counts.pushes - (hasSampled ? last[sender] : counts).pops);
        }
        last = std::move(now);
        hasSampled = true;
    }

    Json describe() const {
        return array(longestByPort, [](const auto &entry) {
            return object({{"port", entry.first}, {"elements", entry.second}});
        });
    }

private:
    using Sender = std::pair<int, int>; // a rank and a port
    struct Counts {
        long pushes = 0;
        long pops = 0;
    };
    std::map<Sender, Counts> last;
    std::map<int, long> longestByPort;
    bool hasSampled = false;
};

class Sequels {
public:
    explicit Sequels(Job &job) : job(job), machine(*job.machine), transfersBefore(transfers()) {
        leads.sample(machine.messages().streams);
    }

    // Runs to the next ending, and gives its status.
    const char *run(const std::atomic<bool> &interrupted) {
        const auto hasReturned = [](const Kernel *kernel) { return !kernel->isActive(); };
        while (!std::all_of(job.awaited.begin(), job.awaited.end(), hasReturned)) {
            if (interrupted) return "interrupted";
            if (rankCycles > mostRankCycles || transfers() - transfersBefore > mostTransfers)
                return "timeout";
            const Cycle start = machine.now();
            const Stop stop = machine.run(cyclesBetweenSamples);
            for (const Rank &rank : machine.ranks()) rankCycles += std::max(rank.schedule.now, start) - start;
            leads.sample(machine.messages().streams);
            if (stop == Stop::Fault) return "fault";
            if (stop == Stop::Idle) return "deadlock";
        }
        return "ok";
    }

    Leads leads;

private:
    // Counts reads, so that filling a deepened FIFO is free.
    Cycle transfers() const {
        Cycle total = 0;
        for (const Rank &rank : machine.ranks()) {
            const Cycle weight = rank.schedule.circuit ? transfersOfCircuit : 1;
            for (const Channel *channel : rank.channels) {
                if (!channel->cable) total += weight * (channel->statistics.values - channel->count);
            }
        }
        return total;
    }

    Job &job;
    Machine &machine;
    const Cycle transfersBefore;
    Cycle rankCycles = 0;
};

// A request is text: a count of channels, and for each its rank, its number and the depth to add.
bool deepenAsAsked(Machine &machine) {
    std::size_t count, rank, channel, extra;
    if (std::scanf("%zu", &count) != 1) return false;
    for (; count > 0; count--) {
        if (std::scanf("%zu %zu %zu", &rank, &channel, &extra) != 3) return false;
        machine.deepen(machine.ranks().at(rank).ownChannels.at(channel), extra);
    }
    return true;
}

} // namespace

void runSequels(Job &job, const std::atomic<bool> &interrupted) {
    if (!deepenAsAsked(*job.machine)) return;
    limitProcessorTime();
    Sequels sequels(job);
    do {
        const char *status = sequels.run(interrupted);
        sendFrame(Frame::Outcome, describeSequel(job, status, sequels.leads.describe()).text);
        std::fflush(stdout);
    } while (deepenAsAsked(*job.machine));
}

} // namespace smi::emulator
