#include "waits.hpp"

namespace smi::emulator {
namespace {

Json describeGroup(const Group &group) {
    return object({{"first", group.first}, {"stride", group.stride}, {"size", group.size}});
}

Json waitInCall(const Call &call, long done) {
    const Json fields = object({{"operation", call.operation},
                                {"half", call.half},
                                {"port", call.port},
                                {"peer", call.peer},
                                {"peerRank", call.peerRank == noRank ? Json() : Json(call.peerRank)},
                                {"isAnySource", call.isPop() && call.peer == anySource},
                                {"hasNoSuchSource", call.hasNoSuchSource()},
                                {"group", describeGroup(call.group)},
                                {"hasOwnGroup", call.hasOwnGroup},
                                {"wasDeclined", call.wasDeclined},
                                {"done", done},
                                {"total", call.calls}});
    return object({{"site", call.site}, {"call", fields}});
}

Json waitOnChannel(const Kernel &kernel, const Channel &channel, Direction direction, Site site) {
    const Kernel *other = direction == Reading ? channel.entrance().writer : channel.exit().reader;
    const Json fields = object(
        {{"name", channel.name()},
         {"declaration", &channel.info - kernel.rank.program.channels().begin()},
         {"direction", direction == Reading ? "read" : "write"},
         {"cabled", channel.cable != nullptr},
         {"otherEnd", other ? object({{"rank", other->rank.number}, {"kernel", other->name()}}) : Json()}});
    return object({{"site", site}, {"channel", fields}});
}

Json onlyWait(const Kernel &kernel) {
    const Call &call = kernel.call;
    if (kernel.waitsInCall()) return waitInCall(call, call.done);
    if (kernel.state == Kernel::State::Blocked || kernel.polled)
        return waitOnChannel(kernel, *kernel.channel, kernel.direction, kernel.site);
    // A kernel that streams is nearly always between two calls, and then the last one tells how far it is.
    const long done = call.done + !call.wasDeclined;
    const bool isStreaming =
        call.operation && kernel.site == call.site && kernel.isActive() && done < call.calls;
    return isStreaming ? waitInCall(call, done) : object({{"site", kernel.site}});
}

} // namespace

Json describeWaits(const Kernel &kernel, bool isDeadlock) {
    const std::vector<Poll> polls = isDeadlock ? kernel.polls.current(kernel) : std::vector<Poll>();
    if (polls.empty()) return array(std::vector<Json>{onlyWait(kernel)});
    return array(polls, [&](const Poll &poll) {
        return poll.channel ? waitOnChannel(kernel, *poll.channel, poll.direction, poll.site)
                            : waitInCall(poll.call, poll.call.done);
    });
}

Json describeStreams(const Streams &streams) {
    return array(streams.all, [](const auto &entry) {
        const auto &[source, destination, port] = entry.first;
        return object({{"source", source},
                       {"destination", destination},
                       {"port", port},
                       {"pushes", entry.second.sender.elements},
                       {"pops", entry.second.receiver.elements}});
    });
}

Json describeCollectiveEnds(const Collectives &collectives) {
    std::vector<Json> ends;
    for (const auto &[port, groups] : collectives.ports) {
        for (const auto &[group, rounds] : groups) {
            for (const auto &[last, messages] : rounds.parties) {
                if (!last.kernel) continue;
                // A kernel's last call is counted as made even while the kernel waits in it.
                const Call &now = last.kernel->call;
                const bool isInside = last.kernel->inCall && now.port == port && now.half == last.call.half &&
                                      now.group == group;
                ends.push_back(object({{"rank", last.kernel->rank.number},
                                       {"port", port},
                                       {"end", last.call.end()},
                                       {"group", describeGroup(group)},
                                       {"messages", messages},
                                       {"isOpen", last.isOpen() || isInside}}));
            }
        }
    }
    return array(ends);
}

} // namespace smi::emulator
