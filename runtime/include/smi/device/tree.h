// The tree that broadcasts flow down and reductions up. Counted from the root, the ranks form rows:
//
//      0    1 -> 2 -> 3     A spine joins the rows' first ranks, half of them each way round from the root.
//      |    ^               Each row is a chain from there. The root has two children already, so its own
//      4 -> 5 -> 6 -> 7     row hangs from the next. An edge along a row is lane 0, and one across is lane 1.
//      |                    The root, which has none along its row, uses lane 0 for the way back.
//      8 -> 9 -> 10 -> 11
//
//     12 -> 13 -> 14 -> 15  (12 is the root's other child)
#ifndef SMI_TREE_H
#define SMI_TREE_H

#include "job.h"

// A job, and this rank's place in its tree. Each of the three peers may be SMI_NO_RANK.
typedef struct {
    int count;
    smi_members among;
    uchar parent;
    uchar child[2]; // by lane
    uchar lane;     // by which the parent knows this rank
    uchar renews;   // the credit of earlier jobs has lapsed
} smi_tree_job;

// Long division. A row is at most 15 wide, so each step is a few gates where `%` would be a whole divider.
static inline uchar smi_column_of(uchar place, uchar width) {
    uchar rest = 0;
#pragma unroll
    for (int bit = 7; bit >= 0; bit--) {
        rest = rest << 1 | (place >> bit & 1);
        rest = (rest >= width ? rest - width : rest) & 15;
    }
    return rest;
}

static inline uchar smi_tree_rank(smi_job job, bool exists, uchar place) {
    const uchar until_wrap = job.among.size - job.root;
    return exists ? smi_member(job.among, place < until_wrap ? place + job.root : place - until_wrap)
                  : SMI_NO_RANK;
}

static inline smi_tree_job smi_plan_tree(smi_job job, uchar width, bool renews) {
    const uchar size = job.among.size;
    const uchar place = job.among.place - job.root + (job.among.place < job.root ? size : 0);
    const bool is_root = place == 0;
    // Only the root needs to know where the last row begins, so one divider serves both questions.
    const uchar column = smi_column_of(is_root ? size - 1 : place, width);
    const uchar last_row = size - 1 - column;
    const uchar middle = size / 2;
    const ushort below = place + width;
    const uchar above = place - width;
    const bool on_spine = is_root || column == 0;
    const bool goes_back = place > middle;
    const bool heads_first_row = place == 1 && width > 1;
    const bool ends_way_back = on_spine && goes_back && below >= size;

    const uchar parent = heads_first_row ? below
                         : !on_spine     ? place - 1
                         : !goes_back    ? above
                         : ends_way_back ? 0
                                         : below;
    const bool has_along = is_root ? last_row > middle : column + 1 < width && place + 1 < size;
    const bool has_across = !on_spine ? above == 1 : goes_back ? above > middle : below <= middle;
    const smi_tree_job planned = {
        job.count,
        job.among,
        smi_tree_rank(job, !is_root, parent),
        {smi_tree_rank(job, has_along, is_root ? last_row : place + 1),
         smi_tree_rank(job, has_across, on_spine && !goes_back ? below : above)},
        heads_first_row || (on_spine && !ends_way_back),
        renews,
    };
    return planned;
}

#endif
