/* How the host headers complain. C99 and C++. */
#ifndef SMI_HOST_MESSAGES_H
#define SMI_HOST_MESSAGES_H

#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <smi/host/opencl.h>

enum { SMI_HOST_TEXT_BYTES = 4608, SMI_NO_RANK = INT_MIN };

/* Prints in one write, so that the messages of several ranks do not mix. */
static inline void smi_print(int rank, const char *severity, const char *message) {
    if (rank == SMI_NO_RANK)
        fprintf(stderr, "smi: %s: %s\n", severity, message);
    else
        fprintf(stderr, "smi: rank %d: %s: %s\n", rank, severity, message);
}

/* Prints an error, and returns `status`. */
__attribute__((format(printf, 3, 4))) static inline cl_int smi_refuse(cl_int status, int rank,
                                                                      const char *format, ...) {
    char message[SMI_HOST_TEXT_BYTES];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    smi_print(rank, "error", message);
    return status;
}

static inline cl_int smi_check(cl_int status, int rank, const char *call, const char *subject) {
    if (status == CL_SUCCESS) return CL_SUCCESS;
    return smi_refuse(status, rank, "%s failed for %s with OpenCL error %d", call, subject, (int)status);
}

#endif
