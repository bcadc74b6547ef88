// An exception has nowhere to go on a kernel's stack, so a lack of memory there becomes that kernel's fault.
#pragma once
#include "engine.hpp"
#include <stdexcept>

namespace smi::emulator {

template <class Allocate> void orFault(Kernel &kernel, Allocate allocate) {
    std::string message;
    try {
        return allocate();
    } catch (const std::runtime_error &failure) {
        message = failure.what();
    } catch (const std::bad_alloc &) {
        message = "there is no memory for the work-items of its work-group";
    }
    raise({"out-of-memory", &kernel, kernel.site, message,
           "use smaller work-groups, or keep large arrays in __global memory"});
}

} // namespace smi::emulator
