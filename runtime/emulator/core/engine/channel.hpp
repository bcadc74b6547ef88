// A FIFO between two kernels. A cable is one with a longer latency and a slower pace.
// A kernel latency of N puts N - 1 stages in front of each, which here are further slots.
//
// What a call finds in one cycle was settled in earlier cycles, so the order of kernels within a cycle
// cannot matter. The one exception keeps that property: a blocking write waits for the cycle's read.
#pragma once
#include "program.hpp"
#include "random.hpp"
#include <memory>

namespace smi::emulator {

struct Kernel;
struct Rank;

struct Channel {
    Channel(Rank &rank, const SmiChannelInfo &info, int index);

    // Only before the first value is written.
    void setCapacity(std::size_t values);
    // "name[2][0]"
    std::string name() const;
    // A cable is its sender's channel, but its receiver knows it by another declaration.
    const Channel &seenBy(const Kernel &kernel) const {
        return cable && reader == &kernel ? *cable->receivingEnd : *this;
    }
    bool isFull() const { return count == capacity; }

    // Each returns the slot that the caller must copy at once. The machine's calls check and wake.
    void *put(Cycle now);
    const void *take(Cycle now);

    void closeStatistics(Cycle end);

    Cycle readableAt = never;
    Cycle writableAt = 0; // for a write that does not block
    Kernel *reader = nullptr;
    Kernel *writer = nullptr;
    std::size_t bytes;
    std::size_t count = 0;
    std::size_t capacity;
    std::size_t head = 0;
    Cycle nextWriteAt = 0;
    Cycle lastReadAt = never;
    Cycle latency; // of its writer's pipeline
    // For a full slot, when its value arrives; for an empty one of a cable, when the sender learns of that.
    // A plain channel with a latency of one keeps none.
    std::vector<Cycle> dueAt;

    struct Free {
        void operator()(char *memory) const;
    };
    std::unique_ptr<char, Free> slots;

    struct Cable {
        Cycle latency;
        Cycle interval;
        Stalls stalls;
        const Channel *receivingEnd;
        Cycle paceAllowsAt = 0;
        Timeline packets = {};
    };
    std::unique_ptr<Cable> cable;

    struct Statistics {
        Cycle values = 0;
        Cycle peak = 0;
        // Both are sums of (end - start), which lack the ends of what is still open.
        Cycle valueCycles = 0;
        Cycle fullCycles = 0;
    } statistics;

    Rank &rank;
    const SmiChannelInfo &info;
    int index; // within its array

private:
    void *putOnCable(Cycle now);
    const void *takeFromCable(Cycle now);
};

} // namespace smi::emulator
