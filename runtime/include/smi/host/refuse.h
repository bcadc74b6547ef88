/* How the host headers complain. C99 and C++, with no need of OpenCL. */
#ifndef SMI_HOST_REFUSE_H
#define SMI_HOST_REFUSE_H

#include <limits.h>
#include <stdarg.h>
#include <stdio.h>

enum { SMI_HOST_TEXT_BYTES = 4608, SMI_NO_RANK = INT_MIN, SMI_REFUSED = -30 /* CL_INVALID_VALUE */ };

/* Prints in one write, so that the messages of several ranks do not mix. */
static inline void smi_print(int rank, const char *severity, const char *message) {
    if (rank == SMI_NO_RANK)
        fprintf(stderr, "smi: %s: %s\n", severity, message);
    else
        fprintf(stderr, "smi: rank %d: %s: %s\n", rank, severity, message);
}

/* Prints an error, and returns `status`. */
__attribute__((format(printf, 3, 4))) static inline int smi_refuse(int status, int rank, const char *format,
                                                                   ...) {
    char message[SMI_HOST_TEXT_BYTES];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    smi_print(rank, "error", message);
    return status;
}

#endif
