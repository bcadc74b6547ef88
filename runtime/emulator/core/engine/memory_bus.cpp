#include "memory_bus.hpp"
#include "core/profile/stall_statistics.hpp"
#include "engine.hpp"
#include <algorithm>

namespace smi::emulator {

void MemoryBus::charge(Debt &debt, std::uint64_t bytes, Cycle now) {
    for (; settledUntil < now && !debts.empty(); settledUntil++) payOneCycle();
    settledUntil = now;
    if (debt == 0 && bytes > 0) debts.push_back(&debt);
    debt += bytes * partsOfByte;
}

// The smallest debts are paid in full while an equal share of what is left covers them.
void MemoryBus::payOneCycle() {
    std::sort(debts.begin(), debts.end(), [](const Debt *a, const Debt *b) { return *a > *b; });
    Debt left = cycleWorth;
    for (; !debts.empty() && *debts.back() <= left / debts.size(); debts.pop_back()) {
        left -= *debts.back();
        *debts.back() = 0;
    }
    for (Debt *debt : debts) *debt -= left / debts.size();
}

// Charges the running kernel, and gives its debt if it must wait out this cycle. Being a call of its own, it
// leaves no cycle count on the kernel's stack, where that would hide an endless loop.
__attribute__((noinline)) static MemoryBus::Debt overdraftAfter(std::uint64_t bytes) {
    Kernel &kernel = runningKernel();
    kernel.memoryBytes += bytes;
    kernel.rank.memory.charge(kernel.memoryDebt, bytes, kernel.schedule.now);
    if (!kernel.rank.memory.isOverdrawn(kernel.memoryDebt)) return 0;
    recordMemoryStall(kernel);
    return kernel.memoryDebt;
}

// src/emulator/compile/count-accesses.ts puts these calls into a program.
SMI_PROGRAM_CALL void smi_emulator_access(std::uint64_t bytes) {
    // The debt on the stack shows a search for repetition that the wait is getting on.
    for (volatile MemoryBus::Debt owed = overdraftAfter(bytes); owed > 0; owed = overdraftAfter(0))
        smi_switch_context(chooseUntilNextCycle);
}

} // namespace smi::emulator
