// The work-items that one launch of a kernel runs.
#pragma once
#include "device/description.h"
#include <array>
#include <cstddef>
#include <string>

namespace smi::emulator {

struct Kernel;

using Extent = std::array<std::size_t, 3>;

// src/emulator/inputs/ranges.ts has it too.
constexpr std::size_t maxWorkGroupSize = 1 << 20;
// What aoc builds a kernel with a barrier for, if no attribute says more.
constexpr std::size_t aocWorkGroupSize = 256;

constexpr std::size_t volume(const Extent &extent) { return extent[0] * extent[1] * extent[2]; }

// Counts as an odometer does, with dimension 0 fastest. False when it has come round to zero.
inline bool stepThrough(Extent &id, const Extent &limit) {
    for (int i = 0; i < 3; i++) {
        if (++id[i] < limit[i]) return true;
        id[i] = 0;
    }
    return false;
}

// By default, a task's. Whoever launches it has checked it against the kernel's attributes.
struct Range {
    bool isTask() const { return global == Extent{1, 1, 1}; }
    Extent groups() const { return {global[0] / local[0], global[1] / local[1], global[2] / local[2]}; }

    std::size_t dimensions = 1;
    Extent offset = {0, 0, 0};
    Extent global = {1, 1, 1};
    Extent local = {1, 1, 1};
};

// It lies on the kernel's stack, where a search for repetition sees it change.
struct WorkItem {
    Extent group;
    Extent local;
};

// For a launch that leaves the local size open.
Extent chooseLocalSize(const SmiRangeInfo &info, const Extent &global);

// Runs every work-item of the running kernel's range, then ends the kernel.
[[noreturn]] void runRange(Kernel &kernel, void *const *values);

// By its global id: "work-item 5" or "work-item (5, 2)".
std::string describe(const Range &range, const WorkItem &item);

} // namespace smi::emulator
