// The protocol of push and pop. Between two ranks a port is one ordered stream, which travels in two ways.
// A sender that is not being listened to posts its elements to a small mailbox, where they are safe. The one
// that is being listened to fills a large window, and keeps each element until it hears that it was taken. So
// the receiver may drop all that is in the window when it listens to another source.
#ifndef SMI_STREAM_H
#define SMI_STREAM_H

#include "descriptor.h"
#include "packet.h"

// The bits of an element's stream. A packet has the first two, of its first element.
enum {
    SMI_BEGINS = 1, // a message
    SMI_POSTED = 2, // to the mailbox
    SMI_MARKER = 4, // an empty packet, which answers SMI_GRANT_OPEN: posts and stale elements lie before it
};

// The stream of a grant.
enum {
    SMI_GRANT_MORE,
    SMI_GRANT_OPEN,  // stop posting, and fill the window
    SMI_GRANT_CLOSE, // post again, from the first element that was not taken
    SMI_GRANT_ROOM,  // one more step of the mailbox is free
};

// A push port's memory is dealt to its destinations in pages of this many elements.
#define SMI_PAGE 8

static inline uint smi_slot_after(uint slot, uint next_page) {
    return (slot % SMI_PAGE == SMI_PAGE - 1 ? next_page : slot / SMI_PAGE) * SMI_PAGE | (slot + 1) % SMI_PAGE;
}

// A receiver reports what it has taken from its window this many cycles after that came to a page.
#define SMI_REPORT_CYCLES 128

// What each pop tells its port.
typedef struct {
    ushort count; // of the message
    uchar source;
    uchar marks;
} smi_demand;

enum {
    SMI_OPENS = 1,    // the message's first call
    SMI_TAKES = 2,    // unless the call only looked, and found nothing
    SMI_NOBODY = 4,   // there is no such source, or it is still to be chosen
    SMI_FROM_ANY = 8, // the roster chooses the source, or has chosen it
    SMI_TRIES = 16,   // the roster may answer that nobody waits
    SMI_LENGTHY = 32, // the message is too long for a mailbox,
    SMI_COUNTED = 64, // but not for `count`,
    SMI_FITS = 128,   // or for the window
};

static inline uchar smi_length_marks(int count, uint mailbox, uint window) {
    const bool is_long = (uint)count > mailbox;
    return is_long * SMI_LENGTHY | (is_long && (uint)count <= 0xFFFF) * SMI_COUNTED |
           ((uint)count <= window) * SMI_FITS;
}

// What the first pop of a message from any source tells the roster.
typedef struct {
    smi_members among;
    uchar tries;
} smi_question;

// What the roster hears: that a post has come, or that the port has turned away from a source.
typedef struct {
    uchar source;
    uchar news;
} smi_notice;

enum {
    SMI_WAITS = 1, // that source has elements in its mailbox
    SMI_TURNS = 2, // to another source,
    SMI_ASKS = 4,  // which the roster is to choose
};

#endif
