/* Includes the OpenCL C API so that any C++ bindings, of any target version, may come before or after. */
#ifndef SMI_HOST_OPENCL_H
#define SMI_HOST_OPENCL_H

/* Intel's FPGA runtime has OpenCL 1.2's calls, which later headers mark as deprecated. */
#ifndef CL_USE_DEPRECATED_OPENCL_1_1_APIS
#define CL_USE_DEPRECATED_OPENCL_1_1_APIS
#endif
#ifndef CL_USE_DEPRECATED_OPENCL_1_2_APIS
#define CL_USE_DEPRECATED_OPENCL_1_2_APIS
#endif
#ifndef CL_USE_DEPRECATED_OPENCL_2_2_APIS
#define CL_USE_DEPRECATED_OPENCL_2_2_APIS
#endif

#ifdef CL_TARGET_OPENCL_VERSION
#include <CL/cl.h>
#else
/* Declare every call, and leave the choice of a version to whatever is included next. */
#define CL_TARGET_OPENCL_VERSION 300
#include <CL/opencl.h>
#undef CL_TARGET_OPENCL_VERSION
#endif

#include <smi/host/banks.h>

#endif
