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
    if (cable) return cable->put(now);
    if (latency == 1) return putPlainly(now);
    dueAt[slotAfter(head, count)] = now + latency;
    rank.schedule.expectChangeAt(now + latency);
    void *value = putPlainly(now);
    if (count == 1) readableAt = now + latency;
    return value;
}

const void *Channel::take(Cycle now) {
    if (cable) return cable->take(now);
    const void *value = takePlainly(now);
    if (latency > 1 && count > 0) readableAt = std::max(readableAt, dueAt[head]);
    return value;
}

void Channel::closeStatistics(Cycle end) {
    if (cable) return;
    statistics.valueCycles += count * end;
    if (isFull()) statistics.fullCycles += end;
}

} // namespace smi::emulator
