// Stands in for Vitis's header of this name: a stream's word with its side channels.
#pragma once
#include <cstddef>
#include <cstdint>

namespace hls {

template <class Data, std::size_t UserBits = 0, std::size_t IdBits = 0, std::size_t DestinationBits = 0>
struct axis {
    Data data;
    std::uint64_t keep, strb, user, id, dest;
    bool last;
};

} // namespace hls
