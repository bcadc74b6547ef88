// The answers to calls for what an FPGA lacks: images, samplers, a compiler, and most of the later versions.
#include "call.hpp"

#include <tuple>

namespace smi::driver {
namespace {

/// A bad handle is the first thing to refuse.
template <class Owner> cl_int refusalBy(Owner *owner, cl_int code) {
    const std::lock_guard<std::mutex> held(objectLock());
    return isLive(owner, Owner::INVALID) ? code : Owner::INVALID;
}

template <cl_int Code, class Owner, class... Parameters>
void refuseEntry(cl_int (*&entry)(Owner *, Parameters...)) {
    entry = [](Owner *owner, Parameters...) { return refusalBy(owner, Code); };
}

/// For the calls that return an object, and an error code through their last parameter.
template <cl_int Code, class Result, class Owner, class... Parameters>
void refuseEntry(Result *(*&entry)(Owner *, Parameters...)) {
    entry = [](Owner *owner, Parameters... arguments) -> Result * {
        if (cl_int *status = std::get<sizeof...(Parameters) - 1>(std::tie(arguments...)))
            *status = refusalBy(owner, Code);
        return nullptr;
    };
}

template <cl_int Code, class... Entries> void refuseWith(Entries &...entries) {
    (refuseEntry<Code>(entries), ...);
}

/// The headers give Direct3D's entries a type only on Windows.
template <class... Parameters> void refuseUntyped(void *&entry) {
    cl_mem (*creation)(cl_context, cl_mem_flags, Parameters..., cl_int *);
    refuseEntry<CL_INVALID_OPERATION>(creation);
    entry = reinterpret_cast<void *>(creation);
}

void refuseSharing(cl_icd_dispatch &table) {
    refuseWith<CL_INVALID_OPERATION>(table.clCreateFromGLBuffer, table.clCreateFromGLTexture,
                                     table.clCreateFromGLTexture2D, table.clCreateFromGLTexture3D,
                                     table.clCreateFromGLRenderbuffer, table.clCreateEventFromGLsyncKHR,
                                     table.clCreateFromEGLImageKHR, table.clCreateEventFromEGLSyncKHR);
    for (void **entry : {&table.clCreateFromD3D10BufferKHR, &table.clCreateFromD3D11BufferKHR})
        refuseUntyped<void *>(*entry);
    for (void **entry : {&table.clCreateFromD3D10Texture2DKHR, &table.clCreateFromD3D10Texture3DKHR,
                         &table.clCreateFromD3D11Texture2DKHR, &table.clCreateFromD3D11Texture3DKHR})
        refuseUntyped<void *, cl_uint>(*entry);
    refuseUntyped<cl_uint, void *, cl_uint>(table.clCreateFromDX9MediaSurfaceKHR);
}

cl_int listNoImageFormats(cl_context context, cl_mem_flags flags, cl_mem_object_type type, cl_uint capacity,
                          cl_image_format *formats, cl_uint *count) {
    return call([&] {
        valid(context);
        checkMemoryFlags(flags);
        require(type >= CL_MEM_OBJECT_IMAGE2D && type <= CL_MEM_OBJECT_IMAGE1D_BUFFER);
        require(capacity > 0 || !formats);
        if (count) *count = 0;
    });
}

} // namespace

void addRefusals(cl_icd_dispatch &table) {
    refuseWith<CL_INVALID_OPERATION>(
        table.clCreateImage, table.clCreateImage2D, table.clCreateImage3D, table.clCreateImageWithProperties,
        table.clEnqueueMapImage, table.clCreateSampler, table.clCreateSamplerWithProperties,
        table.clCreatePipe, table.clCreateProgramWithIL, table.clCloneKernel, table.clEnqueueNativeKernel);
    refuseWith<CL_INVALID_VALUE>(table.clCreateSubDevices, table.clCreateProgramWithBuiltInKernels);
    refuseWith<CL_INVALID_MEM_OBJECT>(table.clGetImageInfo);
    refuseWith<CL_COMPILER_NOT_AVAILABLE>(table.clCompileProgram);
    refuseWith<CL_LINKER_NOT_AVAILABLE>(table.clLinkProgram);
    refuseSharing(table);
    table.clGetSupportedImageFormats = listNoImageFormats;
    table.clRetainSampler = table.clReleaseSampler = [](cl_sampler) { return CL_INVALID_SAMPLER; };
    table.clGetSamplerInfo = [](cl_sampler, cl_sampler_info, size_t, void *, size_t *) {
        return CL_INVALID_SAMPLER;
    };
    table.clSVMAlloc = [](cl_context, cl_svm_mem_flags, size_t, cl_uint) -> void * {
        say("error: the emulator has no shared virtual memory\nhelp: use clCreateBuffer, not clSVMAlloc");
        return nullptr;
    };
}

} // namespace smi::driver
