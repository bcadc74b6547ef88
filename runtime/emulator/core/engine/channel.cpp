#include "channel.hpp"
#include "engine.hpp"
#include <algorithm>
#include <cstdlib>
#include <stdexcept>

namespace smi::emulator {

Channel::Channel(Rank &rank, const SmiChannelInfo &info, int index)
    : bytes(info.bytes), latency(engine.settings.kernelLatency), rank(rank), info(info), index(index) {
    setCapacity(std::max(1L, info.depth) + latency - 1);
}

void Channel::Free::operator()(char *memory) const { std::free(memory); }

void Channel::setCapacity(std::size_t values) {
    capacity = values;
    void *memory = nullptr;
    if (posix_memalign(&memory, 64, capacity * bytes) != 0) {
        throw std::runtime_error("there is no memory for channel " + name() + ", of depth " +
                                 std::to_string(values));
    }
    slots.reset(static_cast<char *>(memory));
    if (cable || latency > 1) dueAt.resize(capacity);
}

std::string Channel::name() const {
    std::string subscripts;
    int rest = index;
    for (int i = SMI_EMULATOR_MAX_DIMENSIONS; i-- > 0;) {
        if (info.dimensions[i] == 0) continue;
        subscripts.insert(0, "[" + std::to_string(rest % info.dimensions[i]) + "]");
        rest /= info.dimensions[i];
    }
    return info.name + subscripts;
}

void *Channel::put(Cycle now) {
    statistics.values++;
    if (cable) return putOnCable(now);
    const std::size_t slot = head + count < capacity ? head + count : head + count - capacity;
    nextWriteAt = now + 1;
    if (count++ == 0) readableAt = now + latency;
    if (latency > 1) {
        dueAt[slot] = now + latency;
        engine.quietSince = std::max(engine.quietSince, dueAt[slot]);
    }
    writableAt = isFull() ? never : nextWriteAt;

    // A value that leaves in this cycle counts as present, whether its reader has run yet or not.
    const Cycle held = std::min<Cycle>(capacity, count + (lastReadAt == now));
    statistics.peak = std::max(statistics.peak, held);
    statistics.valueCycles -= now;
    if (isFull()) statistics.fullCycles -= now;
    return slots.get() + slot * bytes;
}

const void *Channel::take(Cycle now) {
    if (cable) return takeFromCable(now);
    const char *value = slots.get() + head * bytes;
    if (isFull()) {
        writableAt = now + 1;
        statistics.fullCycles += now;
    }
    statistics.valueCycles += now;
    lastReadAt = now;
    // Starting over whenever it empties keeps a deep channel within a few cache lines.
    if (--count == 0 || ++head == capacity) head = 0;
    readableAt = count == 0 ? never : latency > 1 ? std::max(now + 1, dueAt[head]) : now + 1;
    return value;
}

// A cable's two ends may be at different cycles, up to its latency apart.
void *Channel::putOnCable(Cycle now) {
    const std::size_t slot = (head + count) % capacity;
    const Cycle departure = now + (cable->stalls.enabled() ? cable->stalls.next() : 0);
    statistics.fullCycles += nextWriteAt - cable->paceAllowsAt;
    if (engine.settings.timelines) cable->packets.add(now, now + 1);

    dueAt[slot] = departure + latency - 1 + cable->latency;
    cable->paceAllowsAt = nextWriteAt = departure + cable->interval;
    if (count++ == 0) readableAt = dueAt[slot];
    if (!isFull()) nextWriteAt = std::max(nextWriteAt, dueAt[(slot + 1) % capacity]);
    writableAt = isFull() ? never : nextWriteAt;
    engine.quietSince = std::max({engine.quietSince, dueAt[slot], nextWriteAt});
    return slots.get() + slot * bytes;
}

const void *Channel::takeFromCable(Cycle now) {
    const char *value = slots.get() + head * bytes;
    dueAt[head] = now + cable->latency;
    engine.quietSince = std::max(engine.quietSince, dueAt[head]);
    if (isFull()) writableAt = nextWriteAt = std::max(nextWriteAt, dueAt[head]);
    head = (head + 1) % capacity;
    readableAt = --count == 0 ? never : std::max(now + 1, dueAt[head]);
    return value;
}

void Channel::closeStatistics(Cycle end) {
    if (cable) {
        const Cycle until = std::min(end, writableAt);
        statistics.fullCycles += until - std::min(until, cable->paceAllowsAt);
        return;
    }
    statistics.valueCycles += count * end;
    if (isFull()) statistics.fullCycles += end;
}

} // namespace smi::emulator
