// A group names some of a communicator's ranks: `first`, `first + stride`, and so on.
#ifndef SMI_GROUP_H
#define SMI_GROUP_H

#include "../communicator.h"

// Only generated code reads these fields.
typedef struct {
    SMI_Comm comm;
    int first;
    int stride;
    int size;
    int place; // of this rank, or -1
} SMI_Group;

// Which of `first`, `first + stride`, and so on is `own`, or -1.
static inline int smi_place_among(int own, int first, int stride, int size) {
    const int offset = own - first;
    const int distance = stride < 0 ? -offset : offset;
    // Ranks lie less than 255 apart, so a divider of one byte is enough.
    const uchar step = stride == 0 || stride < -255 || stride > 255 ? 255 : stride < 0 ? -stride : stride;
    const uchar place = (uchar)distance / step;
    return place * step == distance && place < size ? place : -1;
}

static inline SMI_Group SMI_Comm_group(SMI_Comm comm, int first, int stride, int size) {
    const SMI_Group group = {comm, first, stride, size,
                             smi_place_among(SMI_Comm_rank(comm), first, stride, size)};
    return group;
}

static inline int SMI_Group_rank(SMI_Group group) { return group.place; }
static inline int SMI_Group_size(SMI_Group group) { return group.size; }

static inline SMI_Group smi_everyone(SMI_Comm comm) {
    const SMI_Group group = {comm, 0, 1, SMI_Comm_size(comm), SMI_Comm_rank(comm)};
    return group;
}

// Whether the group has a rank at this place.
static inline bool smi_has_place(SMI_Group group, int place) { return (uint)place < (uint)group.size; }

// What `smi codegen` makes of SMI_Comm_group where it is given a group, whose places it then counts.
static inline SMI_Group smi_subgroup(SMI_Group whole, int first, int stride, int size) {
    // A part that reaches outside the whole gets a stride of 0, which the emulator refuses at its first use.
    const bool fits = smi_has_place(whole, first) && smi_has_place(whole, first + stride * (size - 1));
    const int place = whole.place < 0 ? -1 : smi_place_among(whole.place, first, stride, size);
    const SMI_Group part = {whole.comm, whole.first + first * whole.stride, fits ? stride * whole.stride : 0,
                            size, place};
    return part;
}

#endif
