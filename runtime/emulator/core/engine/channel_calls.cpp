// What Intel's channel calls become: see device/lowering.h. Nothing runs more often, so each call serves a
// plain channel that is ready with no further call, and leaves all else to a general function.
#include "engine.hpp"
#include <algorithm>

namespace smi::emulator {
namespace {

__attribute__((cold, noinline)) void claim(Kernel &kernel, Channel &channel, Direction direction, Site site) {
    Kernel *&owner = direction == Reading ? channel.reader : channel.writer;
    if (owner) {
        const std::string verb = direction == Reading ? "read" : "written";
        raise({"shared-channel", &kernel, site,
               "channel " + channel.name() + " is also " + verb + " by kernel " + owner->name(),
               "a channel has one writing kernel and one reading kernel; give each pair its own channel"});
    }
    owner = &kernel;
    if (!channel.cable && channel.latency == 1)
        (direction == Reading ? channel.plainReader : channel.plainWriter) = &kernel;
    if (kernel.info.is_transport && !kernel.channel) kernel.channel = &channel;
}

template <Direction direction> void notePoll(Kernel &kernel, Channel &channel, Site site, Cycle possibleAt) {
    if (kernel.replay > 0) return;
    // A kernel that holds a value it cannot write is held up by that, whatever else it polls.
    if (direction == Writing || !kernel.polling) {
        kernel.direction = direction;
        kernel.channel = &channel;
        kernel.site = site;
    }
    if (direction == Writing) kernel.wasRefused = true;
    kernel.wakeAt = std::min(kernel.wakeAt, possibleAt);
    noteFailedPoll(kernel, &channel, direction, site);
}

// Passes the slot through, so that the caller has nothing to keep.
__attribute__((noinline)) void *wakeAndReturn(Kernel &kernel, Cycle cycle, const void *slot) {
    wakeAt(kernel, cycle);
    return const_cast<void *>(slot);
}

inline void *notify(Kernel *kernel, const Channel &channel, Direction direction, Cycle blocking,
                    Cycle polling, const void *slot) {
    using State = Kernel::State;
    if (!kernel) return const_cast<void *>(slot);
    if (kernel->state == State::Ready)
        kernel->wakeAt = std::min(kernel->wakeAt, polling);
    else if (kernel->state == State::Parked)
        return wakeAndReturn(*kernel, polling, slot);
    else if (kernel->state == State::Blocked && kernel->channel == &channel && kernel->direction == direction)
        return wakeAndReturn(*kernel, blocking, slot);
    return const_cast<void *>(slot);
}

inline void *tellReader(const Channel &channel, void *slot) {
    *channel.isKnownEmpty = false;
    return notify(channel.reader, channel, Reading, channel.readableAt, channel.readableAt, slot);
}

inline const void *tellWriter(const Channel &channel, Cycle now, const void *slot) {
    return notify(channel.writer, channel, Writing, std::max(now, channel.nextWriteAt), channel.writableAt,
                  slot);
}

__attribute__((always_inline)) inline void *sendPlainly(Kernel &kernel, Channel &channel, Cycle now) {
    kernel.progressed = true;
    kernel.schedule.lastProgress = now;
    void *slot = channel.putPlainly(now);
    return channel.count == 1 ? tellReader(channel, slot) : slot;
}

__attribute__((always_inline)) inline const void *receivePlainly(Kernel &kernel, Channel &channel,
                                                                 Cycle now) {
    kernel.progressed = true;
    kernel.schedule.lastProgress = now;
    const bool wasFull = channel.isFull();
    const void *slot = channel.takePlainly(now);
    return wasFull ? tellWriter(channel, now, slot) : slot;
}

__attribute__((noinline)) const void *readAny(Kernel &kernel, Channel &channel, Site site) {
    if (channel.reader != &kernel) claim(kernel, channel, Reading, site);
    while (channel.readableAt > kernel.schedule.now) block(kernel, channel, Reading, channel.readableAt);
    kernel.progressed = true;
    return receive(channel, kernel.schedule.now);
}

__attribute__((noinline)) void *writeAny(Kernel &kernel, Channel &channel, Site site) {
    if (channel.writer != &kernel) claim(kernel, channel, Writing, site);
    while (channel.isFull() || channel.nextWriteAt > kernel.schedule.now)
        block(kernel, channel, Writing, channel.isFull() ? never : channel.nextWriteAt);
    kernel.progressed = true;
    return send(channel, kernel.schedule.now);
}

__attribute__((noinline)) const void *tryToReadAny(Kernel &kernel, Channel &channel, Site site) {
    if (channel.reader != &kernel) claim(kernel, channel, Reading, site);
    if (channel.readableAt > kernel.schedule.now || kernel.replay > 0) {
        *channel.isKnownEmpty = channel.count == 0;
        notePoll<Reading>(kernel, channel, site, channel.readableAt);
        return nullptr;
    }
    kernel.progressed = true;
    return receive(channel, kernel.schedule.now);
}

__attribute__((noinline)) void *tryToWriteAny(Kernel &kernel, Channel &channel, Site site) {
    if (channel.writer != &kernel) claim(kernel, channel, Writing, site);
    if (channel.writableAt > kernel.schedule.now || kernel.replay > 0) {
        notePoll<Writing>(kernel, channel, site, channel.writableAt);
        return nullptr;
    }
    kernel.progressed = true;
    return send(channel, kernel.schedule.now);
}

} // namespace

void notifyReader(const Channel &channel) { tellReader(channel, nullptr); }

void notifyWriter(const Channel &channel, Cycle now) { tellWriter(channel, now, nullptr); }

void *send(Channel &channel, Cycle now) {
    channel.rank.schedule.lastProgress = now;
    void *slot = channel.put(now);
    return channel.count == 1 && !channel.cable ? tellReader(channel, slot) : slot;
}

const void *receive(Channel &channel, Cycle now) {
    channel.rank.schedule.lastProgress = now;
    const bool wasFull = channel.isFull();
    const void *slot = channel.take(now);
    return wasFull && !channel.cable ? tellWriter(channel, now, slot) : slot;
}

SMI_PROGRAM_CALL const void *smi_emulator_read(int number, Site site) {
    Kernel &kernel = runningKernel();
    Channel &channel = *kernel.channels[number];
    const Cycle now = kernel.schedule.now;
    kernel.site = site;
    if (channel.plainReader != &kernel || channel.readableAt > now) return readAny(kernel, channel, site);
    return receivePlainly(kernel, channel, now);
}

SMI_PROGRAM_CALL void *smi_emulator_write(int number, Site site) {
    Kernel &kernel = runningKernel();
    Channel &channel = *kernel.channels[number];
    const Cycle now = kernel.schedule.now;
    kernel.site = site;
    if (channel.plainWriter != &kernel || channel.writableAt > now) return writeAny(kernel, channel, site);
    return sendPlainly(kernel, channel, now);
}

SMI_PROGRAM_CALL const void *smi_emulator_try_read(int number, Site site) {
    Kernel &kernel = runningKernel();
    Channel &channel = *kernel.channels[number];
    const Cycle now = kernel.schedule.now;
    if (channel.plainReader != &kernel || channel.readableAt > now || kernel.replay > 0)
        return tryToReadAny(kernel, channel, site);
    return receivePlainly(kernel, channel, now);
}

SMI_PROGRAM_CALL void *smi_emulator_try_write(int number, Site site) {
    Kernel &kernel = runningKernel();
    Channel &channel = *kernel.channels[number];
    const Cycle now = kernel.schedule.now;
    if (channel.plainWriter != &kernel || channel.writableAt > now || kernel.replay > 0)
        return tryToWriteAny(kernel, channel, site);
    return sendPlainly(kernel, channel, now);
}

// Reports need every poll of the user's kernels, so those are given flags that are never set.
SMI_PROGRAM_CALL const bool *smi_emulator_empty_flags() {
    const Kernel &kernel = runningKernel();
    return &kernel.rank.emptyFlags[kernel.info.is_transport ? 0 : kernel.rank.channels.size()];
}

SMI_PROGRAM_CALL void smi_emulator_bad_subscript(int declaration, long subscript, long bound, Site site) {
    const std::string name = runningKernel().rank.program.channels()[declaration].name;
    raise({"channel-out-of-range", &runningKernel(), site,
           "channel array " + name + " has no element " + std::to_string(subscript),
           "keep this subscript from 0 to " + std::to_string(bound - 1)});
}

} // namespace smi::emulator
