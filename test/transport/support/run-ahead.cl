// Each rank makes so many calls of one collective and then stops, and counts those that returned.
// Its first message has `first` elements, and the others `count`.
#include <smi.h>

#ifdef DEGREE
#define OPEN(name, ...) SMI_Open_##name##_channel_ad(__VA_ARGS__, comm, DEGREE)
#else
#define OPEN(name, ...) SMI_Open_##name##_channel(__VA_ARGS__, comm)
#endif

#define REPEAT(PORT, opening, shares, call, limit, returned)                                                   \
    for (int n = first; port == PORT && returned < limit; n = count) {                                         \
        opening;                                                                                               \
        for (int i = 0; i < n * (shares) && returned < limit; i++) call, returned++;                           \
    }

__kernel void give(__global int *out, int port, int first, int count, int gives, SMI_Comm comm) {
    const int size = SMI_Comm_size(comm), rank = SMI_Comm_rank(comm);
    TYPE x = 0, y = 0;
    REPEAT(0, SMI_BChannel c = OPEN(bcast, n, SMI_TYPE, 0, 0), 1, SMI_Bcast(&c, &x), gives, out[0])
    REPEAT(1, SMI_RChannel c = OPEN(reduce, n, SMI_TYPE, SMI_ADD, 1, 0), 1, SMI_Reduce(&c, &x, &y), gives, out[0])
    REPEAT(2, SMI_ScatterChannel c = OPEN(scatter, n, n, SMI_TYPE, 2, 0), rank == 0 ? size : 1, SMI_Scatter(&c, &x, &y), gives, out[0])
    REPEAT(3, SMI_GatherChannel c = OPEN(gather, n, n, SMI_TYPE, 3, 0), rank == 0 ? size : 1, SMI_Gather(&c, &x, &y), gives, out[0])
    REPEAT(4, SMI_AllreduceChannel c = OPEN(allreduce, n, SMI_TYPE, SMI_ADD, 4), 1, SMI_Allreduce_push(&c, &x), gives, out[0])
    REPEAT(5, SMI_AllgatherChannel c = OPEN(allgather, n, SMI_TYPE, 5), 1, SMI_Allgather_push(&c, &x), gives, out[0])
    REPEAT(6, SMI_ReduceScatterChannel c = OPEN(reduce_scatter, n, SMI_TYPE, SMI_ADD, 6), size, SMI_Reduce_scatter_push(&c, &x), gives, out[0])
    REPEAT(7, SMI_AlltoallChannel c = OPEN(alltoall, n, SMI_TYPE, 7), size, SMI_Alltoall_push(&c, &x), gives, out[0])
}

__kernel void take(__global int *out, int port, int first, int count, int takes, SMI_Comm comm) {
    const int size = SMI_Comm_size(comm);
    TYPE y;
    REPEAT(4, SMI_AllreduceChannel c = OPEN(allreduce, n, SMI_TYPE, SMI_ADD, 4), 1, SMI_Allreduce_pop(&c, &y), takes, out[1])
    REPEAT(5, SMI_AllgatherChannel c = OPEN(allgather, n, SMI_TYPE, 5), size, SMI_Allgather_pop(&c, &y), takes, out[1])
    REPEAT(6, SMI_ReduceScatterChannel c = OPEN(reduce_scatter, n, SMI_TYPE, SMI_ADD, 6), 1, SMI_Reduce_scatter_pop(&c, &y), takes, out[1])
    REPEAT(7, SMI_AlltoallChannel c = OPEN(alltoall, n, SMI_TYPE, 7), size, SMI_Alltoall_pop(&c, &y), takes, out[1])
}
