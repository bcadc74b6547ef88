#include "fault.hpp"
#include "core/engine/rank.hpp"

namespace smi::emulator {

std::string describe(const Fault &fault) {
    const Kernel &kernel = *fault.kernel;
    std::string text = kernel.placeOf(fault.site) + "rank " + std::to_string(kernel.rank.number) +
                       ", kernel " + kernel.name() + ": " + fault.message + "\n";
    for (const Fault::Note &note : fault.notes)
        text += note.kernel->placeOf(note.site) + "note: " + note.message + "\n";
    return text + "help: " + fault.cure + "\n";
}

void warn(const Fault &fault) {
    const Kernel &kernel = *fault.kernel;
    if (kernel.warned.emplace(fault.site, fault.code).second) kernel.rank.warnings.push_back(fault);
}

} // namespace smi::emulator
