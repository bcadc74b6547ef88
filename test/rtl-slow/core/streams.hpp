#pragma once
#include <smi/cluster.hpp>

// The streams of one rank, by the name of their port.
struct Streams {
    smi::Cluster &cluster;
    int rank;

    auto &opens(const std::string &port) {
        return cluster.stream<uint64_t>(rank, "s_axis_" + port + "_open");
    }
    template <class T> auto &in(const std::string &port) {
        return cluster.stream<T>(rank, "s_axis_" + port + "_in");
    }
    template <class T> auto &out(const std::string &port) {
        return cluster.stream<hls::axis<T, 0, 8, 0>>(rank, "m_axis_" + port + "_out");
    }
};
