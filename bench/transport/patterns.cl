// Common uses of push and pop, each repeated for `rounds` with messages of `n` elements. Every element says who
// sent it and how many that sender had sent to this rank on this port. `wrong` counts those that differ.
#include <smi.h>

enum {
    DEAL, COLLECT, MASTER_AND_WORKERS, TWO_OPERANDS, STREAMED_REPLIES, SLOW_WORKERS, ALL_TO_ALL, TREE, HALO, SHIFT,
    BURSTS, HEADER_AND_BODY, SLOW_COLLECTOR, BUTTERFLY, TEE, LEAN_ON_WINDOW,
};

#define TO(peer, port, count) SMI_Open_send_channel(count, SMI_TYPE, peer, port, comm)
#define FROM(peer, port, count) SMI_Open_receive_channel(count, SMI_TYPE, peer, port, comm)
#define PUT(channel, peer, port)                                         \
    {                                                                    \
        const TYPE x = (TYPE)((me + 3 * sent[port][peer]++) % 127);      \
        SMI_Push(&channel, &x);                                          \
        mem_fence(CLK_CHANNEL_MEM_FENCE);                                \
    }
#define GET(channel, peer, port)                                         \
    {                                                                    \
        TYPE x;                                                          \
        SMI_Pop(&channel, &x);                                           \
        *wrong += x LAST_LANE != ((peer) + 3 * got[port][peer]++) % 127; \
        mem_fence(CLK_CHANNEL_MEM_FENCE);                                \
    }
#define SEND(peer, port, count)                                          \
    {                                                                    \
        SMI_Channel to = TO(peer, port, count);                          \
        for (int i = 0; i < (count); i++) PUT(to, peer, port)            \
    }
#define RECEIVE(peer, port, count, pause)                                \
    {                                                                    \
        SMI_Channel from = FROM(peer, port, count);                      \
        for (int i = 0; i < (count); i++) {                              \
            GET(from, peer, port)                                        \
            for (int wait = 0; wait < (pause); wait++) {}                \
        }                                                                \
    }
#define WORKERS for (int worker = 1; worker < size; worker++)

__kernel void app(__global int *wrong, int pattern, int n, int rounds, SMI_Comm comm) {
    const int me = SMI_Comm_rank(comm), size = SMI_Comm_size(comm);
    const int left = (me + size - 1) % size, right = (me + 1) % size;
    const bool has_replies = pattern == MASTER_AND_WORKERS || pattern == STREAMED_REPLIES;
    const int burst = pattern == BURSTS ? 6 : 1;
    int sent[2][32] = {{0}}, got[2][32] = {{0}};

    for (int round = 0; round < rounds; round++) {
        switch (pattern) {
        case DEAL:
        case SLOW_WORKERS:
        case MASTER_AND_WORKERS:
        case STREAMED_REPLIES:
        case TWO_OPERANDS:
            if (me == 0) {
                WORKERS SEND(worker, 0, n)
                if (pattern == TWO_OPERANDS) WORKERS SEND(worker, 1, n)
                if (has_replies) WORKERS RECEIVE(worker, 1, n, 0)
            } else if (pattern == TWO_OPERANDS || pattern == STREAMED_REPLIES) {
                SMI_Channel first = FROM(0, 0, n), second = FROM(0, 1, n), reply = TO(0, 1, n);
                for (int i = 0; i < n; i++) {
                    GET(first, 0, 0)
                    if (has_replies) PUT(reply, 0, 1) else GET(second, 0, 1)
                }
            } else {
                RECEIVE(0, 0, n, pattern == SLOW_WORKERS ? 30 : 0)
                if (has_replies) SEND(0, 1, n)
            }
            break;
        case COLLECT:
        case BURSTS:
        case HEADER_AND_BODY:
        case SLOW_COLLECTOR:
            for (int worker = me == 0 ? 1 : me; worker < (me == 0 ? size : me + 1); worker++) {
                for (int part = pattern == HEADER_AND_BODY ? -1 : 0; part < burst; part++) {
                    if (me == 0) RECEIVE(worker, 0, part < 0 ? 1 : n, pattern == SLOW_COLLECTOR ? 3 : 0)
                    else SEND(0, 0, part < 0 ? 1 : n)
                }
            }
            break;
        case ALL_TO_ALL:
            for (int hop = 1; hop < size; hop++) SEND((me + hop) % size, 0, n)
            for (int hop = 1; hop < size; hop++) RECEIVE((me + size - hop) % size, 0, n, 0)
            break;
        case TREE:
            for (int child = 2 * me + 1; child < min(2 * me + 3, size); child++) RECEIVE(child, 0, n, 0)
            if (me > 0) SEND((me - 1) / 2, 0, n)
            break;
        case HALO:
        case SHIFT:
            if (pattern == HALO) SEND(left, 0, n)
            SEND(right, 0, n)
            if (pattern == HALO) RECEIVE(right, 0, n, 0)
            RECEIVE(left, 0, n, 0)
            break;
        case BUTTERFLY:
            for (int bit = 1; bit < size; bit *= 2) {
                SEND(me ^ bit, 0, n)
                RECEIVE(me ^ bit, 0, n, 0)
            }
            break;
        case TEE:
            if (me == 0) {
                SMI_Channel one = TO(1, 0, n), two = TO(2, 0, n);
                for (int i = 0; i < n; i++) {
                    PUT(one, 1, 0)
                    PUT(two, 2, 0)
                }
            } else if (me < 3) {
                RECEIVE(0, 0, n, 0)
            }
            break;
        case LEAN_ON_WINDOW: // after a greeting, pushes more than the degree, and pops from someone else first
            SEND(right, 0, 1)
            RECEIVE(left, 0, 1, 0)
            SEND(right, 0, n)
            SEND(left, 1, 1)
            RECEIVE(right, 1, 1, 0)
            SEND(left, 0, 1)
            RECEIVE(right, 0, 1, 0)
            RECEIVE(left, 0, n, 0)
            break;
        }
    }
}
