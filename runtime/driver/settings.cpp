#include "settings.hpp"

#include <algorithm>
#include <cstdio>
#include <cstdlib>

namespace smi::driver {
namespace {

double number(const char *name, double fallback, double least = 0, double most = 1e8) {
    const std::string text = variable(name);
    if (text.empty()) return fallback;
    char *end = nullptr;
    const double value = std::strtod(text.c_str(), &end);
    if (*end == '\0' && value >= least && value <= most) return value;
    char range[64];
    std::snprintf(range, sizeof range, "from %.0f to %.0f", least, most);
    say("warning: " + std::string(name) + " is \"" + text + "\", which is not a number " + range +
        "; ignoring it");
    return fallback;
}

Clock::duration secondsSetting(const char *name, double fallback) {
    return std::chrono::duration_cast<Clock::duration>(std::chrono::duration<double>(number(name, fallback)));
}

} // namespace

std::string variable(const char *name) {
    const char *value = std::getenv(name);
    return value ? value : "";
}

std::string jobName() {
    // Under mpirun inside a Slurm job, the step differs between machines, so PMIx comes first.
    for (const char *name : {"SMI_JOB", "PMIX_NAMESPACE"})
        if (!variable(name).empty()) return variable(name);
    return variable("SLURM_JOB_ID") + "." + variable("SLURM_STEP_ID");
}

LauncherPlace launcherPlace() {
    // Slurm comes last, because mpirun's processes inherit the variables of the job's script.
    constexpr const char *NAMES[][2] = {{"OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"},
                                        {"PMI_RANK", "PMI_SIZE"},
                                        {"SLURM_PROCID", "SLURM_STEP_NUM_TASKS"}};
    for (const auto &[rankName, sizeName] : NAMES) {
        const int rank = static_cast<int>(number(rankName, -1)), size = static_cast<int>(number(sizeName, 0));
        if (rank >= 0 && rank < size) return {rank, size};
    }
    return {0, 0};
}

bool jobSpansMachines() {
    if (!variable("SMI_LISTEN").empty()) return true;
    if (!variable("OMPI_COMM_WORLD_SIZE").empty())
        return number("OMPI_COMM_WORLD_LOCAL_SIZE", 1e8) < number("OMPI_COMM_WORLD_SIZE", 1);
    return number("MPI_LOCALNRANKS", 1e8) < number("PMI_SIZE", 1) || number("SLURM_STEP_NUM_NODES", 1) > 1;
}

unsigned deviceCount() {
    // Hosts pick device 0, rank % 2 or rank. The variables are those that Intel's emulator has read.
    const double ranks =
        std::max({2.0, number("OMPI_COMM_WORLD_SIZE", 0), number("PMI_SIZE", 0), number("SLURM_NTASKS", 0)});
    const double older = number("CL_CONTEXT_EMULATOR_DEVICE_ALTERA", ranks);
    return static_cast<unsigned>(
        std::clamp(number("CL_CONTEXT_EMULATOR_DEVICE_INTELFPGA", older), 1.0, 255.0));
}

unsigned kernelLatency() { return static_cast<unsigned>(number("SMI_KERNEL_LATENCY", 1, 1, 1000)); }

bool crossChecks() {
    static const bool isOn = number("SMI_CROSS_CHECKS", 1, 0, 1) != 0;
    return isOn;
}

Clock::duration joinTimeout() {
    static const Clock::duration timeout = secondsSetting("SMI_JOIN_SECONDS", DEFAULT_JOIN_TIMEOUT.count());
    return timeout;
}

Clock::duration stallTimeout() {
    static const Clock::duration timeout = secondsSetting("SMI_STALL_SECONDS", 10);
    return timeout;
}

std::string inSeconds(Clock::duration duration) {
    char text[32];
    std::snprintf(text, sizeof text, "%g s", std::chrono::duration<double>(duration).count());
    return text;
}

void say(const std::string &message) { std::fputs(("smi: " + message + "\n").c_str(), stderr); }

} // namespace smi::driver
