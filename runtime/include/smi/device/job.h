// The protocol of collectives. A primitive hands its support kernels one job each time that it is opened.
// A receiver invites a sender with a ticket, which is worth a whole window, and adds to that step by step.
#ifndef SMI_JOB_H
#define SMI_JOB_H

#include "countdown.h"
#include "packet.h"

#define SMI_STEPS_PER_WINDOW 16

// A port that receives from several peers at once has a stream for each. Streams 0 and 1 are its two lanes.
enum {
    SMI_DOWN_STREAM = 2,    // results, where a collective sends them back from its root
    SMI_MAILBOX_STREAM = 3, // a short share, which needs no invitation
};

// A mailbox keeps this many packets of each source. A power of two.
#define SMI_MAILBOX_PACKETS 16

typedef struct {
    int count; // elements in one rank's share
    smi_members among;
    uchar root;
} smi_job;

static inline smi_job smi_job_of(int count, int root, SMI_Group group) {
    const smi_job job = {count, smi_members_of(group), root};
    return job;
}

// Pass on the next `count` elements from `source`.
typedef struct {
    int count;
    uchar source;
} smi_request;

// An element for a rank's children.
typedef struct {
    uchar child[2];
    uchar flush;
    uchar tickets;
} smi_fork;

static inline smi_grant smi_ticket_grant(uchar peer, uchar stream, uchar tickets) {
    const smi_grant grant = {peer, stream, 0, tickets, 0};
    return grant;
}

// A sender's steps of credit. They stay at a whole window while it claims its ticket, since any step that
// comes before the ticket is left over from an earlier invitation.
static inline uchar smi_steps_after(uchar steps, bool is_claiming, bool gains, bool loses) {
    const uchar changed = gains ? steps + 1 : steps - 1;
    return (is_claiming      ? SMI_STEPS_PER_WINDOW
            : gains != loses ? changed
                             : steps) %
           (4 * SMI_STEPS_PER_WINDOW);
}

#endif
