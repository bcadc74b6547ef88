// A compiled OpenCL program: one shared library, which serves any number of ranks.
#pragma once
#include "device/description.h"
#include <string>
#include <vector>

namespace smi::emulator {

template <class T> struct Span {
    const T *first;
    int count;
    const T *begin() const { return first; }
    const T *end() const { return first + count; }
    const T &operator[](int index) const { return first[index]; }
    int size() const { return count; }
};

// An index into a program's table of source lines.
using Site = int;
constexpr Site noSite = -1;

class Program {
public:
    using Entry = void (*)(void *const *arguments);

    // Throws std::runtime_error. The library stays loaded for the life of the process.
    explicit Program(const std::string &path);

    Span<SmiKernelInfo> kernels() const { return {info->kernels, info->kernel_count}; }
    Span<SmiChannelInfo> channels() const { return {info->channels, info->channel_count}; }
    Span<SmiParameterInfo> parameters(const SmiKernelInfo &kernel) const {
        return {info->parameters + kernel.first_parameter, kernel.parameter_count};
    }
    Entry entry(const SmiKernelInfo &kernel) const;
    const SmiRangeInfo &range(const SmiKernelInfo &kernel) const { return ranges[&kernel - info->kernels]; }
    // SMI_USER_READS and SMI_USER_WRITES.
    int endsOf(const SmiChannelInfo &channel) const {
        return channelEnds ? channelEnds[&channel - info->channels] : 0;
    }

    // The most that a kernel of the transport keeps in large private arrays.
    std::size_t transportPrivateBytes() const { return privateBytes; }

    // "app.cl:12"
    std::string place(Site site) const;
    const char *advice(Site site) const { return site == noSite ? nullptr : info->sites[site].advice; }
    const void *loadAddress() const { return base; }

private:
    void *library;
    const void *base;
    const SmiProgramInfo *info;
    std::vector<SmiRangeInfo> ranges;
    const char *channelEnds;
    std::size_t privateBytes = 0;
};

} // namespace smi::emulator
