// The protocol of push and pop. A pop port listens to one source at a time. A push port keeps each element
// until it hears that it was taken, so the receiver may drop all that it has when it turns to another source.
#ifndef SMI_STREAM_H
#define SMI_STREAM_H

#include "descriptor.h"
#include "packet.h"

// The stream of a data packet describes its first element.
enum {
    SMI_CONTINUES, // a message
    SMI_BEGINS,    // a message
    SMI_MARKER,    // no data: answers SMI_GRANT_OPEN, and divides stale elements from fresh ones
    SMI_NOTICE,    // no data: elements wait for a receiver that is not listening
};

// The stream of a grant.
enum {
    SMI_GRANT_MORE,
    SMI_GRANT_OPEN,  // send from the first element that was not taken
    SMI_GRANT_CLOSE, // stop, and count all that was not taken as unsent
};

// A push port's memory is dealt to its destinations in pages of this many elements.
#define SMI_PAGE 8

// A receiver that pauses for this many cycles reports what it has taken, if that is a page or more.
#define SMI_REPORT_CYCLES 128

// Credit is counted modulo a power of two above the widest window.
#define SMI_CREDIT_MASK 0x1FFFFF

// What each pop tells its port.
typedef struct {
    ushort short_count; // of the message if it fits the window, or else 0
    uchar source;
    uchar marks;
} smi_demand;

enum {
    SMI_OPENS = 1,      // the message's first call
    SMI_TAKES = 2,      // unless the call only looked, and found nothing
    SMI_FROM_ANY = 4,   // the roster is to choose the source
    SMI_RELEASES = 8,   // from the roster: listen to nobody
    SMI_NEARS_END = 16, // the rest of the message needs no more credit
};

typedef struct {
    smi_demand demand;
    smi_members among;
} smi_open_demand;

// Tells the roster that a source has begun to wait, or is being heard.
typedef struct {
    uchar source;
    uchar waits;
} smi_notice;

// `reach` is how many of a message's elements the first credit is sure to cover.
static inline smi_demand smi_demand_of(uchar source, int count, smi_cursor at, ushort reach, uchar marks) {
    const bool is_short = count > 0 && count <= reach;
    const bool nears_end = is_short || smi_has_left(at.left, reach);
    const smi_demand demand = {is_short ? count : 0, source,
                               marks | (at.left.is_first ? SMI_OPENS : 0) | (nears_end ? SMI_NEARS_END : 0)};
    return demand;
}

#endif
