// What a kernel remembers about an open channel. Only generated code reads these fields.
#ifndef SMI_DESCRIPTOR_H
#define SMI_DESCRIPTOR_H

#include "countdown.h"
#include "group.h"

// The next call handles element `index` of the share of the rank at place `turn`.
typedef struct {
    int index; // only for the emulator's reports
    int turn;
    smi_countdown left;
} smi_cursor;

typedef struct {
    int count;  // elements in one rank's share
    int peer;   // destination, source or root, as a place in the group
    int source; // the peer, or whoever SMI_ANY_SOURCE turned out to be
    SMI_Group group;
    smi_cursor next;
    smi_cursor next_pop; // of the second half, where a collective has two
} smi_descriptor;

// Opening touches no channel, so a descriptor that is never used may name any peer.
static inline smi_descriptor smi_describe(int count, int peer, SMI_Group group) {
    const smi_cursor start = {0, 0, smi_countdown_from(count)};
    const smi_descriptor descriptor = {count, peer, peer, group, start, start};
    return descriptor;
}

static inline bool smi_at_start(smi_cursor cursor) { return cursor.left.is_first && cursor.turn == 0; }

static inline smi_cursor smi_advanced(smi_cursor cursor) {
    const smi_cursor within = {cursor.index + 1, cursor.turn, smi_counted(cursor.left)};
    const smi_cursor beyond = {0, cursor.turn + 1, smi_restarted(cursor.left)};
    return smi_is_last(cursor.left) ? beyond : within;
}

static inline long smi_calls_made(smi_cursor cursor, int count) {
    return (long)cursor.turn * count + cursor.index;
}

#endif
