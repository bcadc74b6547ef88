// The two C++ forms of SmiInit. They are templates, so that the host may include its bindings before or
// after.
#ifndef SMI_HOST_HPP
#define SMI_HOST_HPP

#include <vector>
#include <smi/host.h>
#include <smi/host/fpga.hpp>

namespace smi_host {

template <class Platform, class Device, class Context, class Program, class Buffer>
SMI_Comm initWithKhronos(const SMI_Image *known, int rank, int size, const char *imagePath,
                         const char *directory, Platform &platform, Device &device, Context &context,
                         Program &program, int fpga, std::vector<Buffer> &buffers) {
    if (!openFpga(rank, fpga, imagePath, platform, device, context, program)) std::exit(EXIT_FAILURE);
    SMI_Transport transport;
    exitOnFailure(smi_init(known, rank, size, directory, context(), device(), program(), &transport));
    for (int channel = 0; channel < SMI_HOST_CHANNELS; channel++) {
        buffers.emplace_back(transport.cks_tables[channel]);
        buffers.emplace_back(transport.ckr_tables[channel]);
    }
    return transport.comm;
}

template <class Context, class Program, class Buffer>
SMI_Comm initWithHlslib(const SMI_Image *known, int rank, int size, const char *directory, Context &context,
                        Program &program, std::vector<Buffer> &buffers) {
    SMI_Tables tables;
    exitOnFailure(smi_load_tables_for(known, program.program()(), rank, size, directory, &tables));
    const auto upload = [&](SMI_Table &table) {
        buffers.emplace_back(context, table.entries + 0, table.entries + sizeof table.entries);
        return buffers.back().devicePtr()();
    };
    SMI_Transport transport;
    for (int channel = 0; channel < SMI_HOST_CHANNELS; channel++) {
        transport.cks_tables[channel] = upload(tables.cks[channel]);
        transport.ckr_tables[channel] = upload(tables.ckr[channel]);
    }
    exitOnFailure(smi_start_transport(rank, size, directory, context.context()(), context.device()(),
                                      program.program()(), &transport));
    return transport.comm;
}

} // namespace smi_host

#endif
