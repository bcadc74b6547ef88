// Finds the last element of a share. The count stays as it is, and a second number climbs towards it: a
// counter that only ever starts from a constant needs no multiplexer, and so costs a fraction of one that is
// loaded. Its carry and its comparison each end in a register, so no loop runs through more than 16 bits of
// carry.
#ifndef SMI_COUNTDOWN_H
#define SMI_COUNTDOWN_H

typedef struct {
    uint count;
    ushort ahead_low; // the elements that are done, and 2 more
    ushort ahead_high;
    bool carries; // the low half is about to wrap round
    bool is_first;
    bool is_only;
    bool follows_two;
} smi_countdown;

static inline smi_countdown smi_countdown_from(int count) {
    const smi_countdown start = {count, 2, 0, false, true, count == 1, false};
    return start;
}

// For the next share.
static inline smi_countdown smi_restarted(smi_countdown now) {
    const smi_countdown start = {now.count, 2, 0, false, true, now.is_only, false};
    return start;
}

static inline bool smi_is_last(smi_countdown countdown) {
    return countdown.is_first ? countdown.is_only : countdown.follows_two;
}

static inline smi_countdown smi_counted(smi_countdown now) {
    const uint ahead = (uint)now.ahead_high << 16 | now.ahead_low;
    const smi_countdown next = {
        now.count,   now.ahead_low + 1, now.ahead_high + now.carries, now.ahead_low == 0xFFFE, false,
        now.is_only, ahead == now.count};
    return next;
}

#endif
