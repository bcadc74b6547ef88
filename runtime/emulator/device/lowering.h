// What Intel's extensions and the cycle model become. src/emulator/compile/lowering writes the uses of these
// macros.
#ifndef SMI_EMULATOR_LOWERING_H
#define SMI_EMULATOR_LOWERING_H

#include "description.h"

#define SMI_EMULATOR_INLINE static inline __attribute__((always_inline, nodebug, unused))

#define SMI_EMULATOR_EXPORT __attribute__((visibility("default")))

// Inlined into its entry point, a kernel would be compiled twice. Only LLVM's x86 back end takes the calling
// convention that clang gives kernels.
#ifdef __x86_64__
#define SMI_EMULATOR_KERNEL __attribute__((noinline))
#else
#define SMI_EMULATOR_KERNEL __attribute__((noinline, cdecl))
#endif

// Optimising the transport takes most of a compilation, which a short run never earns back.
#ifdef SMI_EMULATOR_QUICK
#define SMI_EMULATOR_TRANSPORT_KERNEL SMI_EMULATOR_EXPORT SMI_EMULATOR_KERNEL __attribute__((optnone))
#else
#define SMI_EMULATOR_TRANSPORT_KERNEL SMI_EMULATOR_EXPORT SMI_EMULATOR_KERNEL
#endif

// ---- Channels. The core returns the slot to copy, or null if a call that does not block has failed.

const void *smi_emulator_read(int channel, int site);
void *smi_emulator_write(int channel, int site);
const void *smi_emulator_try_read(int channel, int site);
void *smi_emulator_try_write(int channel, int site);
__attribute__((noreturn)) void smi_emulator_bad_subscript(int declaration, long subscript, long bound,
                                                          int site);

SMI_EMULATOR_INLINE int smi_emulator_subscript(int declaration, long subscript, long bound, int site) {
    if (subscript < 0 || subscript >= bound) smi_emulator_bad_subscript(declaration, subscript, bound, site);
    return (int)subscript;
}

#define SMI_EMULATOR_READ(type, site, channel) ({ *(const type *)smi_emulator_read(channel, site); })

#define SMI_EMULATOR_WRITE(type, site, channel, ...)                                                         \
    ({                                                                                                       \
        const type smi_written = (__VA_ARGS__);                                                              \
        (void)(*(type *)smi_emulator_write(channel, site) = smi_written);                                    \
    })

#define SMI_EMULATOR_POLLED(type, slot, ...)                                                                 \
    ({                                                                                                       \
        const type *const smi_full_slot = slot;                                                              \
        type smi_polled;                                                                                     \
        if (smi_full_slot)                                                                                   \
            smi_polled = *smi_full_slot;                                                                     \
        else                                                                                                 \
            __builtin_memset(&smi_polled, 0, sizeof smi_polled);                                             \
        *(__VA_ARGS__) = smi_full_slot != 0;                                                                 \
        smi_polled;                                                                                          \
    })

#define SMI_EMULATOR_TRY_READ(type, site, channel, ...)                                                      \
    SMI_EMULATOR_POLLED(type, smi_emulator_try_read(channel, site), __VA_ARGS__)

// Most of the transport's reads find nothing. A flag for each channel tells it so with no call.
__attribute__((const)) const bool *smi_emulator_empty_flags(void);
#define SMI_EMULATOR_EMPTY_FLAGS const bool *const smi_is_empty = smi_emulator_empty_flags();

#define SMI_EMULATOR_LOOK_AND_READ(type, site, channel, ...)                                                 \
    SMI_EMULATOR_POLLED(type, smi_emulator_look_and_read(smi_is_empty, channel, site), __VA_ARGS__)

SMI_EMULATOR_INLINE const void *smi_emulator_look_and_read(const bool *is_empty, int channel, int site) {
    return __builtin_expect(is_empty[channel], 1) ? 0 : smi_emulator_try_read(channel, site);
}

#define SMI_EMULATOR_TRY_WRITE(type, site, channel, ...)                                                     \
    ({                                                                                                       \
        const type smi_offered = (__VA_ARGS__);                                                              \
        type *const smi_free_slot = smi_emulator_try_write(channel, site);                                   \
        if (smi_free_slot) *smi_free_slot = smi_offered;                                                     \
        (bool)smi_free_slot;                                                                                 \
    })

// Channel calls run in program order here, and memory is never stale.
#define CLK_CHANNEL_MEM_FENCE 4
#define mem_fence(flags) ((void)(flags))
#define read_mem_fence(flags) ((void)(flags))
#define write_mem_fence(flags) ((void)(flags))
#define __fpga_reg(...) (__VA_ARGS__)

int smi_emulator_compute_id(int dimension);
#define get_compute_id(dimension) ((size_t)smi_emulator_compute_id(dimension))

// ---- Loops. A cleanup runs however the iteration ends: by break, continue, return or goto.

// To clang, naming a cleanup function takes its address.
#pragma OPENCL EXTENSION __cl_clang_function_pointers : enable

void smi_emulator_begin_iteration(int site);
void smi_emulator_end_iteration(void);
void smi_emulator_at_rest(void);

SMI_EMULATOR_INLINE void smi_emulator_close(const char *iteration) {
    (void)iteration;
    smi_emulator_end_iteration();
}

#define SMI_EMULATOR_ITERATION(site)                                                                         \
    smi_emulator_begin_iteration(site);                                                                      \
    __attribute__((cleanup(smi_emulator_close), unused)) char smi_iteration;

// No report names a loop of generated code, so its iteration begins by setting the kernel's flag, with no
// call.
__attribute__((const)) bool *smi_emulator_iteration_flag(void);
#define SMI_EMULATOR_ITERATION_FLAG bool *const smi_is_open = smi_emulator_iteration_flag();

#define SMI_EMULATOR_UNNAMED_ITERATION                                                                       \
    *smi_is_open = true;                                                                                     \
    __attribute__((cleanup(smi_emulator_close), unused)) char smi_iteration;

// A loop that is unrolled by a factor takes a cycle for each group of that many iterations, full or not.
typedef struct {
    long factor;
    long done;
} smi_emulator_group;

SMI_EMULATOR_INLINE void smi_emulator_close_group(const smi_emulator_group *group) {
    if (group->done > 0) smi_emulator_end_iteration();
}

SMI_EMULATOR_INLINE void smi_emulator_close_member(smi_emulator_group *const *group) {
    if ((*group)->done != (*group)->factor) return;
    (*group)->done = 0;
    smi_emulator_end_iteration();
}

// A factor that expands to nothing is 0 here, and unrolls the loop fully.
#define SMI_EMULATOR_UNROLLED_BY(...)                                                                        \
    __attribute__((cleanup(smi_emulator_close_group))) smi_emulator_group smi_group = {(__VA_ARGS__ + 0), 0};

#define SMI_EMULATOR_UNROLLED_ITERATION(site)                                                                \
    if (smi_group.factor > 0 && smi_group.done++ == 0) smi_emulator_begin_iteration(site);                   \
    __attribute__((cleanup(smi_emulator_close_member), unused)) smi_emulator_group *smi_member = &smi_group;

// The transport is written for hardware, where tests of an unrolled loop's counter cost nothing.
#ifdef SMI_EMULATOR_QUICK
#define SMI_EMULATOR_UNROLL
#else
#pragma clang diagnostic ignored "-Wpass-failed"
#define SMI_EMULATOR_UNROLL _Pragma("clang loop unroll(full)")
#endif

// A jump backwards closes a loop as well.
#define SMI_EMULATOR_JUMP_BACK(site)                                                                         \
    smi_emulator_begin_iteration(site);                                                                      \
    smi_emulator_end_iteration();

// Around a loop that only adds to a variable: see Tally in core/engine/repetition.hpp.
void smi_emulator_begin_tally(volatile void *address, long bytes);
void smi_emulator_end_tally(void);

SMI_EMULATOR_INLINE void smi_emulator_close_tally(const char *scope) {
    (void)scope;
    smi_emulator_end_tally();
}

#define SMI_EMULATOR_TALLY(variable)                                                                         \
    smi_emulator_begin_tally(&variable, sizeof variable);                                                    \
    __attribute__((cleanup(smi_emulator_close_tally), unused)) char smi_tally_##variable;

// ---- Work-groups: see core/engine/work_group.hpp.

void *smi_emulator_local(int site, size_t bytes);
void smi_emulator_barrier(int site);
void smi_emulator_pass_turn(void);

SMI_EMULATOR_INLINE void smi_emulator_close_turn(const smi_emulator_group *const *group) {
    if (!*group || ((*group)->factor > 0 && (*group)->done == 0)) smi_emulator_pass_turn();
}

// Before an iteration after which the next work-item runs. It is given 0, or the unrolled loop's &smi_group.
#define SMI_EMULATOR_TURN(group)                                                                             \
    __attribute__((cleanup(smi_emulator_close_turn), unused)) const smi_emulator_group *smi_turn = group;

// ---- SMI calls: the user's line, then what <smi/device/probe.h> announces.

void smi_emulator_call_at(int site);
void smi_emulator_enter(__constant char *operation, int half_made, int port, long peer, long count, long done,
                        long calls);
void smi_emulator_in_group(int first, int stride, int size, int comm_rank, int comm_size);
void smi_emulator_source(int place);
void smi_emulator_leave(void);
void smi_emulator_declined(void);

// ---- The program's description.

#define SMI_EMULATOR_NAMED(type)                                                                             \
    type:                                                                                                    \
#type
#define SMI_EMULATOR_WIDTHS(type)                                                                            \
    SMI_EMULATOR_NAMED(type), SMI_EMULATOR_NAMED(type##2), SMI_EMULATOR_NAMED(type##3),                      \
        SMI_EMULATOR_NAMED(type##4), SMI_EMULATOR_NAMED(type##8), SMI_EMULATOR_NAMED(type##16)
#define SMI_EMULATOR_TYPE_NAME(value)                                                                        \
    _Generic(value, signed char                                                                              \
             : "char", SMI_EMULATOR_WIDTHS(char), SMI_EMULATOR_WIDTHS(uchar), SMI_EMULATOR_WIDTHS(short),    \
               SMI_EMULATOR_WIDTHS(ushort), SMI_EMULATOR_WIDTHS(int), SMI_EMULATOR_WIDTHS(uint),             \
               SMI_EMULATOR_WIDTHS(long), SMI_EMULATOR_WIDTHS(ulong), SMI_EMULATOR_WIDTHS(half),             \
               SMI_EMULATOR_WIDTHS(float), SMI_EMULATOR_WIDTHS(double), default                              \
             : "")

#endif
