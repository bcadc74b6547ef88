// Joins a channel that one rank writes to one that another reads. The two share a ring of slots, but each
// counts for itself and hears of the other only between windows. That is soon enough, since neither a value
// nor word of a free slot crosses in less than the cable's latency.
#pragma once
#include "channel.hpp"
#include "random.hpp"

namespace smi::emulator {

struct Cable {
    Cable(Channel &output, Channel &input, Cycle latency, Cycle interval, const Stalls &stalls);

    // Each is for its own end's thread, and stands in for Channel's call of that name.
    void *put(Cycle now);
    const void *take(Cycle now);

    // Between windows: tells each end what the other has done.
    void exchange();
    void closeStatistics(Cycle end);

    Channel &output;
    Channel &input;
    const Cycle latency;
    const Cycle interval;
    // For a full slot, when its value arrives; for an empty one, when the sender learns of that.
    std::vector<Cycle> dueAt;

    // The sender's. Each end has a cache line of its own.
    alignas(64) std::size_t sentInWindow = 0;
    Cycle paceAllowsAt = 0;
    Stalls stalls;
    Timeline packets;

    alignas(64) std::size_t takenInWindow = 0;
};

} // namespace smi::emulator
