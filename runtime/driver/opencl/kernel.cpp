#include "commands.hpp"
#include "range.hpp"

#include <algorithm>

using namespace smi::driver;

namespace {

const Signature *findKernel(const std::vector<Signature> &kernels, const std::string &name) {
    const auto found = std::find_if(kernels.begin(), kernels.end(),
                                    [&](const Signature &kernel) { return kernel.name == name; });
    return found == kernels.end() ? nullptr : &*found;
}

bool takeSameArguments(const Signature &a, const Signature &b) {
    return std::equal(a.parameters.begin(), a.parameters.end(), b.parameters.begin(), b.parameters.end(),
                      [](const SmiParameterInfo &x, const SmiParameterInfo &y) {
                          return x.kind == y.kind && x.bytes == y.bytes;
                      });
}

/// Whether the program's images that have this kernel agree on its parameters.
bool isConsistent(cl_program program, const Signature &signature) {
    return std::all_of(program->fpgas.begin(), program->fpgas.end(), [&](const Fpga *fpga) {
        const Signature *other = findKernel(fpga->kernels(), signature.name);
        return !other || takeSameArguments(*other, signature);
    });
}

cl_kernel makeKernel(cl_program program, const Signature &signature) {
    auto *kernel = new _cl_kernel;
    kernel->program = program;
    program->kernels++;
    kernel->signature = &signature;
    kernel->arguments.resize(static_cast<size_t>(signature.parameters.size()));
    return kernel;
}

const SmiParameterInfo &parameterOf(cl_kernel kernel, size_t index) {
    require(index < valid(kernel)->arguments.size(), CL_INVALID_ARG_INDEX);
    return kernel->signature->parameters[static_cast<int>(index)];
}

std::string nameArgument(cl_kernel kernel, size_t index) {
    const SmiParameterInfo &parameter = parameterOf(kernel, index);
    return "argument " + std::to_string(index) + " (" + parameter.type + " " + parameter.name +
           ") of kernel " + kernel->signature->name;
}

_cl_kernel::Argument readArgument(cl_kernel kernel, cl_uint index, size_t size, const void *value) {
    const SmiParameterInfo &parameter = parameterOf(kernel, index);
    if (parameter.kind == SMI_PARAMETER_LOCAL) {
        require(!value, CL_INVALID_ARG_VALUE);
        require(size > 0, CL_INVALID_ARG_SIZE);
        return {{{}, nullptr, size}, nullptr};
    }
    const bool isValue = parameter.kind == SMI_PARAMETER_VALUE;
    const size_t expected = isValue ? static_cast<size_t>(parameter.bytes) : sizeof(cl_mem);
    if (size != expected) {
        refuse(CL_INVALID_ARG_SIZE, nameArgument(kernel, index) + " has size " + std::to_string(expected) +
                                        ", but the host gives " + std::to_string(size) + " bytes");
    }
    if (isValue) {
        require(value, CL_INVALID_ARG_VALUE);
        return {{{static_cast<const char *>(value), static_cast<const char *>(value) + size}, nullptr, 0},
                nullptr};
    }
    const cl_mem buffer = value ? *static_cast<const cl_mem *>(value) : nullptr;
    if (!buffer) return {};
    return {{{}, valid(buffer)->bytes, buffer->size}, buffer};
}

/// What the host has asked for through __local arguments.
cl_ulong localMemoryOf(cl_kernel kernel) {
    cl_ulong bytes = 0;
    for (const auto &argument : kernel->arguments)
        if (argument && !argument->buffer)
            bytes += std::min<cl_ulong>(argument->value.memoryBytes, DEVICE_MEMORY_BYTES);
    return bytes;
}

cl_kernel_arg_type_qualifier qualifiersOf(const SmiParameterInfo &parameter) {
    if (parameter.kind == SMI_PARAMETER_VALUE) return CL_KERNEL_ARG_TYPE_NONE;
    return (parameter.is_const ? CL_KERNEL_ARG_TYPE_CONST : 0) |
           (parameter.is_volatile ? CL_KERNEL_ARG_TYPE_VOLATILE : 0) |
           (parameter.is_restrict ? CL_KERNEL_ARG_TYPE_RESTRICT : 0);
}

/// What a running kernel keeps alive. It is made and destroyed under the lock.
struct Held {
    Ref<_cl_event> event;
    std::vector<Ref<_cl_mem>> buffers;
};

void enqueueKernel(cl_command_queue queue, cl_kernel kernel, cl_command_type type, const Work &work,
                   const Ordering &ordering) {
    valid(queue);
    require(valid(kernel)->program->context == queue->context, CL_INVALID_CONTEXT);
    Fpga *fpga = kernel->program->fpgaOn(queue->device);
    const Signature *signature = fpga ? findKernel(fpga->kernels(), kernel->signature->name) : nullptr;
    require(signature, CL_INVALID_PROGRAM_EXECUTABLE);
    const smi::emulator::Range range = readRange(*signature, work);
    require(localMemoryOf(kernel) <= LOCAL_MEMORY_BYTES, CL_OUT_OF_RESOURCES);

    Launch launch{signature->name, {}, range, nullptr, nullptr, nullptr};
    std::vector<Ref<_cl_mem>> buffers;
    for (const auto &argument : kernel->arguments) {
        if (!argument) refuse(CL_INVALID_KERNEL_ARGS, nameArgument(kernel, buffers.size()) + " is not set");
        launch.arguments.push_back(argument->value);
        buffers.push_back(argument->buffer);
    }
    enqueue(queue, type, ordering, [fpga, launch, buffers](cl_event event) mutable {
        Held *held = new Held{event, buffers};
        launch.started = [held] { call([&] { setStatus(held->event, CL_RUNNING); }); };
        launch.returned = [held] {
            call([&] {
                setStatus(held->event, CL_COMPLETE);
                delete held;
            });
        };
        launch.demand = [event] {
            const std::lock_guard<std::mutex> locked(objectLock());
            return demandFor(event);
        };
        submitLaunch(*fpga, std::move(launch));
    })->kernel = signature;
}

} // namespace

cl_kernel clCreateKernel(cl_program program, const char *name, cl_int *status) {
    return create(status, [&] {
        const std::vector<const Signature *> kernels = builtKernels(program);
        require(name);
        const auto isNamed = [&](const Signature *kernel) { return kernel->name == name; };
        const auto found = std::find_if(kernels.begin(), kernels.end(), isNamed);
        require(found != kernels.end(), CL_INVALID_KERNEL_NAME);
        require(isConsistent(program, **found), CL_INVALID_KERNEL_DEFINITION);
        return makeKernel(program, **found);
    });
}

cl_int clCreateKernelsInProgram(cl_program program, cl_uint capacity, cl_kernel *kernels, cl_uint *count) {
    return call([&] {
        std::vector<const Signature *> signatures;
        for (const Signature *signature : builtKernels(program))
            if (isConsistent(program, *signature)) signatures.push_back(signature);
        require(!kernels || capacity >= signatures.size());
        for (size_t i = 0; kernels && i < signatures.size(); i++)
            kernels[i] = makeKernel(program, *signatures[i]);
        if (count) *count = static_cast<cl_uint>(signatures.size());
    });
}

cl_int clSetKernelArg(cl_kernel kernel, cl_uint index, size_t size, const void *value) {
    return call([&] {
        const _cl_kernel::Argument argument = readArgument(kernel, index, size, value);
        kernel->arguments[index] = argument;
    });
}

cl_int clEnqueueTask(cl_command_queue queue, cl_kernel kernel, cl_uint count, const cl_event *waitList,
                     cl_event *event) {
    const size_t one = 1;
    return call([&] {
        enqueueKernel(queue, kernel, CL_COMMAND_TASK, {1, nullptr, &one, &one}, {count, waitList, event});
    });
}

cl_int clEnqueueNDRangeKernel(cl_command_queue queue, cl_kernel kernel, cl_uint dimensions,
                              const size_t *offset, const size_t *global, const size_t *local, cl_uint count,
                              const cl_event *waitList, cl_event *event) {
    return call([&] {
        enqueueKernel(queue, kernel, CL_COMMAND_NDRANGE_KERNEL, {dimensions, offset, global, local},
                      {count, waitList, event});
    });
}

cl_int clGetKernelInfo(cl_kernel kernel, cl_kernel_info name, size_t capacity, void *value, size_t *length) {
    return call([&, reply = Reply{capacity, value, length}] {
        valid(kernel);
        switch (name) {
        case CL_KERNEL_FUNCTION_NAME:
            return reply.text(kernel->signature->name);
        case CL_KERNEL_NUM_ARGS:
            return reply.as<cl_uint>(static_cast<cl_uint>(kernel->arguments.size()));
        case CL_KERNEL_REFERENCE_COUNT:
            return reply.as<cl_uint>(kernel->references);
        case CL_KERNEL_CONTEXT:
            return reply.as<cl_context>(kernel->program->context);
        case CL_KERNEL_PROGRAM:
            return reply.as<cl_program>(kernel->program);
        case CL_KERNEL_ATTRIBUTES:
            return reply.text("");
        }
        require(false);
    });
}

cl_int clGetKernelArgInfo(cl_kernel kernel, cl_uint index, cl_kernel_arg_info name, size_t capacity,
                          void *value, size_t *length) {
    constexpr cl_kernel_arg_address_qualifier BY_KIND[] = {
        CL_KERNEL_ARG_ADDRESS_PRIVATE, CL_KERNEL_ARG_ADDRESS_GLOBAL, CL_KERNEL_ARG_ADDRESS_CONSTANT,
        CL_KERNEL_ARG_ADDRESS_LOCAL};
    return call([&, reply = Reply{capacity, value, length}] {
        const SmiParameterInfo &parameter = parameterOf(kernel, index);
        switch (name) {
        case CL_KERNEL_ARG_NAME:
            return reply.text(parameter.name);
        case CL_KERNEL_ARG_TYPE_NAME:
            return reply.text(parameter.type);
        case CL_KERNEL_ARG_ADDRESS_QUALIFIER:
            return reply.as<cl_kernel_arg_address_qualifier>(BY_KIND[parameter.kind]);
        case CL_KERNEL_ARG_ACCESS_QUALIFIER:
            return reply.as<cl_kernel_arg_access_qualifier>(CL_KERNEL_ARG_ACCESS_NONE);
        case CL_KERNEL_ARG_TYPE_QUALIFIER:
            return reply.as<cl_kernel_arg_type_qualifier>(qualifiersOf(parameter));
        }
        require(false);
    });
}

cl_int clGetKernelWorkGroupInfo(cl_kernel kernel, cl_device_id device, cl_kernel_work_group_info name,
                                size_t capacity, void *value, size_t *length) {
    return call([&, reply = Reply{capacity, value, length}] {
        const std::vector<cl_device_id> &devices = valid(kernel)->program->devices;
        if (device || devices.size() > 1) requireDeviceIn(devices, device);
        switch (name) {
        case CL_KERNEL_WORK_GROUP_SIZE:
            return reply.as<size_t>(workGroupSizeOf(*kernel->signature));
        case CL_KERNEL_PREFERRED_WORK_GROUP_SIZE_MULTIPLE:
            return reply.as<size_t>(1);
        case CL_KERNEL_COMPILE_WORK_GROUP_SIZE:
            return reply.as<smi::emulator::Extent>(requiredSizeOf(*kernel->signature));
        case CL_KERNEL_LOCAL_MEM_SIZE:
            return reply.as<cl_ulong>(localMemoryOf(kernel));
        case CL_KERNEL_PRIVATE_MEM_SIZE:
            return reply.as<cl_ulong>(0);
        }
        require(false);
    });
}
