// Counts the elements that are left of a share. A plain counter that is compared and reloaded closes a loop
// through 32 bits of carry and 32 of comparison. Here each passes a register at least every 16 bits.
#ifndef SMI_COUNTDOWN_H
#define SMI_COUNTDOWN_H

typedef struct {
    ushort low;
    ushort high;
    bool borrows; // the high half is decremented one step late, long before it matters
    bool is_first;
    bool is_only;
    bool follows_two;
} smi_countdown;

static inline smi_countdown smi_countdown_from(int count) {
    const smi_countdown start = {(ushort)count, (ushort)((uint)count >> 16), false, true, count == 1, false};
    return start;
}

// `left` must be below 0xFFFF.
static inline bool smi_has_left(smi_countdown countdown, ushort left) {
    return countdown.low == left && countdown.high == 0;
}

static inline bool smi_is_last(smi_countdown countdown) {
    return countdown.is_first ? countdown.is_only : countdown.follows_two;
}

static inline smi_countdown smi_counted(smi_countdown now) {
    const smi_countdown next = {now.low - 1, now.high - now.borrows, now.low == 0, false,
                                now.is_only, smi_has_left(now, 2)};
    return next;
}

#endif
