#include "channel.hpp"
#include "cable.hpp"
#include "rank.hpp"
#include <algorithm>
#include <cstdlib>
#include <stdexcept>

namespace smi::emulator {

Channel::Channel(Rank &rank, const SmiChannelInfo &info, int index)
    : bytes(info.bytes), latency(rank.settings.kernelLatency), rank(rank), info(info), index(index) {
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
    if (latency > 1) dueAt.resize(capacity);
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

const Channel &Channel::entrance() const { return cable ? cable->output : *this; }

const Channel &Channel::exit() const { return cable ? cable->input : *this; }

void *Channel::put(Cycle now) {
    statistics.values++;
    if (cable) return cable->put(now);
    const std::size_t tail = slotAfter(head, count);
    nextWriteAt = now + 1;
    if (count++ == 0) readableAt = now + latency;
    if (latency > 1) {
        dueAt[tail] = now + latency;
        rank.schedule.expectChangeAt(dueAt[tail]);
    }
    writableAt = isFull() ? never : nextWriteAt;

    // A value that leaves in this cycle counts as present, whether its reader has run yet or not.
    const Cycle held = std::min<Cycle>(capacity, count + (lastReadAt == now));
    statistics.peak = std::max(statistics.peak, held);
    statistics.valueCycles -= now;
    if (isFull()) statistics.fullCycles -= now;
    return slot(tail);
}

const void *Channel::take(Cycle now) {
    if (cable) return cable->take(now);
    const char *value = slot(head);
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

void Channel::closeStatistics(Cycle end) {
    if (cable) return;
    statistics.valueCycles += count * end;
    if (isFull()) statistics.fullCycles += end;
}

} // namespace smi::emulator
