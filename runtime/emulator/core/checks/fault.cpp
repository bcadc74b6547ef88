#include "fault.hpp"
#include "core/engine/rank.hpp"

namespace smi::emulator {

std::string describe(const Fault &fault) { return describe(fault, &Kernel::placeOf); }

std::string describe(const Fault &fault, const std::function<std::string(const Kernel &, Site)> &placeOf) {
    const Kernel &kernel = *fault.kernel;
    std::string text = placeOf(kernel, fault.site) + "rank " + std::to_string(kernel.rank.number) +
                       ", kernel " + kernel.name() + ": " + fault.message + "\n";
    for (const Fault::Note &note : fault.notes)
        text += placeOf(*note.kernel, note.site) + "note: " + note.message + "\n";
    return text + "help: " + fault.cure + "\n";
}

void warn(const Fault &fault) {
    const Kernel &kernel = *fault.kernel;
    if (kernel.warned.emplace(fault.site, fault.code).second) kernel.rank.warnings.push_back(fault);
}

} // namespace smi::emulator
