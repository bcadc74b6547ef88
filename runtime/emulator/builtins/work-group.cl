// Work-item functions, barriers and asynchronous copies (OpenCL C 1.2, 6.12.1, 6.12.8 and 6.12.10).
// The lowering puts the work-group's meeting, which needs its line, before each call of a barrier or a copy.
#pragma once
#include "../device/description.h"
#include "overloads.cl"

__attribute__((const)) size_t smi_emulator_ask(enum SmiRangeQuestion question, uint dimension);

#define SMI_ASKS(name, question) SMI_OVERLOAD size_t name(uint dimension) { return smi_emulator_ask(question, dimension); }

#define SMI_BUILTIN_get_work_dim SMI_OVERLOAD uint get_work_dim(void) { return smi_emulator_ask(SMI_WORK_DIM, 0); }
#define SMI_BUILTIN_get_global_size SMI_ASKS(get_global_size, SMI_GLOBAL_SIZE)
#define SMI_BUILTIN_get_global_id SMI_ASKS(get_global_id, SMI_GLOBAL_ID)
#define SMI_BUILTIN_get_global_offset SMI_ASKS(get_global_offset, SMI_GLOBAL_OFFSET)
#define SMI_BUILTIN_get_local_size SMI_ASKS(get_local_size, SMI_LOCAL_SIZE)
#define SMI_BUILTIN_get_local_id SMI_ASKS(get_local_id, SMI_LOCAL_ID)
#define SMI_BUILTIN_get_num_groups SMI_ASKS(get_num_groups, SMI_NUM_GROUPS)
#define SMI_BUILTIN_get_group_id SMI_ASKS(get_group_id, SMI_GROUP_ID)
#define SMI_BUILTIN_barrier SMI_OVERLOAD void barrier(cl_mem_fence_flags flags) {}

#define SMI_VECTOR_OF(N, T, F) F(T##N)
#define SMI_SCALAR_AND_VECTORS(T, F) F(T) SMI_WIDTHS(SMI_VECTOR_OF, T, F)

// The first work-item is the first to leave the meeting, and makes the whole copy.
#define SMI_COPY_BODY(toStride, fromStride) \
    { \
        for (uint dimension = 0; dimension < 3; dimension++) \
            if (smi_emulator_ask(SMI_LOCAL_ID, dimension) != 0) return event; \
        for (size_t i = 0; i < count; i++) to[i * toStride] = from[i * fromStride]; \
        return event; \
    }
#define SMI_COPY(T) \
    SMI_OVERLOAD event_t async_work_group_copy(__private T *to, const __global T *from, size_t count, event_t event) \
        SMI_COPY_BODY(1, 1) \
    SMI_OVERLOAD event_t async_work_group_copy(__global T *to, const __private T *from, size_t count, event_t event) \
        SMI_COPY_BODY(1, 1)
#define SMI_STRIDED_COPY(T) \
    SMI_OVERLOAD event_t async_work_group_strided_copy(__private T *to, const __global T *from, size_t count, \
                                                       size_t stride, event_t event) SMI_COPY_BODY(1, stride) \
    SMI_OVERLOAD event_t async_work_group_strided_copy(__global T *to, const __private T *from, size_t count, \
                                                       size_t stride, event_t event) SMI_COPY_BODY(stride, 1)

#define SMI_BUILTIN_async_work_group_copy SMI_NUMBERS(SMI_SCALAR_AND_VECTORS, SMI_COPY)
#define SMI_BUILTIN_async_work_group_strided_copy SMI_NUMBERS(SMI_SCALAR_AND_VECTORS, SMI_STRIDED_COPY)
#define SMI_BUILTIN_wait_group_events SMI_OVERLOAD void wait_group_events(int count, event_t *events) {}
#define SMI_BUILTIN_prefetch SMI_OVERLOAD void prefetch(const __global void *p, size_t count) {}
