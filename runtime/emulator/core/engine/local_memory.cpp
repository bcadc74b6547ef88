#include "local_memory.hpp"
#include "or_fault.hpp"

namespace smi::emulator {

void *LocalMemory::variable(Site site, std::size_t bytes, std::size_t capacity) {
    // A subscript a little out of range harms nothing on an FPGA, and must not harm the emulator.
    constexpr std::size_t margin = 1 << 20;
    constexpr std::size_t alignment = 128;
    for (const Variable &known : variables) {
        if (known.site == site) return known.address;
    }
    if (!region.top) region.reserve(capacity, true);
    char *const address = region.bottom + margin + used;
    if (bytes > static_cast<std::size_t>(region.top - address))
        throw std::runtime_error("there is no room for a __local variable of " + std::to_string(bytes) +
                                 " bytes");
    used += (bytes + alignment - 1) / alignment * alignment;
    return variables.emplace_back(Variable{site, address}).address;
}

SMI_PROGRAM_CALL void *smi_emulator_local(Site site, std::size_t bytes) {
    Kernel &kernel = runningKernel();
    // The stack alone no longer tells whether the kernel repeats itself.
    kernel.watchesMemory = true;
    kernel.site = site;
    void *address = nullptr;
    orFault(kernel,
            [&] { address = kernel.localMemory.variable(site, bytes, kernel.rank.settings.stackBytes); });
    return address;
}

} // namespace smi::emulator
