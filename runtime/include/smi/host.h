/* Starts the transport through the OpenCL C API: the work behind every form of SmiInit. C99 and C++. */
#ifndef SMI_HOST_H
#define SMI_HOST_H

#ifndef __HOST_PROGRAM__
#define __HOST_PROGRAM__
#endif

#include <stdlib.h>
#include <smi/communicator.h>
#include <smi/host/placement.h>
#include <smi/host/tables.h>
#ifdef SMI_INIT_BARRIER
#include <mpi.h>
#endif

/* The host may have included the OpenCL headers already, with OpenCL 1.2's calls deprecated. */
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wdeprecated-declarations"

/* A running transport. Its kernels never return, so they and their queues last as long as the process. */
typedef struct {
    SMI_Comm comm;
    cl_mem cks_tables[SMI_HOST_CHANNELS];
    cl_mem ckr_tables[SMI_HOST_CHANNELS];
} SMI_Transport;

/* The image's kernel names, separated by semicolons. The caller frees them. */
static inline cl_int smi_list_kernels(int rank, cl_program program, char **names) {
    const cl_program_info kernel_names =
        0x1168; /* CL_PROGRAM_KERNEL_NAMES, whatever version the host targets */
    size_t bytes = 0;
    *names = NULL;
    cl_int status = clGetProgramInfo(program, kernel_names, 0, NULL, &bytes);
    if (!status) {
        *names = (char *)calloc(bytes + 1, 1);
        status =
            *names ? clGetProgramInfo(program, kernel_names, bytes, *names, NULL) : CL_OUT_OF_HOST_MEMORY;
    }
    return smi_check(status, rank, "clGetProgramInfo",
                     "the image's kernel names (was clBuildProgram called?)");
}

static inline const char *smi_next_kernel(const char *names) {
    names += strcspn(names, ";");
    return *names ? names + 1 : names;
}

/* Loads the tables for the image in `program`, which describes itself in the name of an empty kernel. */
static inline cl_int smi_load_tables_for(const SMI_Image *known, cl_program program, int rank, int size,
                                         const char *directory, SMI_Tables *tables) {
    char *names;
    SMI_Image image = {"", 0, 0, 0};
    int described = 0;
    const cl_int status = smi_list_kernels(rank, program, &names);
    for (const char *name = names; !status && *name && !described; name = smi_next_kernel(name))
        described = sscanf(name, "smi_image_%3d_%3d_%8x", &image.max_ranks, &image.ckr_length,
                           &image.ckr_checksum) == 3;
    free(names);
    return status ? status : smi_load_tables(known, described ? &image : NULL, rank, size, directory, tables);
}

/* Starts a kernel on a queue of its own, with an optional table and then one char. */
static inline cl_int smi_start_kernel(int rank, cl_context context, cl_device_id device, cl_program program,
                                      const char *name, const cl_mem *table, int value) {
    const cl_char argument = (cl_char)value;
    cl_int status;
    cl_kernel kernel = clCreateKernel(program, name, &status);
    if (smi_check(status, rank, "clCreateKernel", name)) return status;
    if (table) status = clSetKernelArg(kernel, 0, sizeof *table, table);
    if (!status) status = clSetKernelArg(kernel, table ? 1 : 0, sizeof argument, &argument);
    if (smi_check(status, rank, "clSetKernelArg", name)) return status;
    cl_command_queue queue = clCreateCommandQueue(context, device, 0, &status);
    if (smi_check(status, rank, "clCreateCommandQueue", name)) return status;
    status = smi_check(clEnqueueTask(queue, kernel, 0, NULL, NULL), rank, "clEnqueueTask", name);
    return status ? status : smi_check(clFlush(queue), rank, "clFlush", name);
}

/* Copies the first of `names` if it is a collective's support kernel, and says whether it is. */
static inline int smi_support_kernel(const char *names, char name[32]) {
    char kind[8];
    int port, end = 0;
    if (sscanf(names, "smi_kernel_%7[a-z]_%3d%n", kind, &port, &end) != 2) return 0;
    if (names[end] != ';' && names[end] != '\0') return 0;
    snprintf(name, 32, "smi_kernel_%s_%d", kind, port);
    return !strcmp(kind, "bcast") || !strcmp(kind, "reduce") || !strcmp(kind, "scatter") ||
           !strcmp(kind, "gather");
}

/* Starts every transport kernel of the image, on tables that `transport` already holds. */
static inline cl_int smi_start_transport(int rank, int size, const char *directory, cl_context context,
                                         cl_device_id device, cl_program program, SMI_Transport *transport) {
    char name[32];
    char *names;
    smi_warn_if_misplaced(rank, directory, device);
#ifdef SMI_INIT_BARRIER
    /* Only on request: a host may let its ranks call SmiInit in turns. */
    MPI_Barrier(SMI_INIT_BARRIER);
#endif
    cl_int status = smi_list_kernels(rank, program, &names);
    for (int channel = 0; channel < SMI_HOST_CHANNELS && !status; channel++) {
        snprintf(name, sizeof name, "smi_kernel_cks_%d", channel);
        status =
            smi_start_kernel(rank, context, device, program, name, &transport->cks_tables[channel], size);
        snprintf(name, sizeof name, "smi_kernel_ckr_%d", channel);
        if (!status)
            status =
                smi_start_kernel(rank, context, device, program, name, &transport->ckr_tables[channel], rank);
    }
    for (const char *next = names; !status && *next; next = smi_next_kernel(next))
        if (smi_support_kernel(next, name))
            status = smi_start_kernel(rank, context, device, program, name, NULL, size);
    free(names);
    transport->comm.s[0] = (cl_char)rank;
    transport->comm.s[1] = (cl_char)size;
    return status;
}

static inline cl_int smi_upload_table(int rank, cl_context context, SMI_Table *table, cl_mem *buffer) {
    cl_int status;
    *buffer = clCreateBuffer(context, CL_MEM_READ_ONLY | CL_MEM_COPY_HOST_PTR, sizeof table->entries,
                             table->entries, &status);
    return smi_check(status, rank, "clCreateBuffer", "a routing table");
}

static inline cl_int smi_init(const SMI_Image *known, int rank, int size, const char *directory,
                              cl_context context, cl_device_id device, cl_program program,
                              SMI_Transport *transport) {
    SMI_Tables tables;
    memset(transport, 0, sizeof *transport);
    cl_int status = smi_load_tables_for(known, program, rank, size, directory, &tables);
    for (int channel = 0; channel < SMI_HOST_CHANNELS && !status; channel++) {
        status = smi_upload_table(rank, context, &tables.cks[channel], &transport->cks_tables[channel]);
        if (!status)
            status = smi_upload_table(rank, context, &tables.ckr[channel], &transport->ckr_tables[channel]);
    }
    return status ? status : smi_start_transport(rank, size, directory, context, device, program, transport);
}

#pragma GCC diagnostic pop

#endif
