// Which channel of which rank each cable joins.
#pragma once

#include <optional>
#include <string>
#include <vector>

namespace smi::driver {

struct Endpoint {
    int rank;
    int channel;
};

struct Cabling {
    int ranks = 0;
    std::vector<std::pair<Endpoint, Endpoint>> ends; ///< each cable once from either end, that end first

    /// The number of ranks, then ",0:1-1:0" for a cable from channel 1 of rank 0 to channel 0 of rank 1.
    static std::optional<Cabling> read(const std::string &text);

    /// The ranks that cables lead to from this one, and itself, in order.
    std::vector<int> partOf(int rank) const;

    /// By rank: the channel at which a shortest way to `root` begins, or -1 for the root and where there is
    /// none.
    std::vector<int> channelsTowards(int root) const;
};

} // namespace smi::driver
