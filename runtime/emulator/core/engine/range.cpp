#include "range.hpp"
#include "engine.hpp"
#include <algorithm>

namespace smi::emulator {
namespace {

// Bounds the memory of a group whose work-items take turns, however long the range is.
constexpr std::size_t largestChosenGroup = 1 << 16;

std::size_t globalId(const Range &range, const WorkItem &item, std::size_t dimension) {
    return range.offset[dimension] + item.group[dimension] * range.local[dimension] + item.local[dimension];
}

void warnIfBeyondHardware(const Kernel &kernel) {
    const SmiRangeInfo &info = kernel.rank.program.range(kernel.info);
    const std::size_t size = volume(kernel.range.local);
    if (!info.has_barrier || info.required[0] || info.largest || size <= aocWorkGroupSize) return;
    warn({"large-work-group", &kernel, kernel.info.site,
          "its work-groups have " + std::to_string(size) +
              " work-items, but by default aoc builds a kernel with a barrier for at most " +
              std::to_string(aocWorkGroupSize),
          "give the kernel the attribute reqd_work_group_size or max_work_group_size"});
}

// Each runs to its end before the next begins, as the iterations of a loop do.
void runOneByOne(Kernel &kernel, Program::Entry entry, void *const *values) {
    const Extent groups = kernel.range.groups();
    WorkItem item = {};
    kernel.workItem = &item;
    do {
        smi_emulator_begin_iteration(kernel.info.site);
        entry(values);
        smi_emulator_end_iteration();
    } while (stepThrough(item.local, kernel.range.local) || stepThrough(item.group, groups));
    kernel.workItem = nullptr;
}

} // namespace

// As Intel's runtime does: one work-item if the kernel could tell, and else the whole range, or as much of it
// as keeps the work-items in the order of their global ids.
Extent chooseLocalSize(const SmiRangeInfo &info, const Extent &global) {
    Extent local = {1, 1, 1};
    if (info.has_barrier || info.asks_local_id) return local;
    const std::size_t largest = info.largest ? info.largest : largestChosenGroup;
    for (int i = 0; i < 3 && (i == 0 || local[i - 1] == global[i - 1]); i++) {
        local[i] = std::min(global[i], std::min(largest, largestChosenGroup) / volume(local));
        while (global[i] % local[i] != 0) local[i]--;
    }
    return local;
}

void runRange(Kernel &kernel, void *const *values) {
    const SmiRangeInfo &info = kernel.rank.program.range(kernel.info);
    const Program::Entry entry = kernel.rank.program.entry(kernel.info);
    warnIfBeyondHardware(kernel);
    if (volume(kernel.range.local) > 1 && (info.has_barrier || info.loops_over_channel)) {
        if (!kernel.workGroup) kernel.workGroup = std::make_unique<WorkGroup>(kernel);
        kernel.workGroup->run(entry, values);
    }
    if (kernel.range.isTask())
        entry(values);
    else
        runOneByOne(kernel, entry, values);
    leave(Kernel::State::Returned);
}

std::string describe(const Range &range, const WorkItem &item) {
    std::string ids;
    for (std::size_t i = 0; i < range.dimensions; i++)
        ids += (i > 0 ? ", " : "") + std::to_string(globalId(range, item, i));
    return "work-item " + (range.dimensions > 1 ? "(" + ids + ")" : ids);
}

SMI_PROGRAM_CALL std::size_t smi_emulator_ask(SmiRangeQuestion question, unsigned dimension) {
    static constexpr WorkItem first = {};
    static constexpr Range task;
    const Kernel &kernel = runningKernel();
    if (question == SMI_WORK_DIM) return kernel.range.dimensions;
    // A dimension that does not exist is like one of a task.
    const bool exists = dimension < 3;
    const Range &range = exists ? kernel.range : task;
    const WorkItem &item = exists && kernel.workItem ? *kernel.workItem : first;
    const unsigned i = exists ? dimension : 0;
    switch (question) {
    case SMI_GLOBAL_ID:
        return globalId(range, item, i);
    case SMI_LOCAL_ID:
        return item.local[i];
    case SMI_GROUP_ID:
        return item.group[i];
    case SMI_GLOBAL_SIZE:
        return range.global[i];
    case SMI_LOCAL_SIZE:
        return range.local[i];
    case SMI_NUM_GROUPS:
        return range.global[i] / range.local[i];
    default:
        return range.offset[i];
    }
}

} // namespace smi::emulator
