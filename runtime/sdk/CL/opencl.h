/* Makefiles know an installation of Intel's SDK by this file. It brings the cl.h and cl_ext.h beside it. */
#pragma GCC system_header

#include_next <CL/opencl.h>
