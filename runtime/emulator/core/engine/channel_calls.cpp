// What Intel's channel calls become: see device/lowering.h.
#include "engine.hpp"
#include <algorithm>

namespace smi::emulator {
namespace {

__attribute__((cold, noinline)) void claim(Channel &channel, Direction direction, Site site) {
    Kernel &kernel = runningKernel();
    Kernel *&owner = direction == Reading ? channel.reader : channel.writer;
    if (!owner) {
        owner = &kernel;
        return;
    }
    const std::string verb = direction == Reading ? "read" : "written";
    raise({"shared-channel", &kernel, site,
           "channel " + channel.name() + " is also " + verb + " by kernel " + owner->name(),
           "a channel has one writing kernel and one reading kernel; give each pair its own channel"});
}

template <Direction direction> Channel &use(Kernel &kernel, int number, Site site) {
    Channel &channel = *kernel.channels[number];
    if ((direction == Reading ? channel.reader : channel.writer) != &kernel) claim(channel, direction, site);
    return channel;
}

template <Direction direction> void notePoll(Kernel &kernel, Channel &channel, Site site, Cycle possibleAt) {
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

void notifyReader(const Channel &channel) {
    notify(channel.reader, channel, Reading, channel.readableAt, channel.readableAt);
}

void notifyWriter(const Channel &channel, Cycle now) {
    notify(channel.writer, channel, Writing, std::max(now, channel.nextWriteAt), channel.writableAt);
}

void *send(Channel &channel, Cycle now) {
    channel.rank.schedule.lastProgress = now;
    void *slot = channel.put(now);
    if (channel.count == 1 && !channel.cable) notifyReader(channel);
    return slot;
}

const void *receive(Channel &channel, Cycle now) {
    channel.rank.schedule.lastProgress = now;
    const bool wasFull = channel.isFull();
    const void *slot = channel.take(now);
    if (wasFull && !channel.cable) notifyWriter(channel, now);
    return slot;
}

SMI_PROGRAM_CALL const void *smi_emulator_read(int number, Site site) {
    Kernel &kernel = runningKernel();
    Channel &channel = use<Reading>(kernel, number, site);
    kernel.site = site;
    while (channel.readableAt > kernel.schedule.now) block(kernel, channel, Reading, channel.readableAt);
    kernel.progressed = true;
    return receive(channel, kernel.schedule.now);
}

SMI_PROGRAM_CALL void *smi_emulator_write(int number, Site site) {
    Kernel &kernel = runningKernel();
    Channel &channel = use<Writing>(kernel, number, site);
    kernel.site = site;
    while (channel.isFull() || channel.nextWriteAt > kernel.schedule.now) {
        block(kernel, channel, Writing, channel.isFull() ? never : channel.nextWriteAt);
    }
    kernel.progressed = true;
    return send(channel, kernel.schedule.now);
}

SMI_PROGRAM_CALL const void *smi_emulator_try_read(int number, Site site) {
    Kernel &kernel = runningKernel();
    Channel &channel = use<Reading>(kernel, number, site);
    if (channel.readableAt > kernel.schedule.now || kernel.replay > 0) {
        notePoll<Reading>(kernel, channel, site, channel.readableAt);
        return nullptr;
    }
    kernel.progressed = true;
    return receive(channel, kernel.schedule.now);
}

SMI_PROGRAM_CALL void *smi_emulator_try_write(int number, Site site) {
    Kernel &kernel = runningKernel();
    Channel &channel = use<Writing>(kernel, number, site);
    if (channel.writableAt > kernel.schedule.now || kernel.replay > 0) {
        notePoll<Writing>(kernel, channel, site, channel.writableAt);
        return nullptr;
    }
    kernel.progressed = true;
    return send(channel, kernel.schedule.now);
}

SMI_PROGRAM_CALL void smi_emulator_bad_subscript(int declaration, long subscript, long bound, Site site) {
    const std::string name = runningKernel().rank.program.channels()[declaration].name;
    raise({"channel-out-of-range", &runningKernel(), site,
           "channel array " + name + " has no element " + std::to_string(subscript),
           "keep this subscript from 0 to " + std::to_string(bound - 1)});
}

} // namespace smi::emulator
