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

// The working that leads to a rank's peers. Places are counted from the root. Each of the three peers has an
// index: the parent's is 2, and a child's is its lane.
typedef struct {
    uchar place;
    uchar width;
    uchar until_wrap; // the place of the group's first rank

    bool is_root;
    bool goes_back;
    bool heads_first_row;
    ushort below;
    uchar above;
    uchar column; // only the root needs to know where the last row begins, so this is that row's last for it

    bool on_spine;
    bool is_in_last_row;
    uchar last_row;

    bool has_peer[3];
    uchar peer_place[3];
    uchar lane;

    uchar place_in_group[3];

    uchar peer[3];
} smi_plan;

// One stage of the working a cycle, each from the results of earlier ones. A bit for each.
enum {
    SMI_PLAN_BEGINS = 1,
    SMI_PLAN_TAKES_PLACE = 2,
    SMI_PLAN_FINDS_COLUMN = 4, // takes a cycle for each row, where `%` would be a whole divider
    SMI_PLAN_IS_DONE = 64,
};

// A cycle's progress. While the job stays the same, so does each result once it has been reached.
static inline smi_plan smi_plan_further(smi_plan was, smi_job job, uchar width, bool takes_place) {
    const uchar size = job.among.size;
    const uchar middle = size / 2;
    smi_plan now;
    now.place = job.among.place - job.root + (job.among.place < job.root ? size : 0);
    now.width = width & 15;
    now.until_wrap = size - job.root;

    now.is_root = was.place == 0;
    now.goes_back = was.place > middle;
    now.heads_first_row = was.place == 1 && was.width > 1;
    now.below = was.place + was.width;
    now.above = was.place - was.width;
    now.column = takes_place               ? (now.is_root ? size - 1 : was.place)
                 : was.column >= was.width ? was.column - was.width
                                           : was.column;

    now.on_spine = was.is_root || was.column == 0;
    now.is_in_last_row = was.below >= size;
    now.last_row = size - 1 - was.column;

    const bool ends_way_back = was.on_spine && was.goes_back && was.is_in_last_row;
    const uchar beside = was.place + 1;
    now.has_peer[0] = was.is_root ? was.last_row > middle : was.column + 1 != was.width && beside != size;
    now.peer_place[0] = was.is_root ? was.last_row : beside;
    now.has_peer[1] = !was.on_spine   ? was.above == 1
                      : was.goes_back ? was.above > middle
                                      : was.below <= middle;
    now.peer_place[1] = was.on_spine && !was.goes_back ? was.below : was.above;
    now.has_peer[2] = !was.is_root;
    now.peer_place[2] = was.heads_first_row ? was.below
                        : !was.on_spine     ? was.place - 1
                        : !was.goes_back    ? was.above
                        : ends_way_back     ? 0
                                            : was.below;
    now.lane = was.heads_first_row || (was.on_spine && !ends_way_back);

#pragma unroll
    for (int i = 0; i < 3; i++) {
        const uchar place = was.peer_place[i];
        now.place_in_group[i] = place < was.until_wrap ? place + job.root : place - was.until_wrap;
        now.peer[i] = was.has_peer[i] ? smi_member(job.among, was.place_in_group[i]) : SMI_NO_RANK;
    }
    return now;
}

#endif
