// One FPGA, and all the state that running it changes. Within a window, one thread has it to itself.
#pragma once
#include "core/checks/call_log.hpp"
#include "core/checks/fault.hpp"
#include "kernel.hpp"
#include "schedule.hpp"
#include "settings.hpp"
#include <deque>

namespace smi::emulator {

struct Messages;

struct Rank {
    Rank(const Settings &settings, const Program &program, int number, int jobSize)
        : settings(settings), program(program), number(number), jobSize(jobSize),
          memory(settings.memoryBandwidth) {}

    // Null if there is none. A kernel with several compute units gives the first.
    Kernel *kernel(const std::string &name);
    Channel *io(const std::string &name);

    // Between windows: passes on what it has printed, and has its calls checked.
    void report();

    alignas(64) Schedule schedule;
    const Settings &settings;
    const Program &program;
    int number;
    int jobSize; // 0 if unknown
    std::deque<Kernel> kernels;
    std::deque<Channel> ownChannels;
    std::vector<Channel *> channels; // by number
    // For each channel whether it is known to be empty, then as many that stay false: see channel_calls.cpp.
    std::unique_ptr<bool[]> emptyFlags;
    MemoryBus memory;

    // What it leaves for the end of the window.
    struct Printed {
        const Kernel *kernel;
        std::string text;
    };
    std::vector<Printed> printed;
    CallLog calls;
    std::vector<Fault> faults;
    std::vector<Fault> warnings;

    std::shared_ptr<Messages> messages; // its own, unless the machine cross-checks
};

} // namespace smi::emulator
