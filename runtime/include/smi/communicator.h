// A communicator holds this FPGA's rank and the number of ranks. Kernels and hosts both include this file.
#ifndef SMI_COMMUNICATOR_H
#define SMI_COMMUNICATOR_H

// The components are signed, so ranks above 127 come out right only through these functions.
#if defined(__OPENCL_VERSION__) || defined(__OPENCL_C_VERSION__)

typedef char2 SMI_Comm;
static inline int SMI_Comm_rank(SMI_Comm comm) { return (uchar)comm.s0; }
static inline int SMI_Comm_size(SMI_Comm comm) { return (uchar)comm.s1; }

#else

#include "host/opencl.h"

typedef cl_char2 SMI_Comm;
static inline int SMI_Comm_rank(SMI_Comm comm) { return (cl_uchar)comm.s[0]; }
static inline int SMI_Comm_size(SMI_Comm comm) { return (cl_uchar)comm.s[1]; }

#endif

#endif
