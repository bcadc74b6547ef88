#include "cabling.hpp"

#include <sstream>

namespace smi::driver {

constexpr int MOST_RANKS = 255;

std::optional<Cabling> Cabling::read(const std::string &text) {
    Cabling cabling;
    std::istringstream in(text);
    if (!(in >> cabling.ranks) || cabling.ranks > MOST_RANKS) return std::nullopt;
    for (char mark; in >> mark;) {
        Endpoint a, b;
        if (!(in >> a.rank >> mark >> a.channel >> mark >> b.rank >> mark >> b.channel)) return std::nullopt;
        for (int rank : {a.rank, b.rank})
            if (rank < 0 || rank >= cabling.ranks) return std::nullopt;
        cabling.ends.emplace_back(a, b);
        if (a.rank != b.rank || a.channel != b.channel) cabling.ends.emplace_back(b, a);
    }
    return cabling;
}

std::vector<int> Cabling::channelsTowards(int root) const {
    std::vector<int> channels(ranks, -1);
    std::vector<int> reached = {root};
    for (size_t next = 0; next < reached.size(); next++) {
        for (const auto &[near, far] : ends) {
            if (near.rank != reached[next] || far.rank == root || channels[far.rank] >= 0) continue;
            channels[far.rank] = far.channel;
            reached.push_back(far.rank);
        }
    }
    return channels;
}

std::vector<int> Cabling::partOf(int rank) const {
    const std::vector<int> channels = channelsTowards(rank);
    std::vector<int> part;
    for (int other = 0; other < ranks; other++)
        if (other == rank || channels[other] >= 0) part.push_back(other);
    return part;
}

} // namespace smi::driver
