// The parts of an outcome from which a deadlock is explained: who waits for what, and how far each port is.
#pragma once
#include "core/engine/machine.hpp"
#include "json.hpp"

namespace smi::emulator {

// Never empty: a kernel that waits for nothing still has a line.
Json describeWaits(const Kernel &kernel, bool isDeadlock);
Json describeStreams(const Streams &streams);
Json describeCollectiveEnds(const Collectives &collectives);

} // namespace smi::emulator
