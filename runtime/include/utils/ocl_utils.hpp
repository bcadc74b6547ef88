// The OpenCL set-up that host programs of the original SMI and of FBLAS call. C++11, and needs no MPI.
#ifndef SMI_UTILS_OCL_UTILS_HPP
#define SMI_UTILS_OCL_UTILS_HPP

// Hosts count on getting these standard headers from here.
#include <algorithm>
#include <cmath>
#include <fstream>
#include <iostream>
#include <string>
#include <vector>
#include <unistd.h>

// First, because a newer hlslib cannot follow cl.hpp.
#include <smi/host/hlslib.hpp>

#include <CL/cl.hpp>
#include <smi/host/fpga.hpp>

/// A failure prints a message and ends the process, unless the function says otherwise.
class IntelFPGAOCLUtils {
public:
    /// What a host's buffers must be aligned to for DMA.
    static const unsigned AOCL_ALIGNMENT = 64;

    /// Loads an image into FPGA number `fpga`, and fills the references. False if Intel's platform is
    /// missing.
    static bool initOpenCL(cl::Platform &platform, cl::Device &device, unsigned fpga, cl::Context &context,
                           cl::Program &program, const std::string &image) {
        return smi_host::openFpga(SMI_NO_RANK, static_cast<int>(fpga), image.c_str(), platform, device,
                                  context, program);
    }

    static bool initOpenCL(cl::Platform &platform, cl::Device &device, cl::Context &context,
                           cl::Program &program, const std::string &image) {
        return initOpenCL(platform, device, 0, context, program, image);
    }

    /// Also appends a kernel and a queue for each name.
    static bool initEnvironment(cl::Platform &platform, cl::Device &device, unsigned fpga,
                                cl::Context &context, cl::Program &program, const std::string &image,
                                const std::vector<std::string> &names, std::vector<cl::Kernel> &kernels,
                                std::vector<cl::CommandQueue> &queues) {
        if (!initOpenCL(platform, device, fpga, context, program, image)) return false;
        createKernels(program, names, kernels);
        createCommandQueues(context, device, queues, static_cast<int>(names.size()));
        return true;
    }

    static bool initEnvironment(cl::Platform &platform, cl::Device &device, cl::Context &context,
                                cl::Program &program, const std::string &image,
                                const std::vector<std::string> &names, std::vector<cl::Kernel> &kernels,
                                std::vector<cl::CommandQueue> &queues) {
        return initEnvironment(platform, device, 0, context, program, image, names, kernels, queues);
    }

    /// In order, and with profiling.
    static void createCommandQueue(const cl::Context &context, const cl::Device &device,
                                   cl::CommandQueue &queue) {
        cl_int status;
        queue = cl::CommandQueue(context, device, CL_QUEUE_PROFILING_ENABLE, &status);
        smi_host::check(status, SMI_NO_RANK, "clCreateCommandQueue", "the FPGA");
    }

    static void createCommandQueues(const cl::Context &context, const cl::Device &device,
                                    std::vector<cl::CommandQueue> &queues, int count) {
        for (int i = 0; i < count; i++) {
            queues.emplace_back();
            createCommandQueue(context, device, queues.back());
        }
    }

    static void createKernel(const cl::Program &program, const std::string &name, cl::Kernel &kernel) {
        cl_int status;
        kernel = cl::Kernel(program, name.c_str(), &status);
        smi_host::check(status, SMI_NO_RANK, "clCreateKernel", name.c_str());
    }

    static void createKernels(const cl::Program &program, const std::vector<std::string> &names,
                              std::vector<cl::Kernel> &kernels) {
        for (const std::string &name : names) {
            kernels.emplace_back();
            createKernel(program, name, kernels.back());
        }
    }

    /// On failure, the process exits with `status`.
    static void checkError(cl_int status, const char *file, int line, const char *message) {
        if (status == CL_SUCCESS) return;
        std::fprintf(stderr, "%s:%d: error: %s (OpenCL error %d)\n", file, line, message, status);
        std::exit(status);
    }

    static void listAllDevices() {
        for (cl_platform_id id : smi_host::listPlatforms(SMI_NO_RANK)) {
            const cl::Platform platform(id);
            // The first bindings leave a null character at the end of each name.
            std::cout << platform.getInfo<CL_PLATFORM_NAME>().c_str() << "\n";
            std::vector<cl::Device> devices;
            platform.getDevices(CL_DEVICE_TYPE_ALL, &devices);
            for (size_t i = 0; i < devices.size(); i++)
                std::cout << "  device " << i << ": " << devices[i].getInfo<CL_DEVICE_NAME>().c_str() << "\n";
        }
    }
};

#endif
