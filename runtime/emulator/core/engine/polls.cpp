#include "polls.hpp"
#include "engine.hpp"

namespace smi::emulator {

void pollsForEver(const Channel *channel, Site site) {
    const Kernel &kernel = runningKernel();
    const bool isCall = kernel.inCall || !channel;
    raise({"endless-unrolled-loop", &kernel, isCall ? kernel.call.site : site,
           "an unrolled loop polls " +
               (isCall ? "port " + std::to_string(kernel.call.port) : "channel " + channel->name()) +
               " for ever, within one cycle",
           "remove the loop's #pragma unroll: only a loop with a constant bound can be unrolled"});
}

__attribute__((noinline)) void Polls::note(const Kernel &kernel, const Channel *channel, Direction direction,
                                           Site site) {
    const Call &call = kernel.call;
    const auto isSame = [&](const Poll &poll) {
        return poll.channel == channel && poll.direction == direction &&
               (channel || (poll.call.port == call.port && poll.call.peerRank == call.peerRank));
    };
    // A loop polls in the same order each time, so the search starts after the last one found.
    std::size_t tried = 0;
    for (; tried < known.size(); tried++) {
        if (++last >= known.size()) last = 0;
        if (isSame(known[last])) break;
    }
    if (tried == known.size()) {
        last = known.size();
        known.push_back({channel, {}, direction, site, 0});
    }
    if (!channel) known[last].call = call;
    known[last].site = site;
    known[last].at = kernel.schedule.now;
}

std::vector<Poll> Polls::current(const Kernel &kernel) const {
    std::vector<Poll> polls;
    const bool isParked = kernel.state == Kernel::State::Parked;
    if (kernel.inCall || (!isParked && kernel.state != Kernel::State::Ready)) return polls;
    const Cycle end = isParked ? kernel.asleepSince : kernel.schedule.now;
    for (const Direction direction : {Writing, Reading}) {
        for (const Poll &poll : known) {
            if (poll.direction == direction && poll.at + kernel.period >= end) polls.push_back(poll);
        }
    }
    return polls;
}

} // namespace smi::emulator
