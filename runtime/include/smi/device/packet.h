// What travels on a cable, and what a port's kernels say about it.
#ifndef SMI_PACKET_H
#define SMI_PACKET_H

#include "group.h"

// Ranks end at 254. A CKS drops what is sent here.
#define SMI_NO_RANK 255

// Iterations from the write of a RAM's word to the first read of it whose value is used. Each kernel with a
// RAM says how it keeps this distance, and promises it to the compiler with `#pragma ivdep safelen(4)`.
#define SMI_RAM_DISTANCE 4

typedef struct {
    union {
        uchar as_bytes[28];
        ushort as_shorts[14];
        uint as_words[7];
    } payload;
    uchar source; // stamped by the sender's CKS
    uchar destination;
    uchar port;
    uchar count_and_kind; // bits 7-3: payload units in use; bit 2: a grant, not data; bits 1-0: the stream
} smi_packet;

#define SMI_GRANT_BIT 4

static inline uchar smi_units_of(smi_packet packet) { return packet.count_and_kind >> 3; }
static inline bool smi_is_grant(smi_packet packet) { return (packet.count_and_kind & SMI_GRANT_BIT) != 0; }
static inline uchar smi_stream_of(smi_packet packet) { return packet.count_and_kind & 3; }

// For a register that takes a new packet in every iteration. Field by field, a compiler sees that it needs no
// enable.
static inline void smi_pass_packet(smi_packet *to, const smi_packet *from) {
#pragma unroll
    for (int i = 0; i < 7; i++) to->payload.as_words[i] = from->payload.as_words[i];
    to->source = from->source;
    to->destination = from->destination;
    to->port = from->port;
    to->count_and_kind = from->count_and_kind;
}

// Where an element is bound.
typedef struct {
    uchar peer;
    uchar stream;
    uchar flush;   // send the packet now, full or not
    uchar tickets; // in a collective: what this element must claim from the peer before it leaves
} smi_address;

// What a receiver tells a sender. Ports hold it in this narrow form, and only cables carry a whole packet.
typedef struct {
    uchar peer; // the sender on its way out, and the receiver once it has arrived
    uchar stream;
    uchar taken;   // of a push: elements that the sender may forget
    uchar tickets; // of a collective; with none, the grant is one more step of credit
    ushort limit;  // of a push: elements that it may send in all since it was opened, modulo 2^16
} smi_grant;

static inline smi_packet smi_packet_of_grant(smi_grant grant, uchar port) {
    smi_packet packet = {{{0}}, 0, grant.peer, port, SMI_GRANT_BIT | (grant.stream & 3)};
    packet.payload.as_words[0] = grant.taken | grant.tickets << 8 | (uint)grant.limit << 16;
    return packet;
}

static inline smi_grant smi_grant_in(smi_packet packet) {
    const uint counts = packet.payload.as_words[0];
    const smi_grant grant = {packet.source, smi_stream_of(packet), (uchar)counts, (uchar)(counts >> 8),
                             (ushort)(counts >> 16)};
    return grant;
}

// A group as the support kernels need it. Ranks are bytes, so a negative stride works by wrapping round.
typedef struct {
    uchar first;
    uchar stride;
    uchar size;
    uchar place;
} smi_members;

static inline smi_members smi_members_of(SMI_Group group) {
    const smi_members members = {group.first, group.stride, group.size, group.place};
    return members;
}

static inline uchar smi_member(smi_members members, uchar place) {
    return members.first + place * members.stride;
}

#endif
