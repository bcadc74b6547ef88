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

static inline SMI_Group SMI_Comm_group(SMI_Comm comm, int first, int stride, int size) {
    const int offset = SMI_Comm_rank(comm) - first;
    const int distance = stride < 0 ? -offset : offset;
    // Ranks lie less than 255 apart, so a divider of one byte is enough.
    const uchar step = stride == 0 || stride < -255 || stride > 255 ? 255 : stride < 0 ? -stride : stride;
    const uchar place = (uchar)distance / step;
    const bool is_member = place * step == distance && place < size;
    const SMI_Group group = {comm, first, stride, size, is_member ? place : -1};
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

#endif
