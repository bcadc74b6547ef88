#include "range.hpp"

namespace smi::driver {
namespace {

using emulator::Extent;
using emulator::maxWorkGroupSize;
using emulator::volume;

/// "8x8"
std::string spell(const Extent &sizes) {
    std::string text = std::to_string(sizes[0]);
    for (size_t i = 1; i < (sizes[2] > 1 ? 3 : sizes[1] > 1 ? 2 : 1); i++)
        text += "x" + std::to_string(sizes[i]);
    return text;
}

[[noreturn]] void refuseGroup(const Signature &kernel, const std::string &reason) {
    refuse(CL_INVALID_WORK_GROUP_SIZE, "kernel " + kernel.name + " " + reason);
}

void checkSingleWorkItem(const Signature &kernel, const emulator::Range &range) {
    if (range.isTask() || !(kernel.range.calls_smi || kernel.range.is_task)) return;
    refuse(CL_INVALID_GLOBAL_WORK_SIZE,
           "kernel " + kernel.name + " is given a range of " + spell(range.global) +
               (kernel.range.calls_smi
                    ? ", but it calls SMI, so it must be a single work-item: a port carries one message at a "
                      "time, and each work-item would open its own\nhelp: call SMI in a single work-item "
                      "kernel, and join the two kernels with a channel"
                    : ", but it is built as a single work-item\nhelp: remove any max_global_work_dim(0), and "
                      "build the image again"));
}

void checkLocalSize(const Signature &kernel, const emulator::Range &range) {
    const Extent required = requiredSizeOf(kernel);
    if (required[0] && range.local != required)
        refuseGroup(kernel,
                    "requires a work-group of " + spell(required) + ", but is given " + spell(range.local));
    for (size_t i = 0; i < 3; i++) {
        if (range.local[i] == 0 || range.global[i] % range.local[i] != 0) {
            refuseGroup(kernel, "is given a local size of " + spell(range.local) +
                                    ", which does not divide its global size of " + spell(range.global));
        }
    }
    const size_t largest = kernel.range.largest ? workGroupSizeOf(kernel) : maxWorkGroupSize;
    if (volume(range.local) > largest) {
        refuseGroup(kernel, "takes work-groups of at most " + std::to_string(largest) +
                                " work-items, but is given " + spell(range.local));
    }
}

} // namespace

emulator::Range readRange(const Signature &kernel, const Work &work) {
    const auto &[dimensions, offset, global, local] = work;
    require(dimensions >= 1 && dimensions <= 3, CL_INVALID_WORK_DIMENSION);
    require(global, CL_INVALID_GLOBAL_WORK_SIZE);
    emulator::Range range;
    range.dimensions = dimensions;
    size_t workItems = 1;
    for (size_t i = 0; i < dimensions; i++) {
        require(global[i] > 0 && !__builtin_mul_overflow(workItems, global[i], &workItems),
                CL_INVALID_GLOBAL_WORK_SIZE);
        require(!offset || offset[i] <= SIZE_MAX - global[i], CL_INVALID_GLOBAL_OFFSET);
        require(!local || local[i] <= maxWorkGroupSize, CL_INVALID_WORK_ITEM_SIZE);
        range.global[i] = global[i];
        if (offset) range.offset[i] = offset[i];
        if (local) range.local[i] = local[i];
    }
    checkSingleWorkItem(kernel, range);
    const Extent required = requiredSizeOf(kernel);
    if (!local && volume(required) > 1)
        refuseGroup(kernel, "requires a work-group of " + spell(required) + ", but is given no local size");
    if (!local && !required[0]) range.local = emulator::chooseLocalSize(kernel.range, range.global);
    checkLocalSize(kernel, range);
    return range;
}

size_t workGroupSizeOf(const Signature &kernel) {
    const SmiRangeInfo &info = kernel.range;
    if (info.is_task || info.calls_smi) return 1;
    if (info.required[0]) return volume(requiredSizeOf(kernel));
    if (info.largest) return std::min(static_cast<size_t>(info.largest), maxWorkGroupSize);
    return info.has_barrier ? emulator::aocWorkGroupSize : maxWorkGroupSize;
}

Extent requiredSizeOf(const Signature &kernel) {
    Extent sizes;
    std::copy_n(kernel.range.required, 3, sizes.begin());
    return sizes;
}

} // namespace smi::driver
