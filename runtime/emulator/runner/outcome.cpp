#include "outcome.hpp"
#include "waits.hpp"

namespace smi::emulator {
namespace {

Json describeParameter(const SmiParameterInfo &parameter) {
    constexpr const char *kinds[] = {"value", "global", "constant", "local"};
    return object({{"name", parameter.name},
                   {"type", parameter.type},
                   {"kind", kinds[parameter.kind]},
                   {"bytes", parameter.bytes},
                   {"element", parameter.element}});
}

Json timelineOf(Timeline &timeline, Cycle cycles) {
    const Cycle width = Timeline::bucketCycles(cycles);
    std::vector<Cycle> buckets((cycles + width - 1) / width);
    // It may have grown a little past the end of the run, and with that, wider.
    const std::vector<Cycle> &kept = timeline.covering(cycles);
    const Cycle spread = timeline.width() / width;
    for (std::size_t i = 0; i < buckets.size(); i++) {
        buckets[i] = (kept[i / spread] + spread - 1 - i % spread) / spread;
    }
    return array(buckets);
}

Json describeStalls(const SiteStalls &stalls) {
    return object({{"site", stalls.site},
                   {"channel", stalls.channel ? Json(stalls.channel->name()) : Json()},
                   {"operation", stalls.operation},
                   {"port", stalls.port},
                   {"cycles", stalls.cycles}});
}

const char *stateOf(const Kernel &kernel) {
    if (kernel.state == Kernel::State::Returned) return "returned";
    if (kernel.state == Kernel::State::Faulted) return "faulted";
    return kernel.isWaiting() ? "waiting" : "running";
}

Json describeKernel(Kernel &kernel, Cycle cycles, bool withTimelines, bool isDeadlock) {
    const auto timeline = [&](Timeline &of) {
        const bool isModelled =
            &of != &kernel.stallTimelines[OnMemory] || kernel.rank.settings.memoryBandwidth;
        return isModelled ? timelineOf(of, cycles) : Json();
    };
    return object({{"name", kernel.name()},
                   {"index", &kernel.info - kernel.rank.program.kernels().begin()},
                   {"state", stateOf(kernel)},
                   {"waits", describeWaits(kernel, isDeadlock)},
                   {"start", kernel.startedAt},
                   {"end", kernel.isActive() ? cycles : kernel.returnedAt},
                   {"stalled", array(kernel.stalledCycles)},
                   {"memoryBytes", kernel.memoryBytes},
                   {"stalls", array(kernel.stallsBySite, describeStalls)},
                   {"timelines", withTimelines ? array(kernel.stallTimelines, timeline) : Json()}});
}

Json describeChannel(Channel &channel, Cycle cycles, bool withTimelines) {
    const Channel::Statistics &statistics = channel.statistics;
    if (statistics.values == 0) return {};
    const auto nameOf = [](const Kernel *kernel) { return kernel ? Json(kernel->name()) : Json(); };
    return object(
        {{"name", channel.name()},
         {"declaration", &channel.info - channel.rank.program.channels().begin()},
         {"depth", channel.capacity},
         {"left", channel.count},
         {"values", statistics.values},
         {"peak", statistics.peak},
         {"valueCycles", statistics.valueCycles},
         {"fullCycles", statistics.fullCycles},
         {"writer", nameOf(channel.writer)},
         {"reader", nameOf(channel.exit().reader)},
         {"timeline", withTimelines && channel.cable ? timelineOf(channel.cable->packets, cycles) : Json()}});
}

Json describeRank(Rank &rank, Cycle cycles, bool withTimelines, bool isDeadlock) {
    std::vector<bool> hasMoved(rank.program.kernels().size());
    for (const Channel *channel : rank.channels) {
        for (const Kernel *kernel : {channel->reader, channel->writer}) {
            if (!kernel || channel->entrance().statistics.values == 0) continue;
            hasMoved[&kernel->info - rank.program.kernels().begin()] = true;
        }
    }
    const auto ofKernel = [&](Kernel &kernel) {
        const bool isOfInterest =
            !kernel.info.is_transport || hasMoved[&kernel.info - rank.program.kernels().begin()];
        return isOfInterest && kernel.state != Kernel::State::Unstarted
                   ? describeKernel(kernel, cycles, withTimelines, isDeadlock)
                   : Json();
    };
    const auto ofChannel = [&](Channel &channel) { return describeChannel(channel, cycles, withTimelines); };
    return object(
        {{"kernels", array(rank.kernels, ofKernel)},
         {"channels", array(rank.ownChannels, ofChannel)},
         {"waveformError", rank.schedule.circuit ? Json(rank.schedule.circuit->finish()) : Json()}});
}

Json describeAccess(const Job &job, const void *address) {
    for (const GuardedBuffer &buffer : job.buffers) {
        if (!address || !buffer.guards(address)) continue;
        return object({{"buffer", &buffer - job.buffers.data()},
                       {"offset", static_cast<const char *>(address) - buffer.data}});
    }
    return {};
}

Json describeFault(const Job &job, const Fault &fault) {
    const auto ofNote = [](const Fault::Note &note) {
        return object({{"rank", note.kernel->rank.number}, {"site", note.site}, {"message", note.message}});
    };
    const char *image = static_cast<const char *>(fault.kernel->rank.program.loadAddress());
    return object(
        {{"code", fault.code},
         {"rank", fault.kernel->rank.number},
         {"kernel", fault.kernel->name()},
         {"site", fault.site},
         {"message", fault.message},
         {"cure", fault.cure},
         {"notes", array(fault.notes, ofNote)},
         {"access", describeAccess(job, fault.address)},
         {"foreignPort", fault.foreignPort < 0 ? Json() : Json(fault.foreignPort)},
         {"instruction",
          fault.instruction ? Json(static_cast<const char *>(fault.instruction) - image) : Json()}});
}

Json describeRange(const SmiRangeInfo &range) {
    return object({{"isTask", range.is_task != 0},
                   {"callsSmi", range.calls_smi != 0},
                   {"asksId", range.asks_id != 0},
                   {"hasBarrier", range.has_barrier != 0},
                   {"required", array(range.required)},
                   {"largest", range.largest}});
}

} // namespace

Json describeProgram(const Program &program) {
    const auto ofKernel = [&](const SmiKernelInfo &kernel) {
        return object({{"name", kernel.name},
                       {"site", kernel.site},
                       {"autorun", kernel.is_autorun != 0},
                       {"transport", kernel.is_transport != 0},
                       {"range", describeRange(program.range(kernel))},
                       {"parameters", array(program.parameters(kernel), describeParameter)}});
    };
    const auto ofChannel = [](const SmiChannelInfo &channel) {
        return object({{"name", channel.name},
                       {"site", channel.site},
                       {"io", channel.io},
                       {"transport", channel.is_transport != 0},
                       {"first", channel.first},
                       {"bytes", channel.bytes}});
    };
    return object({{"kernels", array(program.kernels(), ofKernel)},
                   {"channels", array(program.channels(), ofChannel)}});
}

Json describeOutcome(Job &job, const char *status, Cycle cycles) {
    Machine &machine = *job.machine;
    machine.closeStatistics(cycles);
    const bool isDeadlock = std::string(status) == "deadlock";
    const auto ofRank = [&](Rank &rank) { return describeRank(rank, cycles, job.timelines, isDeadlock); };
    const auto ofFault = [&](const Fault &fault) { return describeFault(job, fault); };
    const auto ofUnderrun = [&](const GuardedBuffer &buffer) {
        return describeAccess(job, buffer.underrun());
    };
    return object(
        {{"status", status},
         {"cycles", cycles},
         {"bucketCycles", Timeline::bucketCycles(cycles)},
         {"ranks", array(machine.ranks(), ofRank)},
         {"faults", array(machine.faults(), ofFault)},
         {"underruns", array(job.buffers, ofUnderrun)},
         {"warnings", array(machine.takeWarnings(), ofFault)},
         {"streams", isDeadlock ? describeStreams(machine.messages().streams) : Json()},
         {"collectiveEnds", isDeadlock ? describeCollectiveEnds(machine.messages().collectives) : Json()}});
}

Json describeSequel(Job &job, const char *status, const Json &leads) {
    Machine &machine = *job.machine;
    const bool isDeadlock = std::string(status) == "deadlock";
    const auto isUsers = [](const Kernel *kernel) {
        return kernel && !kernel->info.is_transport && kernel->state != Kernel::State::Unstarted;
    };
    const auto ofKernel = [&](Kernel &kernel) {
        return isUsers(&kernel) ? describeKernel(kernel, machine.now(), false, isDeadlock) : Json();
    };
    const auto ofChannel = [&](Channel &channel) {
        return isUsers(channel.writer) ? describeChannel(channel, machine.now(), false) : Json();
    };
    const auto ofRank = [&](Rank &rank) {
        return object(
            {{"kernels", array(rank.kernels, ofKernel)}, {"channels", array(rank.ownChannels, ofChannel)}});
    };
    return object({{"status", status},
                   {"ranks", array(machine.ranks(), ofRank)},
                   {"streams", describeStreams(machine.messages().streams)},
                   {"collectiveEnds", describeCollectiveEnds(machine.messages().collectives)},
                   {"leads", leads}});
}

} // namespace smi::emulator
