// Tells the emulator what each SMI call is doing, for its reports. In hardware the probes are nothing.
#ifndef SMI_PROBE_H
#define SMI_PROBE_H

// Which half of an operation a call makes.
#define SMI_PROBE_WHOLE 0
#define SMI_PROBE_PUSH_HALF 1
#define SMI_PROBE_POP_HALF 2

// SMI_PROBE_ENTER begins every call, before it touches a channel, and SMI_PROBE_LEAVE ends it.
//   operation  a string literal, as metadata spells it: "push", "broadcast", "reduce_scatter"
//   peer       the destination, source or root as the user gave it, or 0 where there is none
//   count      the elements for one rank, as the user gave them
//   done       the calls made so far on this descriptor and half; 0 begins a message
//   calls      the calls that this rank must make on this descriptor and half
// Every SMI_Barrier is a message of its own, with a count of 1.
//
// SMI_PROBE_GROUP comes just before SMI_PROBE_ENTER. It gives the ranks in which `peer` counts, which for a
// plain communicator are 0, 1 and its size, and then what the communicator itself holds.
// SMI_PROBE_SOURCE gives the sender's place in the group, once a pop from SMI_ANY_SOURCE has its element.
// SMI_PROBE_DECLINED ends a call that does not block and has moved nothing, in place of SMI_PROBE_LEAVE.
//
// SMI_PROBE_AT_REST ends an iteration of a kernel's endless loop. Its condition promises that until one of
// the calls that have just failed can succeed, more iterations would move nothing and change nothing that
// matters. The emulator then skips them, as it otherwise does once it has seen the kernel repeat itself.
//
// SMI_PROBE_PRIVATE_BYTES stands once at file scope, with no semicolon, if a generated kernel may keep more
// than 4 MB in private arrays. It gives the most that any does, for the size of their stacks.
#ifdef __SMI_EMULATOR__
#define SMI_PROBE_PRIVATE_BYTES(bytes)                                                                       \
    SMI_EMULATOR_EXPORT long smi_emulator_private_bytes(void) { return bytes; }
#define SMI_PROBE_ENTER(operation, half, port, peer, count, done, calls)                                     \
    smi_emulator_enter(operation, half, port, peer, count, done, calls)
#define SMI_PROBE_LEAVE() smi_emulator_leave()
#define SMI_PROBE_GROUP(first, stride, size, comm_rank, comm_size)                                           \
    smi_emulator_in_group(first, stride, size, comm_rank, comm_size)
#define SMI_PROBE_SOURCE(place) smi_emulator_source(place)
#define SMI_PROBE_DECLINED() smi_emulator_declined()
#define SMI_PROBE_AT_REST(condition) ((condition) ? smi_emulator_at_rest() : (void)0)
#else
#define SMI_PROBE_PRIVATE_BYTES(bytes)
#define SMI_PROBE_ENTER(operation, half, port, peer, count, done, calls)
#define SMI_PROBE_LEAVE()
#define SMI_PROBE_GROUP(first, stride, size, comm_rank, comm_size)
#define SMI_PROBE_SOURCE(place)
#define SMI_PROBE_DECLINED()
#define SMI_PROBE_AT_REST(condition)
#endif

#endif
