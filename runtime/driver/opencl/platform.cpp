// The platform and its devices. The devices are alike: the image that a program holds decides the rank.
#include "call.hpp"

#include <algorithm>

namespace smi::driver {

cl_platform_id thePlatform() {
    static auto *platform = new _cl_platform_id;
    return platform;
}

std::vector<cl_device_id> devicesOfType(cl_device_type type) {
    static const auto *devices = [] {
        auto *list = new std::vector<cl_device_id>;
        for (unsigned number = 0, count = deviceCount(); number < count; number++)
            list->emplace_back(new _cl_device_id)->number = number;
        return list;
    }();
    require(type == CL_DEVICE_TYPE_ALL || (type > 0 && type < 2 * CL_DEVICE_TYPE_CUSTOM),
            CL_INVALID_DEVICE_TYPE);
    if (type & CL_DEVICE_TYPE_ACCELERATOR) return *devices;
    require(type & CL_DEVICE_TYPE_DEFAULT, CL_DEVICE_NOT_FOUND);
    return {devices->front()};
}

void requireDeviceIn(const std::vector<cl_device_id> &devices, cl_device_id device) {
    require(std::find(devices.begin(), devices.end(), device) != devices.end(), CL_INVALID_DEVICE);
}

namespace {

constexpr const char *VENDOR = "The smi project";
constexpr const char *PROFILE = "EMBEDDED_PROFILE"; // the one profile that need not have a compiler
constexpr const char *VERSION = "OpenCL 1.2 smi emulator";

/// Hosts look for any of Intel's names within it. A platform for each would make some stop and ask which.
std::string platformName(const Reply &reply) {
    const std::string chosen = variable("SMI_PLATFORM_NAME");
    if (!chosen.empty()) return chosen;
    const std::string sdk = "Intel(R) FPGA SDK for OpenCL(TM)";
    const std::string both = sdk + ", Intel(R) FPGA Emulation Platform for OpenCL(TM)";
    // Many hosts offer an array of 128, 100 or 64 bytes, which only Intel's shorter names would fit.
    for (const std::string &name : {"smi emulator, for " + both + " and Altera SDK for OpenCL",
                                    "smi: " + both + ", Altera", "smi: " + sdk + " or Altera SDK for OpenCL"})
        if (!reply.destination || name.size() < reply.capacity) return name;
    return sdk;
}

void describeDevice(cl_device_id device, cl_device_info name, const Reply &reply) {
    switch (name) {
    case CL_DEVICE_NAME: // SmiInit knows an emulator by "emulat"
        return reply.text("smi emulated FPGA (acl" + std::to_string(device->number) + ")");
    case CL_DEVICE_VENDOR:
        return reply.text(VENDOR);
    case CL_DEVICE_PROFILE:
        return reply.text(PROFILE);
    case CL_DEVICE_VERSION:
        return reply.text(VERSION);
    case CL_DRIVER_VERSION:
        return reply.text("1.0");
    case CL_DEVICE_OPENCL_C_VERSION:
        return reply.text("OpenCL C 1.2 ");
    case CL_DEVICE_EXTENSIONS:
        return reply.text(
            "cl_khr_icd cl_khr_fp64 cles_khr_int64 cl_khr_byte_addressable_store cl_intel_channels "
            "cl_khr_global_int32_base_atomics cl_khr_global_int32_extended_atomics "
            "cl_khr_local_int32_base_atomics cl_khr_local_int32_extended_atomics");
    case CL_DEVICE_BUILT_IN_KERNELS:
        return reply.text("");
    case CL_DEVICE_TYPE:
        return reply.as<cl_device_type>(CL_DEVICE_TYPE_ACCELERATOR);
    case CL_DEVICE_PLATFORM:
        return reply.as<cl_platform_id>(thePlatform());
    case CL_DEVICE_PARENT_DEVICE:
        return reply.as<cl_device_id>(nullptr);
    case CL_DEVICE_GLOBAL_MEM_SIZE:
    case CL_DEVICE_MAX_MEM_ALLOC_SIZE:
    case CL_DEVICE_MAX_CONSTANT_BUFFER_SIZE:
        return reply.as<cl_ulong>(DEVICE_MEMORY_BYTES);
    case CL_DEVICE_LOCAL_MEM_SIZE:
        return reply.as<cl_ulong>(LOCAL_MEMORY_BYTES);
    case CL_DEVICE_LOCAL_MEM_TYPE:
        return reply.as<cl_device_local_mem_type>(CL_LOCAL);
    case CL_DEVICE_MEM_BASE_ADDR_ALIGN:
        return reply.as<cl_uint>(8 * BUFFER_ALIGNMENT);
    case CL_DEVICE_MIN_DATA_TYPE_ALIGN_SIZE:
        return reply.as<cl_uint>(BUFFER_ALIGNMENT);
    case CL_DEVICE_ADDRESS_BITS:
    case CL_DEVICE_MAX_CONSTANT_ARGS:
        return reply.as<cl_uint>(64);
    case CL_DEVICE_MAX_CLOCK_FREQUENCY:
        return reply.as<cl_uint>(312);
    case CL_DEVICE_MAX_PARAMETER_SIZE:
    case CL_DEVICE_PRINTF_BUFFER_SIZE:
        return reply.as<size_t>(1 << 20);
    case CL_DEVICE_MAX_WORK_ITEM_DIMENSIONS:
        return reply.as<cl_uint>(3);
    case CL_DEVICE_MAX_WORK_ITEM_SIZES:
        return reply.list(std::vector<size_t>(3, emulator::maxWorkGroupSize));
    case CL_DEVICE_MAX_WORK_GROUP_SIZE:
        return reply.as<size_t>(emulator::maxWorkGroupSize);
    case CL_DEVICE_PROFILING_TIMER_RESOLUTION:
        return reply.as<size_t>(1);
    case CL_DEVICE_SINGLE_FP_CONFIG:
    case CL_DEVICE_DOUBLE_FP_CONFIG:
        return reply.as<cl_device_fp_config>(CL_FP_DENORM | CL_FP_INF_NAN | CL_FP_ROUND_TO_NEAREST |
                                             CL_FP_FMA);
    case CL_DEVICE_EXECUTION_CAPABILITIES:
        return reply.as<cl_device_exec_capabilities>(CL_EXEC_KERNEL);
    case CL_DEVICE_QUEUE_PROPERTIES:
        return reply.as<cl_command_queue_properties>(CL_QUEUE_PROFILING_ENABLE |
                                                     CL_QUEUE_OUT_OF_ORDER_EXEC_MODE_ENABLE);
    case CL_DEVICE_PARTITION_PROPERTIES:
    case CL_DEVICE_PARTITION_TYPE:
        return reply.as<cl_device_partition_property>(0);
    case CL_DEVICE_PARTITION_AFFINITY_DOMAIN:
    case CL_DEVICE_GLOBAL_MEM_CACHE_SIZE:
        return reply.as<cl_ulong>(0);
    case CL_DEVICE_AVAILABLE:
    case CL_DEVICE_ENDIAN_LITTLE:
    case CL_DEVICE_PREFERRED_INTEROP_USER_SYNC:
    case CL_DEVICE_MAX_COMPUTE_UNITS:
    case CL_DEVICE_REFERENCE_COUNT:
    case CL_DEVICE_PREFERRED_VECTOR_WIDTH_CHAR ... CL_DEVICE_PREFERRED_VECTOR_WIDTH_DOUBLE:
    case CL_DEVICE_NATIVE_VECTOR_WIDTH_CHAR ... CL_DEVICE_NATIVE_VECTOR_WIDTH_DOUBLE:
        return reply.as<cl_uint>(1);
    case CL_DEVICE_VENDOR_ID:
    case CL_DEVICE_COMPILER_AVAILABLE:
    case CL_DEVICE_LINKER_AVAILABLE:
    case CL_DEVICE_ERROR_CORRECTION_SUPPORT:
    case CL_DEVICE_HOST_UNIFIED_MEMORY:
    case CL_DEVICE_GLOBAL_MEM_CACHE_TYPE:
    case CL_DEVICE_GLOBAL_MEM_CACHELINE_SIZE:
    case CL_DEVICE_PARTITION_MAX_SUB_DEVICES:
    case CL_DEVICE_PREFERRED_VECTOR_WIDTH_HALF:
    case CL_DEVICE_NATIVE_VECTOR_WIDTH_HALF:
    case CL_DEVICE_IMAGE_SUPPORT:
    case CL_DEVICE_MAX_READ_IMAGE_ARGS:
    case CL_DEVICE_MAX_WRITE_IMAGE_ARGS:
    case CL_DEVICE_MAX_SAMPLERS:
        return reply.as<cl_uint>(0);
    case CL_DEVICE_IMAGE2D_MAX_WIDTH ... CL_DEVICE_IMAGE3D_MAX_DEPTH:
    case CL_DEVICE_IMAGE_MAX_BUFFER_SIZE:
    case CL_DEVICE_IMAGE_MAX_ARRAY_SIZE:
        return reply.as<size_t>(0);
    }
    require(false);
}

} // namespace
} // namespace smi::driver

using namespace smi::driver;

cl_int clGetPlatformIDs(cl_uint capacity, cl_platform_id *platforms, cl_uint *count) {
    return call([&] {
        require(platforms ? capacity > 0 : count != nullptr);
        if (platforms) *platforms = thePlatform();
        if (count) *count = 1;
    });
}

cl_int clGetPlatformInfo(cl_platform_id platform, cl_platform_info name, size_t capacity, void *value,
                         size_t *length) {
    return call([&, reply = Reply{capacity, value, length}] {
        if (platform) valid(platform);
        switch (name) {
        case CL_PLATFORM_NAME:
            return reply.text(platformName(reply));
        case CL_PLATFORM_VENDOR:
            return reply.text(VENDOR);
        case CL_PLATFORM_PROFILE:
            return reply.text(PROFILE);
        case CL_PLATFORM_VERSION:
            return reply.text(VERSION);
        case CL_PLATFORM_EXTENSIONS:
            return reply.text("cl_khr_icd");
        case CL_PLATFORM_ICD_SUFFIX_KHR:
            return reply.text("SMI");
        }
        require(false);
    });
}

cl_int clGetDeviceIDs(cl_platform_id platform, cl_device_type type, cl_uint capacity, cl_device_id *devices,
                      cl_uint *count) {
    return call([&] {
        if (platform) valid(platform);
        require(devices ? capacity > 0 : count != nullptr);
        if (count) *count = 0;
        const std::vector<cl_device_id> found = devicesOfType(type);
        if (devices) std::copy_n(found.begin(), std::min<size_t>(capacity, found.size()), devices);
        if (count) *count = static_cast<cl_uint>(found.size());
    });
}

cl_int clGetDeviceInfo(cl_device_id device, cl_device_info name, size_t capacity, void *value,
                       size_t *length) {
    return call([&] { describeDevice(valid(device), name, {capacity, value, length}); });
}

cl_int clRetainDevice(cl_device_id device) {
    return call([&] { valid(device); });
}
