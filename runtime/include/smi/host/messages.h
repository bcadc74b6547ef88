/* How the host headers complain of OpenCL's failures. C99 and C++. */
#ifndef SMI_HOST_MESSAGES_H
#define SMI_HOST_MESSAGES_H

#include <smi/host/opencl.h>
#include <smi/host/refuse.h>

static inline cl_int smi_check(cl_int status, int rank, const char *call, const char *subject) {
    if (status == CL_SUCCESS) return CL_SUCCESS;
    return smi_refuse(status, rank, "%s failed for %s with OpenCL error %d", call, subject, (int)status);
}

#endif
