// The Streaming Message Interface, as designed by De Matteis, de Fine Licht, Beránek and Hoefler (SC'19).
// `smi codegen` replaces each call below with one that is generated for its port.
#ifndef SMI_H
#define SMI_H

#pragma OPENCL EXTENSION cl_intel_channels : enable
#pragma OPENCL EXTENSION cl_khr_fp64 : enable

#include "smi/communicator.h"
#include "smi/device/descriptor.h"
#include "smi/device/interface.h"

// The sender of the message that is being popped, as a place in its group. Valid after the first pop.
static inline int SMI_Source(const SMI_Channel *descriptor) { return descriptor->state.source; }

#ifndef MIN
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#endif
#ifndef MAX
#define MAX(a, b) ((a) > (b) ? (a) : (b))
#endif

#endif
