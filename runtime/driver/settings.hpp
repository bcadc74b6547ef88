// What the driver takes from its environment, and how it speaks to the user.
#pragma once

#include <chrono>
#include <string>

namespace smi::driver {

using Clock = std::chrono::steady_clock;

/// The value of an environment variable, or "".
std::string variable(const char *name);

/// Equal for all ranks of one job, and different between jobs wherever the launcher tells them apart.
std::string jobName();

struct LauncherPlace {
    int rank;
    int processes; ///< 0 if no launcher started this process
};

LauncherPlace launcherPlace();

/// Whether cables must cross machines.
bool jobSpansMachines();

/// How many devices the platform lists.
unsigned deviceCount();

/// Cycles from a kernel's write until the value can be read.
unsigned kernelLatency();

/// Whether the SMI calls of this process are compared with those of the other ranks.
bool crossChecks();

constexpr std::chrono::seconds DEFAULT_JOIN_TIMEOUT{30};

/// How long a neighbour may take to load its image. Zero means for ever.
Clock::duration joinTimeout();

/// How long a rank waits in silence before it says what for. Zero means for ever.
Clock::duration stallTimeout();

std::string inSeconds(Clock::duration duration);

/// Prints "smi: " and the message in one write, so that the lines of several ranks do not mix.
void say(const std::string &message);

} // namespace smi::driver
