// Each kernel or scenario deadlocks until its `cure` is the one that the help suggests. `out` adds up what it receives.
// FLAWED adds the faults whose cures change the hardware.
#include <smi.h>
#define RANK SMI_Comm_rank(comm)
#define OTHER (1 - RANK)
#define EACH(count) for (int i = 0, x __attribute__((unused)); i < (count); i++)
#define TO(peer, port, count) SMI_Open_send_channel(count, SMI_INT, peer, port, comm)
#define FROM(peer, port, count) SMI_Open_receive_channel(count, SMI_INT, peer, port, comm)
#define SEND(peer, port, count) { SMI_Channel to = TO(peer, port, count); EACH(count) SMI_Push(&to, &i); }
#define RECEIVE(peer, port, count) { SMI_Channel from = FROM(peer, port, count); EACH(count) SMI_Pop(&from, &x), *out += x; }
#ifdef FLAWED
#define ANYONE 0
#define FIRST_DEPTH 4
#else
#define ANYONE SMI_ANY_SOURCE
#define FIRST_DEPTH 10
#endif

// With `for_ever`, these are a client and a server.
kernel void sender(global int *out, int sends, int for_ever, SMI_Comm comm) {
    if (RANK == 0) SEND(1, 7, sends)
    if (RANK == 0 && for_ever) RECEIVE(1, 8, 10)
}

kernel void receiver(global int *out, int source, int receives, int for_ever, SMI_Comm comm) {
    if (RANK != 1) return;
    do {
        RECEIVE(source, 7, receives)
        if (for_ever) SEND(0, 8, 10)
    } while (for_ever);
}

void from_anyone(global int *out, int cure, SMI_Comm comm) {
    if (RANK == 1 || (RANK == 2 && cure)) SEND(0, 2, 10)
    for (int message = 0; message < 2 && RANK == 0; message++) RECEIVE(ANYONE, 2, 10)
}

void hidden_any_source(global int *out, int n, int cure, SMI_Comm comm) {
    if (RANK == 0 && cure) SEND(1, 2, 10)
    if (RANK == 0 && !cure) SEND(1, 3, 10)
    if (RANK == 1 && cure) RECEIVE(ANYONE, 2, 10)
    if (RANK == 1 && !cure) RECEIVE(n, 3, 10)
}

void wrong_port(global int *out, int cure, SMI_Comm comm) {
    if (RANK == 0) SEND(1, 0, 10)
    if (RANK == 1 && cure) RECEIVE(0, 0, 10)
    if (RANK == 1 && !cure) RECEIVE(0, 4, 10)
}

void pop_first(global int *out, int cure, SMI_Comm comm) {
    const bool begins = cure && RANK == 0;
    if (begins) SEND(1, 0, 10)
    if (RANK < 2) RECEIVE(OTHER, 0, 10)
    if (RANK < 2 && !begins) SEND(OTHER, 0, 10)
}

void push_first(global int *out, int cure, SMI_Comm comm) {
    SMI_Channel to = TO(OTHER, 0, 5000), from = FROM(OTHER, 0, 5000);
    EACH(RANK < 2 ? 5000 : 0) {
        SMI_Push(&to, &i);
        if (cure) SMI_Pop(&from, &x), *out += x;
    }
    EACH(RANK < 2 && !cure ? 5000 : 0) SMI_Pop(&from, &x), *out += x;
}

void late_pop(global int *out, int cure, SMI_Comm comm) {
    if (RANK == 0) SEND(1, 0, 5000)
    if (RANK == 0) SEND(1, 1, 10)
    if (RANK == 1 && cure) RECEIVE(0, 0, 5000)
    if (RANK == 1) RECEIVE(0, 1, 10)
    if (RANK == 1 && !cure) RECEIVE(0, 0, 5000)
}

// Rank 0 is blocked in a push, but would go on only to wait for rank 1, which waits for it.
void push_then_pop_first(global int *out, int cure, SMI_Comm comm) {
    if (RANK == 0 && !cure) SEND(1, 1, 5000)
    pop_first(out, cure, comm);
    if (RANK == 0 && cure) SEND(1, 1, 5000)
    if (RANK == 1) RECEIVE(0, 1, 5000)
}

// Rank 1 pops its message only after rank 2 has popped a later one.
void overtaking(global int *out, int n, int cure, SMI_Comm comm) {
    if (RANK == 0) {
        SEND(1, 0, n)
        SEND(2, 0, 2)
    } else if (RANK == 1) {
        if (cure) RECEIVE(0, 0, n)
        RECEIVE(2, 1, 10)
        if (!cure) RECEIVE(0, 0, n)
    } else {
        RECEIVE(0, 0, 2)
        SEND(1, 1, 10)
    }
}

// A stream that nobody pops yet shares the cable with one that is awaited.
void clog(global int *out, int n, SMI_Comm comm) {
    if (RANK == 0) SEND(2, 0, n)
    EACH(2 * n) {}
    if (RANK == 1) SEND(2, 1, 10)
    if (RANK == 2) RECEIVE(1, 1, 10)
    if (RANK == 2) RECEIVE(0, 0, n)
}

void add_up(global int *out, SMI_Group group) {
    SMI_AllreduceChannel sum = SMI_Open_allreduce_channel(10, SMI_INT, SMI_ADD, 5, group);
    EACH(10) SMI_Allreduce(&sum, &i, &x), *out += x;
}

void skipping(global int *out, int cure, SMI_Comm comm) {
    if (RANK != 2 || cure) add_up(out, SMI_Comm_group(comm, 0, 1, 3));
}

void other_group(global int *out, int cure, SMI_Comm comm) {
    const bool is_alone = RANK == 2 && !cure;
    add_up(out, SMI_Comm_group(comm, is_alone ? 2 : 0, 1, is_alone ? 1 : 3));
}

void crossed(global int *out, int cure, SMI_Comm comm) {
    const bool swaps = RANK == 1 && !cure;
    if (swaps) RECEIVE(0, 0, 10)
    add_up(out, SMI_Comm_group(comm, 0, 1, 3));
    if (RANK == 0) SEND(1, 0, 10)
    if (RANK == 1 && !swaps) RECEIVE(0, 0, 10)
}

// Ranks 1 and 2 count themselves as 0 and 1.
void pair(global int *out, int cure, SMI_Comm comm) {
    const int place = RANK - 1;
    if (place < 0) return;
    const SMI_Group group = cure ? SMI_Comm_group(comm, 1, 1, 2) : SMI_Comm_group((SMI_Comm)(place, 2), 0, 1, 2);
    SMI_Channel to = SMI_Open_send_channel(10, SMI_INT, 1, 6, group);
    SMI_Channel from = SMI_Open_receive_channel(10, SMI_INT, 0, 6, group);
    EACH(10) {
        if (place == 0) SMI_Push(&to, &i);
        else SMI_Pop(&from, &x), *out += x;
    }
}

// Rank 0 polls once, long before the message can arrive; or, as the warning suggests, until it has it.
void early_poll(global int *out, int cure, SMI_Comm comm) {
    if (RANK == 2) SEND(0, 2, 10)
    SMI_Channel from = FROM(ANYONE, 2, 10);
    for (int got = 0, x; RANK == 0 && got < 10;) {
        if (SMI_Pop_nb(&from, &x)) got++, *out += x;
        else if (!cure) return;
    }
}

enum {
    FROM_ANYONE, HIDDEN_ANY_SOURCE, WRONG_PORT, POP_FIRST, PUSH_FIRST, LATE_POP, PUSH_THEN_POP_FIRST, OVERTAKING,
    CLOG, SKIPPING, OTHER_GROUP, CROSSED, PAIR, EARLY_POLL,
};

// An end of a port belongs to one kernel, so one kernel serves every scenario.
kernel void app(global int *out, int scenario, int n, int cure, SMI_Comm comm) {
    switch (scenario) {
    case FROM_ANYONE: from_anyone(out, cure, comm); break;
    case HIDDEN_ANY_SOURCE: hidden_any_source(out, n, cure, comm); break;
    case WRONG_PORT: wrong_port(out, cure, comm); break;
    case POP_FIRST: pop_first(out, cure, comm); break;
    case PUSH_FIRST: push_first(out, cure, comm); break;
    case LATE_POP: late_pop(out, cure, comm); break;
    case PUSH_THEN_POP_FIRST: push_then_pop_first(out, cure, comm); break;
    case OVERTAKING: overtaking(out, n, cure, comm); break;
    case CLOG: clog(out, n, comm); break;
    case SKIPPING: skipping(out, cure, comm); break;
    case OTHER_GROUP: other_group(out, cure, comm); break;
    case CROSSED: crossed(out, cure, comm); break;
    case PAIR: pair(out, cure, comm); break;
    case EARLY_POLL: early_poll(out, cure, comm); break;
    }
}

channel int plain, first __attribute__((depth(FIRST_DEPTH))), second, ping, pong, unwritten;

kernel void writer(int writes) { EACH(writes) write_channel_intel(plain, i); }

kernel void reader(global int *out, int reads) { EACH(reads) *out += read_channel_intel(plain); }

kernel void fork(void) {
    EACH(10) write_channel_intel(first, i);
    write_channel_intel(second, 0);
}

kernel void join(global int *out, int cure) {
    if (!cure) read_channel_intel(second);
    EACH(10) *out += read_channel_intel(first);
    if (cure) read_channel_intel(second);
}

kernel void echo(void) { write_channel_intel(pong, read_channel_intel(ping)); }

kernel void caller(global int *out, int cure) {
    if (cure) write_channel_intel(ping, 45);
    *out = read_channel_intel(pong);
    if (!cure) write_channel_intel(ping, 45);
}

kernel void lonely(global int *out) { *out = read_channel_intel(unwritten); }

#ifndef FLAWED
__attribute__((autorun)) kernel void companion(void) { write_channel_intel(unwritten, 45); }
#endif

kernel void spinner(volatile global int *flag) {
    while (*flag == 0) {}
}
