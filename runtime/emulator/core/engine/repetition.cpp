#include "repetition.hpp"
#include "engine.hpp"
#include <algorithm>
#include <cstring>

namespace smi::emulator {
namespace {

// Most polling loops settle within this many cycles, into a period of one. Later snapshots are taken at
// powers of two, which finds any period (Brent's method).
constexpr Cycle eagerCycles = 24;

// Large states are copied or hashed only after enough idle cycles to pay for it.
constexpr std::size_t blockBytes = 1024; // costs about as much as an idle cycle
constexpr std::size_t stateBytesPerQuietCycle = 128;
constexpr Cycle firstObservation = 64;

std::size_t stateBytes(const Kernel &kernel) { return kernel.stack.top - kernel.context.stackPointer; }

std::string_view stateOf(const Kernel &kernel) { return {kernel.context.stackPointer, stateBytes(kernel)}; }

// All that a kernel can observe apart from its stack.
template <class Visit> void forEachMemory(const Kernel &kernel, Visit visit) {
    for (const Argument &argument : kernel.arguments) visit(argument.memory, argument.memoryBytes);
    visit(kernel.localMemory.data(), kernel.localMemory.size());
    if (kernel.workGroup) kernel.workGroup->forEachStackSetAside(visit);
}

} // namespace

bool Snapshot::matches(std::string_view state) {
    const std::size_t size = bytes.size();
    if (state.size() != size) return false;
    // A loop counter behind a large array must not cost a comparison of the array every cycle.
    if (changingBlock >= size) changingBlock = 0;
    const auto differsAt = [&](std::size_t block) {
        return std::memcmp(state.data() + block, bytes.data() + block, std::min(blockBytes, size - block)) !=
               0;
    };
    if (differsAt(changingBlock)) return false;
    for (std::size_t block = 0; block < size; block += blockBytes) {
        if (block == changingBlock || !differsAt(block)) continue;
        changingBlock = block;
        return false;
    }
    return true;
}

void Snapshot::overlookTallies(const Kernel &kernel, Cycle takenAt) {
    for (const Tally &tally : kernel.tallies) {
        const std::size_t belowTop = kernel.stack.top - tally.address;
        if (tally.since > takenAt || belowTop < tally.bytes || belowTop > bytes.size()) continue;
        std::memcpy(bytes.data() + bytes.size() - belowTop, tally.address, tally.bytes);
    }
}

SMI_PROGRAM_CALL void smi_emulator_begin_tally(const char *address, long bytes) {
    Kernel &kernel = runningKernel();
    kernel.tallies.push_back({address, static_cast<std::size_t>(bytes), kernel.schedule.now});
}

SMI_PROGRAM_CALL void smi_emulator_end_tally() { runningKernel().tallies.pop_back(); }

bool repeatsItself(Kernel &kernel) {
    const Cycle idle = ++kernel.idleCycles;
    const bool disturbed = kernel.snapshotAt != 0 && kernel.wakeAt <= kernel.schedule.now + 1;
    if (kernel.snapshotAt != 0 && !disturbed && kernel.snapshot.matches(stateOf(kernel))) {
        kernel.period = idle - kernel.snapshotAt;
        return true;
    }
    const std::size_t cost = stateBytes(kernel) / blockBytes;
    const bool isDue = (idle <= eagerCycles && cost == 0) || (idle & (idle - 1)) == 0;
    if (disturbed || (isDue && idle > cost)) {
        kernel.snapshot.take(stateOf(kernel));
        kernel.snapshotAt = idle;
        kernel.wakeAt = never;
    }
    return false;
}

void Standstill::watch(const KernelQueue &awake, Cycle quietSince, Cycle now) {
    if (since != quietSince) {
        since = quietSince;
        isReached = false;
        nextObservation = firstObservation;
        kernels.clear();
    }
    if (isReached) return;
    if (now - since >= nextObservation) {
        nextObservation = 2 * (now - since);
        observedAt = now;
        return observe(awake, now - since);
    }
    if (kernels.empty() || kernels.size() != awake.size()) return;
    for (std::size_t i = 0; i < kernels.size(); i++) {
        snapshots[i].overlookTallies(*kernels[i], observedAt);
        if (!snapshots[i].matches(stateOf(*kernels[i]))) return;
    }
    isReached = hashMemory() == memoryHash;
    // A kernel that has been parked since has found its own period.
    for (Kernel *kernel : kernels) {
        if (isReached && kernel->state != Kernel::State::Parked) kernel->period = now - observedAt;
    }
    kernels.clear();
}

void Standstill::observe(const KernelQueue &awake, Cycle quietCycles) {
    kernels.clear();
    std::size_t bytes = 0;
    for (const Kernel *kernel : awake) {
        bytes += stateBytes(*kernel);
        forEachMemory(*kernel, [&](const void *, std::size_t size) { bytes += size; });
    }
    if (bytes / stateBytesPerQuietCycle > quietCycles * awake.size()) return;
    for (Kernel *kernel : awake) kernels.push_back(kernel);
    snapshots.resize(kernels.size());
    for (std::size_t i = 0; i < kernels.size(); i++) snapshots[i].take(stateOf(*kernels[i]));
    memoryHash = hashMemory();
}

std::uint64_t Standstill::hashMemory() const {
    std::uint64_t hash = 0;
    for (const Kernel *kernel : kernels) {
        forEachMemory(*kernel, [&](const void *start, std::size_t size) {
            const std::string_view memory(static_cast<const char *>(start), size);
            hash = hash * 0x100000001b3 + std::hash<std::string_view>{}(memory);
        });
    }
    return hash;
}

} // namespace smi::emulator
