#include "cable.hpp"
#include "engine.hpp"
#include <algorithm>
#include <utility>

namespace smi::emulator {

Cable::Cable(Channel &output, Channel &input, Cycle latency, Cycle interval, const Stalls &stalls)
    : output(output), input(input), latency(latency), interval(interval), stalls(stalls) {
    // It holds what a round trip sends, since word of each free slot must travel back.
    const std::size_t roundTrip = (2 * latency + interval - 1) / interval;
    output.setCapacity(output.capacity + roundTrip + input.capacity - (input.latency - 1));
    dueAt.resize(output.capacity);
    output.cable = input.cable = this;
}

void *Cable::put(Cycle now) {
    const std::size_t slot = output.slotAfter(output.head, output.count);
    const Cycle departure = now + (stalls.enabled() ? stalls.next() : 0);
    output.statistics.fullCycles += output.nextWriteAt - paceAllowsAt;
    if (output.rank.settings.timelines) packets.add(now, now + 1);

    dueAt[slot] = departure + output.latency - 1 + latency;
    paceAllowsAt = output.nextWriteAt = departure + interval;
    output.count++;
    output.statistics.values++;
    sentInWindow++;
    if (!output.isFull()) output.nextWriteAt = std::max(paceAllowsAt, dueAt[output.slotAfter(slot, 1)]);
    output.writableAt = output.isFull() ? never : output.nextWriteAt;
    output.rank.schedule.expectChangeAt(std::max(dueAt[slot], output.nextWriteAt));
    return output.slot(slot);
}

const void *Cable::take(Cycle now) {
    const std::size_t slot = input.head;
    dueAt[slot] = now + latency;
    input.rank.schedule.expectChangeAt(dueAt[slot]);
    input.head = output.slotAfter(slot, 1);
    input.readableAt = --input.count == 0 ? never : std::max(now + 1, dueAt[input.head]);
    *input.isKnownEmpty = input.count == 0;
    takenInWindow++;
    return output.slot(slot);
}

void Cable::exchange() {
    if (sentInWindow > 0) {
        const bool wasEmpty = input.count == 0;
        input.count += std::exchange(sentInWindow, 0);
        if (wasEmpty) {
            input.readableAt = dueAt[input.head];
            notifyReader(input);
        }
    }
    if (takenInWindow > 0) {
        if (output.isFull()) {
            output.writableAt = output.nextWriteAt = std::max(output.nextWriteAt, dueAt[output.head]);
            notifyWriter(output, output.writableAt);
        }
        output.head = output.slotAfter(output.head, takenInWindow);
        output.count -= std::exchange(takenInWindow, 0);
    }
}

void Cable::closeStatistics(Cycle end) {
    const Cycle until = std::min(end, output.writableAt);
    output.statistics.fullCycles += until - std::min(until, paceAllowsAt);
}

} // namespace smi::emulator
