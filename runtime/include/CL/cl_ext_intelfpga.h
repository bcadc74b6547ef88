/* Stands in for the header of Intel's FPGA SDK on machines without it. hlslib includes it by this name. */
#pragma GCC system_header

#if __has_include_next(<CL/cl_ext_intelfpga.h>)
#include_next <CL/cl_ext_intelfpga.h>
#else
#include <smi/host/opencl.h>
#endif
