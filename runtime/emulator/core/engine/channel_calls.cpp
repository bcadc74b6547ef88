// What Intel's channel calls become: see device/lowering.h.
#include "engine.hpp"
#include <algorithm>

namespace smi::emulator {
namespace {

__attribute__((cold, noinline)) void claim(Channel &channel, Direction direction, Site site) {
    Kernel *&owner = direction == Reading ? channel.reader : channel.writer;
    if (!owner) {
        owner = engine.current;
        return;
    }
    const std::string verb = direction == Reading ? "read" : "written";
    raise({"shared-channel", engine.current, site,
           "channel " + channel.name() + " is also " + verb + " by kernel " + owner->name(),
           "a channel has one writing kernel and one reading kernel; give each pair its own channel"});
}

template <Direction direction> Channel &use(int number, Site site) {
    Kernel &kernel = *engine.current;
    Channel &channel = *kernel.channels[number];
    if ((direction == Reading ? channel.reader : channel.writer) != &kernel) claim(channel, direction, site);
    return channel;
}

template <Direction direction> void notePoll(Channel &channel, Site site, Cycle possibleAt) {
    Kernel &kernel = *engine.current;
    if (kernel.replay > 0) return;
    // A kernel that holds a value it cannot write is held up by that, whatever else it polls.
    if (direction == Writing || !kernel.polling) {
        kernel.direction = direction;
        kernel.channel = &channel;
        kernel.site = site;
    }
    kernel.wakeAt = std::min(kernel.wakeAt, possibleAt);
    noteFailedPoll(kernel, &channel, direction, site);
}

void notify(Kernel *kernel, const Channel &channel, Direction direction, Cycle blocking, Cycle polling) {
    if (!kernel) return;
    switch (kernel->state) {
    case Kernel::State::Ready:
        kernel->wakeAt = std::min(kernel->wakeAt, polling);
        break;
    case Kernel::State::Parked:
        wakeAt(*kernel, polling);
        break;
    case Kernel::State::Blocked:
        if (kernel->channel == &channel && kernel->direction == direction) wakeAt(*kernel, blocking);
        break;
    default:
        break;
    }
}

} // namespace

void *send(Channel &channel) {
    engine.lastProgress = engine.now;
    void *slot = channel.put(engine.now);
    if (channel.count == 1) notify(channel.reader, channel, Reading, channel.readableAt, channel.readableAt);
    return slot;
}

const void *receive(Channel &channel) {
    engine.lastProgress = engine.now;
    const bool wasFull = channel.isFull();
    const void *slot = channel.take(engine.now);
    if (wasFull) {
        notify(channel.writer, channel, Writing, std::max(engine.now, channel.nextWriteAt),
               channel.writableAt);
    }
    return slot;
}

SMI_PROGRAM_CALL const void *smi_emulator_read(int number, Site site) {
    Channel &channel = use<Reading>(number, site);
    engine.current->site = site;
    while (channel.readableAt > engine.now) block(channel, Reading, channel.readableAt);
    engine.current->progressed = true;
    return receive(channel);
}

SMI_PROGRAM_CALL void *smi_emulator_write(int number, Site site) {
    Channel &channel = use<Writing>(number, site);
    engine.current->site = site;
    while (channel.isFull() || channel.nextWriteAt > engine.now) {
        block(channel, Writing, channel.isFull() ? never : channel.nextWriteAt);
    }
    engine.current->progressed = true;
    return send(channel);
}

SMI_PROGRAM_CALL const void *smi_emulator_try_read(int number, Site site) {
    Channel &channel = use<Reading>(number, site);
    if (channel.readableAt > engine.now || engine.current->replay > 0) {
        notePoll<Reading>(channel, site, channel.readableAt);
        return nullptr;
    }
    engine.current->progressed = true;
    return receive(channel);
}

SMI_PROGRAM_CALL void *smi_emulator_try_write(int number, Site site) {
    Channel &channel = use<Writing>(number, site);
    if (channel.writableAt > engine.now || engine.current->replay > 0) {
        notePoll<Writing>(channel, site, channel.writableAt);
        return nullptr;
    }
    engine.current->progressed = true;
    return send(channel);
}

SMI_PROGRAM_CALL void smi_emulator_bad_subscript(int declaration, long subscript, long bound, Site site) {
    const std::string name = engine.current->rank.program.channels()[declaration].name;
    raise({"channel-out-of-range", engine.current, site,
           "channel array " + name + " has no element " + std::to_string(subscript),
           "keep this subscript from 0 to " + std::to_string(bound - 1)});
}

} // namespace smi::emulator
