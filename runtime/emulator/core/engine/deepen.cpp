// Gives a channel more room in the middle of a job, as if it had been declared deeper.
#include "engine.hpp"
#include "machine.hpp"
#include <algorithm>
#include <cstring>

namespace smi::emulator {

void Machine::deepen(Channel &channel, std::size_t extra) {
    const auto held = std::move(channel.slots);
    const std::size_t oldCapacity = channel.capacity;
    channel.setCapacity(oldCapacity + extra);
    for (std::size_t i = 0; i < channel.count; i++) {
        const char *value = held.get() + (channel.head + i) % oldCapacity * channel.bytes;
        std::memcpy(channel.slot(i), value, channel.bytes);
    }
    channel.head = 0;
    channel.writableAt = clock;
    quietSince = std::max(quietSince, clock + 1);
    notifyWriter(channel, clock);
}

} // namespace smi::emulator
