// For how long each kernel has waited, and at which of its lines.
#pragma once
#include "timeline.hpp"

namespace smi::emulator {

struct Kernel;

// Counts the cycles [from, to) against what the kernel waits for.
void recordStall(Kernel &kernel, Cycle from, Cycle to);
// Counts a stall that is still going on, up to the given cycle.
void closeStalls(Kernel &kernel, Cycle end);

} // namespace smi::emulator
