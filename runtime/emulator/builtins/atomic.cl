// Atomic functions (OpenCL C 1.2, 6.12.11), and the atom_ spellings of the extensions, which add 64 bits.
// An FPGA's kernels share one thread and yield only at loops, barriers and channel calls, so plain accesses are atomic.
#pragma once
#include "overloads.cl"

#define SMI_LONG_WORDS(F, ...) SMI_WORDS(F, __VA_ARGS__) F(long, __VA_ARGS__) F(ulong, __VA_ARGS__)

#define SMI_UPDATE(T, updated) \
    { \
        T old = *p; \
        *p = updated; \
        return old; \
    }
#define SMI_ATOMIC(T, name, updated, ...) \
    SMI_OVERLOAD T name(volatile __global T *p, ##__VA_ARGS__) SMI_UPDATE(T, updated) \
    SMI_OVERLOAD T name(volatile __private T *p, ##__VA_ARGS__) SMI_UPDATE(T, updated)
#define SMI_ATOMIC_1(T, name, updated) SMI_ATOMIC(T, name, updated, T x)
#define SMI_ATOMIC_2(T, name, updated) SMI_ATOMIC(T, name, updated, T x, T y)

#define SMI_BUILTIN_atomic_add SMI_WORDS(SMI_ATOMIC_1, atomic_add, (ulong)old + x)
#define SMI_BUILTIN_atomic_sub SMI_WORDS(SMI_ATOMIC_1, atomic_sub, (ulong)old - x)
#define SMI_BUILTIN_atomic_inc SMI_WORDS(SMI_ATOMIC, atomic_inc, (ulong)old + 1)
#define SMI_BUILTIN_atomic_dec SMI_WORDS(SMI_ATOMIC, atomic_dec, (ulong)old - 1)
#define SMI_BUILTIN_atomic_min SMI_WORDS(SMI_ATOMIC_1, atomic_min, x < old ? x : old)
#define SMI_BUILTIN_atomic_max SMI_WORDS(SMI_ATOMIC_1, atomic_max, x > old ? x : old)
#define SMI_BUILTIN_atomic_and SMI_WORDS(SMI_ATOMIC_1, atomic_and, old & x)
#define SMI_BUILTIN_atomic_or SMI_WORDS(SMI_ATOMIC_1, atomic_or, old | x)
#define SMI_BUILTIN_atomic_xor SMI_WORDS(SMI_ATOMIC_1, atomic_xor, old ^ x)
#define SMI_BUILTIN_atomic_xchg SMI_WORDS(SMI_ATOMIC_1, atomic_xchg, x) SMI_ATOMIC_1(float, atomic_xchg, x)
#define SMI_BUILTIN_atomic_cmpxchg SMI_WORDS(SMI_ATOMIC_2, atomic_cmpxchg, old == x ? y : old)

#define SMI_BUILTIN_atom_add SMI_LONG_WORDS(SMI_ATOMIC_1, atom_add, (ulong)old + x)
#define SMI_BUILTIN_atom_sub SMI_LONG_WORDS(SMI_ATOMIC_1, atom_sub, (ulong)old - x)
#define SMI_BUILTIN_atom_inc SMI_LONG_WORDS(SMI_ATOMIC, atom_inc, (ulong)old + 1)
#define SMI_BUILTIN_atom_dec SMI_LONG_WORDS(SMI_ATOMIC, atom_dec, (ulong)old - 1)
#define SMI_BUILTIN_atom_min SMI_LONG_WORDS(SMI_ATOMIC_1, atom_min, x < old ? x : old)
#define SMI_BUILTIN_atom_max SMI_LONG_WORDS(SMI_ATOMIC_1, atom_max, x > old ? x : old)
#define SMI_BUILTIN_atom_and SMI_LONG_WORDS(SMI_ATOMIC_1, atom_and, old & x)
#define SMI_BUILTIN_atom_or SMI_LONG_WORDS(SMI_ATOMIC_1, atom_or, old | x)
#define SMI_BUILTIN_atom_xor SMI_LONG_WORDS(SMI_ATOMIC_1, atom_xor, old ^ x)
#define SMI_BUILTIN_atom_xchg SMI_LONG_WORDS(SMI_ATOMIC_1, atom_xchg, x)
#define SMI_BUILTIN_atom_cmpxchg SMI_LONG_WORDS(SMI_ATOMIC_2, atom_cmpxchg, old == x ? y : old)
