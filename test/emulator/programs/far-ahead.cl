// Senders that run `n` elements ahead, each scenario on ports of its own. `out` counts the right values received.
#include <smi.h>
#define RANK SMI_Comm_rank(comm)
#define SIZE SMI_Comm_size(comm)
#define LEFT ((RANK + SIZE - 1) % SIZE)
#define RIGHT ((RANK + 1) % SIZE)
#define EACH(count) for (int i = 0, x, y __attribute__((unused)); i < (count); i++)
#define PUT(to, count) EACH(count) x = RANK + 7 * i, SMI_Push(&to, &x);
#define GET(from, source, count) EACH(count) SMI_Pop(&from, &x), *out += x == (source) + 7 * i;

void meet(SMI_Comm comm) {
    SMI_BarrierChannel all = SMI_Open_barrier_channel(20, comm);
    SMI_Barrier(&all);
}

// The first message that a rank pops is the second that its sender pushes. Round r has r times the length.
void halo(global int *out, int n, int rounds, SMI_Comm comm) {
    for (int length = n; length <= n * rounds; length += n) {
        for (int side = 0; side < 2; side++) {
            SMI_Channel to = SMI_Open_send_channel(length, SMI_INT, side ? RIGHT : LEFT, 0, comm);
            PUT(to, length)
        }
        for (int side = 0; side < 2; side++) {
            SMI_Channel from = SMI_Open_receive_channel(length, SMI_INT, side ? RIGHT : LEFT, 0, comm);
            GET(from, side ? RIGHT : LEFT, length)
        }
    }
}

void short_messages(global int *out, int n, int rounds, SMI_Comm comm) {
    for (int round = 1; round <= rounds; round++) {
        for (int message = 0; message < n * round; message++) {
            SMI_Channel to = SMI_Open_send_channel(1, SMI_INT, RIGHT, 1, comm);
            PUT(to, 1)
        }
        for (int message = 0; message < n * round; message++) {
            SMI_Channel from = SMI_Open_receive_channel(1, SMI_INT, LEFT, 1, comm);
            GET(from, LEFT, 1)
        }
    }
}

// Rank 0 never waits for anything but room.
void two_operands(global int *out, int n, int rounds, SMI_Comm comm) {
    for (int round = 0; round < rounds; round++) {
        for (int worker = 1; worker < SIZE && RANK == 0; worker++) {
            SMI_Channel first = SMI_Open_send_channel(n, SMI_INT, worker, 2, comm);
            PUT(first, n)
        }
        for (int worker = 1; worker < SIZE && RANK == 0; worker++) {
            SMI_Channel second = SMI_Open_send_channel(n, SMI_INT, worker, 3, comm);
            PUT(second, n)
        }
        SMI_Channel first = SMI_Open_receive_channel(n, SMI_INT, 0, 2, comm);
        SMI_Channel second = SMI_Open_receive_channel(n, SMI_INT, 0, 3, comm);
        EACH(RANK ? n : 0) SMI_Pop(&first, &x), SMI_Pop(&second, &y), *out += x == 7 * i && y == x;
    }
}

void replies(global int *out, int n, SMI_Comm comm) {
    for (int worker = 1; worker < SIZE && RANK == 0; worker++) {
        SMI_Channel task = SMI_Open_send_channel(n, SMI_INT, worker, 4, comm);
        PUT(task, n)
    }
    for (int worker = 1; worker < SIZE && RANK == 0; worker++) {
        SMI_Channel reply = SMI_Open_receive_channel(n, SMI_INT, worker, 5, comm);
        GET(reply, worker, n)
    }
    SMI_Channel task = SMI_Open_receive_channel(n, SMI_INT, 0, 4, comm);
    SMI_Channel reply = SMI_Open_send_channel(n, SMI_INT, 0, 5, comm);
    EACH(RANK ? n : 0) SMI_Pop(&task, &x), x += RANK, SMI_Push(&reply, &x);
}

void polling(global int *out, int n, SMI_Comm comm) {
    SMI_Channel to = SMI_Open_send_channel(n, SMI_INT, RIGHT, 6, comm);
    for (int i = 0, x; i < n;) x = RANK + 7 * i, i += SMI_Push_nb(&to, &x);
    printf("pushed\n");
    meet(comm);
    SMI_Channel from = SMI_Open_receive_channel(n, SMI_INT, LEFT, 6, comm);
    GET(from, LEFT, n)
}

// In the next four, the senders call before a barrier, and the receivers after it.
void broadcast(global int *out, int n, int rounds, SMI_Comm comm) {
    if (RANK != 0) meet(comm);
    for (int round = 0; round < rounds; round++) {
        SMI_BChannel all = SMI_Open_bcast_channel(n, SMI_INT, 7, 0, comm);
        EACH(n) x = RANK ? -1 : i + round, SMI_Bcast(&all, &x), *out += x == i + round;
    }
    if (RANK == 0) meet(comm);
}

void reduce(global int *out, int n, SMI_Comm comm) {
    if (RANK == 0) meet(comm);
    SMI_RChannel sum = SMI_Open_reduce_channel(n, SMI_INT, SMI_ADD, 8, 0, comm);
    EACH(n) x = i, SMI_Reduce(&sum, &x, &y), *out += RANK == 0 && y == SIZE * i;
    if (RANK != 0) meet(comm);
}

void scatter(global int *out, int n, SMI_Comm comm) {
    if (RANK != 0) meet(comm);
    SMI_ScatterChannel shares = SMI_Open_scatter_channel(n, n, SMI_INT, 9, 0, comm);
    EACH(RANK ? n : n * SIZE) x = i, SMI_Scatter(&shares, &x, &y), *out += i < n && y == RANK * n + i;
    if (RANK == 0) meet(comm);
}

void gather(global int *out, int n, SMI_Comm comm) {
    if (RANK == 0) meet(comm);
    SMI_GatherChannel shares = SMI_Open_gather_channel(n, n, SMI_INT, 10, 0, comm);
    EACH(RANK ? n : n * SIZE) x = RANK * n + i, SMI_Gather(&shares, &x, &y), *out += RANK == 0 && y == i;
    if (RANK != 0) meet(comm);
}

void allreduce(global int *out, int n, SMI_Comm comm) {
    SMI_AllreduceChannel sum = SMI_Open_allreduce_channel(n, SMI_INT, SMI_ADD, 11, comm);
    EACH(n) x = i, SMI_Allreduce_push(&sum, &x);
    EACH(n) SMI_Allreduce_pop(&sum, &x), *out += x == SIZE * i;
}

void allgather(global int *out, int n, SMI_Comm comm) {
    SMI_AllgatherChannel shares = SMI_Open_allgather_channel(n, SMI_INT, 12, comm);
    EACH(n) x = RANK * n + i, SMI_Allgather_push(&shares, &x);
    EACH(n * SIZE) SMI_Allgather_pop(&shares, &x), *out += x == i;
}

void reduce_scatter(global int *out, int n, SMI_Comm comm) {
    SMI_ReduceScatterChannel sum = SMI_Open_reduce_scatter_channel(n, SMI_INT, SMI_ADD, 13, comm);
    EACH(n * SIZE) x = i, SMI_Reduce_scatter_push(&sum, &x);
    EACH(n) SMI_Reduce_scatter_pop(&sum, &x), *out += x == SIZE * (RANK * n + i);
}

void alltoall(global int *out, int n, SMI_Comm comm) {
    SMI_AlltoallChannel shares = SMI_Open_alltoall_channel(n, SMI_INT, 14, comm);
    EACH(n * SIZE) x = RANK + 7 * i, SMI_Alltoall_push(&shares, &x);
    EACH(n * SIZE) SMI_Alltoall_pop(&shares, &x), *out += x == i / n + 7 * (RANK * n + i % n);
}

// Pushes its buffer, and so leaves it if that is shorter than the message.
void overrun(global int *out, int n, SMI_Comm comm) {
    SMI_Channel to = SMI_Open_send_channel(n, SMI_INT, RIGHT, 1, comm);
    EACH(n) x = out[i], out[i] = 1, SMI_Push(&to, &x);
    SMI_Channel from = SMI_Open_receive_channel(n, SMI_INT, LEFT, 1, comm);
    EACH(n) SMI_Pop(&from, &x);
}

enum {
    HALO, SHORT_MESSAGES, TWO_OPERANDS, REPLIES, POLLING, BROADCAST, REDUCE, SCATTER, GATHER, ALLREDUCE,
    ALLGATHER, REDUCE_SCATTER, ALLTOALL, OVERRUN,
};

// An end of a port belongs to one kernel, so one kernel serves every scenario.
kernel void app(global int *out, int scenario, int n, int rounds, SMI_Comm comm) {
    switch (scenario) {
    case HALO: halo(out, n, rounds, comm); break;
    case SHORT_MESSAGES: short_messages(out, n, rounds, comm); break;
    case TWO_OPERANDS: two_operands(out, n, rounds, comm); break;
    case REPLIES: replies(out, n, comm); break;
    case POLLING: polling(out, n, comm); break;
    case BROADCAST: broadcast(out, n, rounds, comm); break;
    case REDUCE: reduce(out, n, comm); break;
    case SCATTER: scatter(out, n, comm); break;
    case GATHER: gather(out, n, comm); break;
    case ALLREDUCE: allreduce(out, n, comm); break;
    case ALLGATHER: allgather(out, n, comm); break;
    case REDUCE_SCATTER: reduce_scatter(out, n, comm); break;
    case ALLTOALL: alltoall(out, n, comm); break;
    case OVERRUN: overrun(out, n, comm); break;
    }
}
