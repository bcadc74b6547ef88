#include <smi.h>

channel int numbers;
channel int others;

kernel void collect(global int *out, int n) {
    for (int i = 0; i < n; i++) out[i] = read_channel_intel(numbers);
}

kernel void once(void) { write_channel_intel(numbers, 10 * get_global_id(1) + get_global_id(0)); }

void send(int value) { write_channel_intel(numbers, value); }

kernel void rounds(void) {
    for (int round = 0; round < 2; round++) send(10 * round + get_global_id(0));
    send(90 + get_global_id(0));
}

kernel void in_pairs(void) {
#pragma unroll 2
    for (int round = 0; round < 4; round++) send(10 * round + get_global_id(0));
}

kernel void reversed(void) {
    local int ids[4];
    ids[get_local_id(0)] = get_global_id(0);
    barrier(CLK_LOCAL_MEM_FENCE);
    write_channel_intel(numbers, ids[get_local_size(0) - 1 - get_local_id(0)]);
}

kernel void two_channels(void) {
    write_channel_intel(numbers, get_global_id(0));
    write_channel_intel(others, 10 * get_global_id(0));
}

kernel void add_up(global int *out) {
    out[get_global_id(0)] = read_channel_intel(numbers) + read_channel_intel(others);
}

kernel void fill(global int *out) { out[get_global_id(0)] = get_num_groups(0); }

__attribute__((reqd_work_group_size(4, 1, 1))) kernel void rotate_left(global int *out, int n) {
    local int ring[4];
    int own = get_global_id(0);
    for (int i = 0; i < n; i++) {
        ring[get_local_id(0)] = own;
        barrier(CLK_LOCAL_MEM_FENCE);
        own = ring[(get_local_id(0) + 1) % 4];
        barrier(CLK_LOCAL_MEM_FENCE);
    }
    out[get_global_id(0)] = own;
}

// Only __local memory shows that this gets anywhere.
kernel void count_down(global int *out, int n, int step) {
    local int left;
    left = n;
    barrier(CLK_LOCAL_MEM_FENCE);
    while (left > 0) {
        barrier(CLK_LOCAL_MEM_FENCE);
        if (get_local_id(0) == 1) left -= step;
        barrier(CLK_LOCAL_MEM_FENCE);
    }
    *out = 1;
}

kernel void diverge(int first, int second) {
    if ((first >> get_global_id(0)) & 1) barrier(CLK_LOCAL_MEM_FENCE);
    if ((second >> get_global_id(0)) & 1) barrier(CLK_LOCAL_MEM_FENCE);
}

__attribute__((noinline)) int send_from_deep(int rounds) {
    volatile int kept[64];
    for (int i = 0; i < 64; i++) kept[i] = get_global_id(0);
    for (int round = 0; round < rounds; round++) write_channel_intel(others, 0);
    return kept[0] + kept[63];
}

// Its work-items take turns at different depths of the stack, and some reach the barrier rounds before others.
kernel void uneven(global int *out) {
    const int id = get_global_id(0);
    int own = id;
    if (id % 2) own = send_from_deep(id);
    else for (int round = 0; round < 2; round++) write_channel_intel(others, 0);
    out[id] = own;
    barrier(CLK_GLOBAL_MEM_FENCE);
    out[8 + id] = out[id ^ 1] + own;
}

kernel void discard(void) { while (true) read_channel_intel(others); }

kernel void sends(SMI_Comm comm) {
    SMI_Channel to = SMI_Open_send_channel(1, SMI_INT, 0, 0, comm);
    SMI_Channel from = SMI_Open_receive_channel(1, SMI_INT, 0, 0, comm);
    int value = 1;
    SMI_Push(&to, &value);
    SMI_Pop(&from, &value);
}
