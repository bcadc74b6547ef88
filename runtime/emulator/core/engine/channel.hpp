// A FIFO between two kernels.
// A kernel latency of N puts N - 1 stages in front of each, which here are further slots.
//
// What a call finds in one cycle was settled in earlier cycles, so the order of kernels within a cycle
// cannot matter. The one exception keeps that property: a blocking write waits for the cycle's read.
#pragma once
#include "core/profile/timeline.hpp"
#include "program.hpp"
#include <algorithm>
#include <memory>

namespace smi::emulator {

struct Cable;
struct Kernel;
struct Rank;

struct Channel {
    Channel(Rank &rank, const SmiChannelInfo &info, int index);

    // Only before the first value is written.
    void setCapacity(std::size_t values);
    // "name[2][0]"
    std::string name() const;
    // The channels at which its values enter and leave: itself, unless it is one end of a cable.
    const Channel &entrance() const;
    const Channel &exit() const;
    bool isFull() const { return count == capacity; }
    char *slot(std::size_t number) const { return slots.get() + number * bytes; }
    std::size_t slotAfter(std::size_t number, std::size_t steps) const {
        return number + steps < capacity ? number + steps : number + steps - capacity;
    }

    // Each returns the slot that the caller must copy at once. The machine's calls check and wake.
    void *put(Cycle now);
    const void *take(Cycle now);
    // The same, for one that is plain: it has no cable, and a latency of one.
    void *putPlainly(Cycle now);
    const void *takePlainly(Cycle now);

    void closeStatistics(Cycle end);

    Cycle readableAt = never;
    Cycle writableAt = 0; // for a write that does not block
    Kernel *reader = nullptr;
    Kernel *writer = nullptr;
    // The same two if it is plain, and else null.
    Kernel *plainReader = nullptr;
    Kernel *plainWriter = nullptr;
    bool *isKnownEmpty = nullptr; // set by its reader
    std::size_t bytes;
    std::size_t count = 0;
    std::size_t capacity;
    std::size_t head = 0;
    Cycle nextWriteAt = 0;
    Cycle lastReadAt = never;
    Cycle latency; // of its writer's pipeline
    // When the value in each slot can be read. With a latency of one it keeps none.
    std::vector<Cycle> dueAt;

    struct Free {
        void operator()(char *memory) const;
    };
    std::unique_ptr<char, Free> slots;
    Cable *cable = nullptr;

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
};

inline void *Channel::putPlainly(Cycle now) {
    const std::size_t tail = slotAfter(head, count);
    statistics.values++;
    statistics.valueCycles -= now;
    writableAt = nextWriteAt = now + 1;
    if (count++ == 0) readableAt = now + 1;
    if (isFull()) {
        writableAt = never;
        statistics.fullCycles -= now;
    }
    // A value that leaves in this cycle counts as present, whether its reader has run yet or not.
    if (count >= statistics.peak) statistics.peak = std::min<Cycle>(capacity, count + (lastReadAt == now));
    return slot(tail);
}

inline const void *Channel::takePlainly(Cycle now) {
    const char *value = slot(head);
    if (isFull()) {
        writableAt = now + 1;
        statistics.fullCycles += now;
    }
    statistics.valueCycles += now;
    lastReadAt = now;
    // Starting over whenever it empties keeps a deep channel within a few cache lines.
    if (--count == 0 || ++head == capacity) head = 0;
    readableAt = count == 0 ? never : now + 1;
    *isKnownEmpty = count == 0;
    return value;
}

} // namespace smi::emulator
