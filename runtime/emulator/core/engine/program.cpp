#include "program.hpp"
#include <dlfcn.h>
#include <stdexcept>

namespace smi::emulator {
namespace {

// An OpenCL loader opens its drivers privately, which would hide the core's calls from programs.
void exportCoreToPrograms() {
    Dl_info core;
    if (dladdr(reinterpret_cast<void *>(&exportCoreToPrograms), &core)) {
        dlopen(core.dli_fname, RTLD_NOW | RTLD_GLOBAL | RTLD_NOLOAD);
    }
}

// Its work-item functions have the answers of a task compiled in.
SmiRangeInfo rangeInOlderImage(const SmiKernelInfo &kernel) {
    SmiRangeInfo range = {};
    range.is_task = true;
    range.required[0] = kernel.work_group_size;
    range.required[1] = range.required[2] = 1;
    return range;
}

} // namespace

Program::Program(const std::string &path) {
    exportCoreToPrograms();
    library =
        dlopen((path.find('/') == std::string::npos ? "./" + path : path).c_str(), RTLD_NOW | RTLD_LOCAL);
    if (!library) throw std::runtime_error(dlerror());
    info = static_cast<const SmiProgramInfo *>(dlsym(library, "smi_emulator_program"));
    if (!info) throw std::runtime_error(path + " is not a program for smi's emulator");
    if (info->format != SMI_EMULATOR_FORMAT) {
        throw std::runtime_error(path + " was built by another version of smi; build it again");
    }
    if (void *declared = dlsym(library, "smi_emulator_private_bytes"))
        privateBytes = reinterpret_cast<long (*)()>(declared)();
    const auto *table = static_cast<const SmiRangeInfo *>(dlsym(library, "smi_emulator_ranges"));
    for (const SmiKernelInfo &kernel : kernels())
        ranges.push_back(table ? *table++ : rangeInOlderImage(kernel));
    channelEnds = static_cast<const char *>(dlsym(library, "smi_emulator_channel_ends"));
    Dl_info image;
    base = dladdr(info, &image) ? image.dli_fbase : nullptr;
}

Program::Entry Program::entry(const SmiKernelInfo &kernel) const {
    const std::string symbol = "smi_emulator_start_" + std::to_string(&kernel - info->kernels);
    // The many small support kernels are their own entries, which saves compiling one for each.
    const bool isOwnEntry = kernel.is_transport && kernel.parameter_count == 0;
    return reinterpret_cast<Entry>(dlsym(library, isOwnEntry ? kernel.name : symbol.c_str()));
}

std::string Program::place(Site site) const {
    if (site == noSite) return "";
    return std::string(info->files[info->sites[site].file]) + ":" + std::to_string(info->sites[site].line);
}

} // namespace smi::emulator
