// Includes hlslib's OpenCL header where it is on the include path, since hosts of the original SMI rely on
// that. It is left out where it could not compile, and under SMI_NO_HLSLIB.
#pragma GCC system_header

#if __cplusplus >= 201402L &&                                                                                \
    __has_include(<hlslib/intel/OpenCL.h>) && !defined(HLSLIB_XILINX_OPENCL_H) && !defined(SMI_NO_HLSLIB)

#if !defined(CL_HPP_)
#include <hlslib/intel/OpenCL.h>

// The host has chosen its bindings. In 2021, the year in which it got this file, hlslib left cl.hpp for
// cl2.hpp.
#elif __has_include(<hlslib/xilinx/OpenCL.h>)
#if CL_HPP_TARGET_OPENCL_VERSION == 120 &&                                                                   \
    !defined(CL_HPP_ENABLE_PROGRAM_CONSTRUCTION_FROM_ARRAY_COMPATIBILITY)
#include <hlslib/intel/OpenCL.h>
#endif
#elif !defined(CL_HPP_TARGET_OPENCL_VERSION) ||                                                              \
    defined(CL_HPP_ENABLE_PROGRAM_CONSTRUCTION_FROM_ARRAY_COMPATIBILITY)
#include <hlslib/intel/OpenCL.h>
#endif

#endif
