// For how long each kernel has waited, and at which of its lines.
#pragma once
#include "core/engine/program.hpp"
#include "timeline.hpp"

namespace smi::emulator {

struct Channel;
struct Kernel;

// The first two are a channel's Directions.
enum StallCause { OnReading, OnWriting, OnMemory, stallCauses };

struct SiteStalls {
    Site site = noSite;
    const Channel *channel = nullptr; // or else an SMI call's operation and port, or else memory
    const char *operation = nullptr;
    int port = 0;
    Cycle cycles = 0;
};

// Consecutive cycles of waiting for one thing. They are counted once the stretch has ended.
struct StallStretch {
    Cycle from = 0;
    Cycle to = 0;
    StallCause cause = OnReading;
    SiteStalls where;
};

// Counts the cycles [from, to) against what the kernel waits for.
void recordStall(Kernel &kernel, Cycle from, Cycle to);
// Counts the present cycle against memory.
void recordMemoryStall(Kernel &kernel);
// Counts a stall that is still going on, up to the given cycle.
void closeStalls(Kernel &kernel, Cycle end);

} // namespace smi::emulator
