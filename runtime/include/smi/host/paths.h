/* Finds the files that hosts name by a literal path, such as "smi-routes/". C99 and C++. */
#ifndef SMI_HOST_PATHS_H
#define SMI_HOST_PATHS_H

#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

enum { SMI_HOST_PATH_BYTES = 4096 };

/* The path itself, unless it is relative and exists only in the output folder that `smi launch` names. */
static inline const char *smi_locate(const char *path, char buffer[SMI_HOST_PATH_BYTES]) {
    const char *output = getenv("SMI_OUTPUT_DIR");
    struct stat found;
    if (!output || path[0] == '/' || stat(path, &found) == 0) return path;
    const int length = snprintf(buffer, SMI_HOST_PATH_BYTES, "%s/%s", output, path);
    return length < SMI_HOST_PATH_BYTES && stat(buffer, &found) == 0 ? buffer : path;
}

#endif
