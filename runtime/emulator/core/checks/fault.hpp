// Something that a kernel has done wrong. A fault ends the run, and a warning does not.
#pragma once
#include "core/engine/program.hpp"
#include <functional>
#include <vector>

namespace smi::emulator {

struct Kernel;

struct Fault {
    struct Note {
        const Kernel *kernel;
        Site site;
        std::string message;
    };
    std::string code;
    const Kernel *kernel;
    Site site;
    std::string message;
    std::string cure;
    std::vector<Note> notes = {};
    const void *address = nullptr;     // of a bad access
    const void *instruction = nullptr; // of a crash
    int foreignPort = -1;              // of a wrong communicator that may cause a deadlock
};

// "app.cl:12: rank 3, kernel app: message", then a line for each note and one for the cure.
std::string describe(const Fault &fault);
// The same, with a stand-in for Kernel::placeOf.
std::string describe(const Fault &fault, const std::function<std::string(const Kernel &, Site)> &placeOf);

// Once for each kernel, line and code. While ranks run, only of a kernel of the caller's own rank.
void warn(const Fault &fault);

} // namespace smi::emulator
