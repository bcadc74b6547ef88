#include "circuit.hpp"
#include "engine.hpp"
#include <algorithm>
#include <cstring>
#include <dlfcn.h>
#include <stdexcept>

namespace smi::emulator {
namespace {

// Copying the state costs several cycles, so short pauses go unwatched.
constexpr Cycle firstSnapshot = 16;

Hardware *makeHardware(const std::string &path, const Hardware::Setup &setup) {
    void *library = dlopen(path.c_str(), RTLD_NOW | RTLD_LOCAL);
    void *make = library ? dlsym(library, "smi_emulator_make_hardware") : nullptr;
    if (!make) throw std::runtime_error(dlerror());
    return reinterpret_cast<decltype(&smi_emulator_make_hardware)>(make)(setup);
}

Channel &channelAt(const Hardware::Stream &stream, Rank &rank) {
    for (Channel &channel : rank.ownChannels) {
        if (channel.info.is_transport && channel.name() == stream.channel && channel.bytes >= stream.bytes)
            return channel;
    }
    throw std::runtime_error("the program has no channel for the stream " + std::string(stream.channel));
}

} // namespace

Circuit::Circuit(Rank &rank, const std::string &library, const Hardware::Setup &setup)
    : rank(rank), hardware(makeHardware(library, setup)) {
    for (const Hardware::Stream &stream : hardware->streams()) {
        Channel &channel = channelAt(stream, rank);
        // Only what the user's kernels write passes the pipeline that the kernel latency stands for.
        if (!stream.isInput || *channel.info.io) channel.latency = 1;
        channel.setCapacity(channel.latency);
        ports.push_back({stream, channel});
    }
}

Cycle Circuit::Port::movesAt() const {
    if (isInput) {
        if (!*ready || end.count == 0) return never;
        // A kernel's word enters the FIFO at the edge before the cycle in which it could be read.
        return end.cable ? end.readableAt : end.readableAt - 1;
    }
    if (!*valid) return never;
    if (end.cable) return end.writableAt;
    return isShared && end.count == 0 ? 0 : never;
}

void Circuit::Port::prepareEdge(bool moves, Cycle now) {
    *(isInput ? valid : ready) = moves;
    if (!moves) return;
    if (isInput) {
        std::memcpy(data, end.cable ? receive(end, now) : end.slot(end.head), bytes);
        isShared = !end.cable;
    } else if (end.cable) {
        std::memcpy(send(end, now), data, bytes);
    } else {
        isShared = false;
    }
}

void Circuit::Port::followEdge(Cycle now) {
    if (isInput && isShared && *ready) {
        isShared = false;
        // This cycle is over, so a blocked writer cannot have the slot in it.
        end.nextWriteAt = now + 1;
        receive(end, now);
    } else if (!isInput && !isShared && *valid && !end.cable) {
        isShared = true;
        std::memcpy(std::memset(send(end, now), 0, end.bytes), data, bytes);
    }
}

void Circuit::endCycle(Cycle now) {
    const bool moves =
        std::any_of(ports.begin(), ports.end(), [&](Port &port) { return port.movesAt() <= now; });
    if (asleepSince != never) {
        if (!moves) return;
        // It regains its place in its period, so that sleeping changes no result.
        for (Cycle behind = (now - asleepSince) % (quietCycles - snapshotAt); behind > 0; behind--)
            hardware->clock(now - behind);
        asleepSince = never;
    }
    for (Port &port : ports) port.prepareEdge(port.movesAt() <= now, now);
    hardware->clock(now);
    for (Port &port : ports) port.followEdge(now);
    rank.schedule.expectChangeAt(now + 1);
    if (moves)
        quietCycles = snapshotAt = 0;
    else
        watchForRepetition(now);
}

// Snapshots at powers of two find any period.
void Circuit::watchForRepetition(Cycle now) {
    quietCycles++;
    if (snapshotAt != 0 && snapshot.matches(hardware->state())) {
        asleepSince = now + 1;
    } else if (quietCycles >= std::max(firstSnapshot, 2 * snapshotAt)) {
        snapshot.take(hardware->state());
        snapshotAt = quietCycles;
    }
}

Cycle Circuit::nextEvent(Cycle now) const {
    if (asleepSince == never) return now;
    Cycle next = never;
    for (const Port &port : ports) next = std::min(next, port.movesAt());
    return std::max(now, next);
}

} // namespace smi::emulator
