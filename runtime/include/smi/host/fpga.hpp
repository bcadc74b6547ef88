// Finds an FPGA and loads an image into it. C++11. A rank is given only for messages, and may be SMI_NO_RANK.
#ifndef SMI_HOST_FPGA_HPP
#define SMI_HOST_FPGA_HPP

#include <cerrno>
#include <cstdlib>
#include <cstring>
#include <vector>
#include <smi/host/messages.h>
#include <smi/host/paths.h>
#include <smi/host/placement.h>

namespace smi_host {

/// The cause has been printed. Existing hosts catch no exceptions, and an exit ends an MPI job cleanly.
inline void exitOnFailure(cl_int status) {
    if (status != CL_SUCCESS) std::exit(EXIT_FAILURE);
}

inline void check(cl_int status, int rank, const char *call, const char *subject) {
    exitOnFailure(smi_check(status, rank, call, subject));
}

inline std::vector<cl_platform_id> listPlatforms(int rank) {
    cl_uint count = 0;
    // The loader reports a machine without platforms as an error.
    if (clGetPlatformIDs(0, nullptr, &count) != CL_SUCCESS) count = 0;
    std::vector<cl_platform_id> platforms(count);
    if (count > 0)
        check(clGetPlatformIDs(count, platforms.data(), nullptr), rank, "clGetPlatformIDs", "this machine");
    return platforms;
}

/// Intel's FPGA runtime, or else its emulator. Without either it prints a message and returns null.
inline cl_platform_id findPlatform(int rank) {
    const char *const wanted = "Intel(R) FPGA SDK for OpenCL(TM)";
    for (const char *part : {wanted, "Intel(R) FPGA Emulation Platform for OpenCL(TM)"}) {
        for (cl_platform_id platform : listPlatforms(rank)) {
            char name[1024] = "";
            check(clGetPlatformInfo(platform, CL_PLATFORM_NAME, sizeof name - 1, name, nullptr), rank,
                  "clGetPlatformInfo", "a platform's name");
            if (strcasestr(name, part)) return platform;
        }
    }
    smi_refuse(CL_INVALID_PLATFORM, rank,
               "no OpenCL platform is named \"%s\"\n"
               "help: start the job with `smi launch` to emulate it, or set up Intel's FPGA runtime",
               wanted);
    return nullptr;
}

inline cl_device_id findDevice(int rank, cl_platform_id platform, int fpga) {
    cl_uint count = 0;
    check(clGetDeviceIDs(platform, CL_DEVICE_TYPE_ACCELERATOR, 0, nullptr, &count), rank, "clGetDeviceIDs",
          "the FPGAs");
    std::vector<cl_device_id> devices(count);
    check(clGetDeviceIDs(platform, CL_DEVICE_TYPE_ACCELERATOR, count, devices.data(), nullptr), rank,
          "clGetDeviceIDs", "the FPGAs");
    // Intel's emulator gives each process one device of its own, whichever the topology names.
    if (fpga > 0 && count == 1 && smi_is_emulated(devices[0])) return devices[0];
    if (fpga < 0 || static_cast<cl_uint>(fpga) >= count)
        exitOnFailure(smi_refuse(CL_INVALID_DEVICE, rank, "there is no FPGA number %d: this machine has %u",
                                 fpga, count));
    return devices[static_cast<size_t>(fpga)];
}

inline std::vector<unsigned char> readImage(int rank, const char *path) {
    std::vector<unsigned char> image;
    char located[SMI_HOST_PATH_BYTES];
    FILE *file = fopen(smi_locate(path, located), "rb");
    unsigned char chunk[16384];
    for (size_t length; file && (length = fread(chunk, 1, sizeof chunk, file)) > 0;)
        image.insert(image.end(), chunk, chunk + length);
    if (!file || ferror(file)) {
        exitOnFailure(
            smi_refuse(CL_INVALID_VALUE, rank,
                       "cannot read the image %s: %s\n"
                       "help: run `smi build`, and pass the path as seen from the working directory",
                       path, strerror(errno)));
    }
    fclose(file);
    return image;
}

inline cl_program loadImage(int rank, cl_context context, cl_device_id device, const char *path) {
    const std::vector<unsigned char> image = readImage(rank, path);
    const unsigned char *bytes = image.data();
    const size_t length = image.size();
    cl_int status;
    cl_program program = clCreateProgramWithBinary(context, 1, &device, &length, &bytes, nullptr, &status);
    check(status, rank, "clCreateProgramWithBinary", path);
    check(clBuildProgram(program, 1, &device, "", nullptr, nullptr), rank, "clBuildProgram", path);
    return program;
}

/// Fills the objects of any Khronos bindings. False if there is no platform; other failures end the process.
template <class Platform, class Device, class Context, class Program>
bool openFpga(int rank, int fpga, const char *imagePath, Platform &platform, Device &device, Context &context,
              Program &program) {
    const cl_platform_id platformId = findPlatform(rank);
    if (!platformId) return false;
    platform = Platform(platformId);
    const cl_device_id deviceId = findDevice(rank, platformId, fpga);
    device = Device(deviceId);
    cl_int status;
    const cl_context contextId = clCreateContext(nullptr, 1, &deviceId, nullptr, nullptr, &status);
    check(status, rank, "clCreateContext", "the FPGA");
    context = Context(contextId);
    program = Program(loadImage(rank, contextId, deviceId, imagePath));
    return true;
}

} // namespace smi_host

#endif
