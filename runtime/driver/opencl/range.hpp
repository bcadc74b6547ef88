// The ranges that OpenCL 1.2, and a kernel's attributes, allow.
#pragma once

#include "call.hpp"

namespace smi::driver {

/// As the host gives it to clEnqueueNDRangeKernel.
struct Work {
    cl_uint dimensions;
    const size_t *offset;
    const size_t *global;
    const size_t *local;
};

/// Refuses what the specification does, with its error codes.
emulator::Range readRange(const Signature &kernel, const Work &work);

/// The largest work-group that the kernel's hardware would take.
size_t workGroupSizeOf(const Signature &kernel);

/// reqd_work_group_size, or zeros.
emulator::Extent requiredSizeOf(const Signature &kernel);

} // namespace smi::driver
