// launch-ranges PROGRAM: loads a .cl source or an image, and makes a launch for each line of its input:
//
//     KERNEL DIMENSIONS OFFSET(3) GLOBAL(3) HAS_LOCAL LOCAL(3)
//
// Each kernel takes (in, out, scratch). For each launch it prints the status, then `out`.
#define CL_TARGET_OPENCL_VERSION 120
#include <CL/cl.h>
#include <stdio.h>
#include <string.h>

enum { COUNT = 1024 };

static cl_program load(cl_context context, cl_device_id device, const char *path) {
    static unsigned char bytes[1 << 22];
    const unsigned char *image = bytes;
    const char *source = (const char *)bytes;
    const size_t size = fread(bytes, 1, sizeof bytes, fopen(path, "rb"));
    return strstr(path, ".aocx") ? clCreateProgramWithBinary(context, 1, &device, &size, &image, NULL, NULL)
                                 : clCreateProgramWithSource(context, 1, &source, &size, NULL);
}

static void readSizes(size_t sizes[3]) {
    for (int i = 0; i < 3; i++)
        if (scanf("%zu", &sizes[i]) != 1) sizes[i] = 0;
}

int main(int argc, char **argv) {
    cl_platform_id platform;
    cl_device_id device;
    clGetPlatformIDs(1, &platform, NULL);
    clGetDeviceIDs(platform, CL_DEVICE_TYPE_ALL, 1, &device, NULL);
    cl_context context = clCreateContext(NULL, 1, &device, NULL, NULL, NULL);
    cl_command_queue queue = clCreateCommandQueue(context, device, 0, NULL);
    cl_program program = load(context, device, argv[argc - 1]);
    if (clBuildProgram(program, 1, &device, "-cl-std=CL1.2 -w", NULL, NULL)) return 1;

    int values[COUNT];
    for (int i = 0; i < COUNT; i++) values[i] = (i * i + 7 * i) % 101;
    cl_mem in = clCreateBuffer(context, CL_MEM_COPY_HOST_PTR, sizeof values, values, NULL);
    char name[64];
    for (unsigned dimensions; scanf("%63s %u", name, &dimensions) == 2;) {
        size_t offset[3], global[3], local[3];
        int hasLocal;
        readSizes(offset);
        readSizes(global);
        if (scanf("%d", &hasLocal) != 1) return 1;
        readSizes(local);
        memset(values, 0, sizeof values);
        cl_mem out = clCreateBuffer(context, CL_MEM_COPY_HOST_PTR, sizeof values, values, NULL);
        cl_kernel kernel = clCreateKernel(program, name, NULL);
        clSetKernelArg(kernel, 0, sizeof in, &in);
        clSetKernelArg(kernel, 1, sizeof out, &out);
        clSetKernelArg(kernel, 2, sizeof values, NULL);
        printf("%d", clEnqueueNDRangeKernel(queue, kernel, dimensions, offset, global,
                                            hasLocal ? local : NULL, 0, NULL, NULL));
        clEnqueueReadBuffer(queue, out, CL_TRUE, 0, sizeof values, values, 0, NULL, NULL);
        for (int i = 0; i < COUNT; i++) printf(" %d", values[i]);
        printf("\n");
    }
}
