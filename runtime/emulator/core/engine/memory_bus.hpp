// An FPGA's global memory, where its bandwidth is limited. An access puts its kernel in debt for its bytes.
// Each cycle's bytes pay off the kernels' debts in equal shares, and what one does not need goes to the
// others. Only cycles that have ended are paid out, so the order of kernels within a cycle cannot matter.
#pragma once
#include "core/profile/timeline.hpp"
#include <vector>

namespace smi::emulator {

class MemoryBus {
public:
    // In parts of a byte, which up to 16 kernels can share with no remainder.
    using Debt = std::uint64_t;
    static constexpr Debt partsOfByte = 720720;

    explicit MemoryBus(std::uint64_t bytesInCycle) : cycleWorth(bytesInCycle * partsOfByte) {}

    // First pays out the cycles before this one.
    void charge(Debt &debt, std::uint64_t bytes, Cycle now);
    // With less, the bus could finish a kernel's debt in mid-cycle and idle until its next access.
    bool isOverdrawn(Debt debt) const { return debt >= 2 * cycleWorth; }

private:
    void payOneCycle();

    Debt cycleWorth;
    Cycle settledUntil = 0;
    std::vector<Debt *> debts; // those above zero
};

} // namespace smi::emulator
