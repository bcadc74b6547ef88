// Kernels whose cycles can be worked out by hand. None of them calls SMI.
#pragma OPENCL EXTENSION cl_intel_channels : enable
#define WIDTH (HALF_WIDTH * 2)
#define HALF_WIDTH 2

int count_up(int n) {
    int sum = 0;
    for (int i = 0; i < n; i++) sum++;
    return sum;
}

#define ONCE(statement) do { statement; } while (0)

kernel void loops(int form, int n, global int *out) {
    int sum = 0;
    if (form == 0) for (int i = 0; i < n; i++) sum++;
    else if (form == 1) while (sum < n) sum++;
    else if (form == 2) do sum++; while (sum < n);
    else if (form == 3) for (int i = 0; i < n; i++) for (int j = 0; j < 3; j++) sum++;
    else if (form == 4) for (int i = 0; i < n; i++) sum += count_up(i % 2 * 4) + count_up(0);
    else if (form == 5) {
        for (int i = 0; i < n; i++) {
#pragma unroll
            for (int j = 0; j < 8; j++) ONCE(sum++);
        }
    } else if (form == 6) {
#pragma unroll WIDTH
        for (int i = 0; i < n; i++) sum++;
    } else if (form == 7) {
#pragma unroll 1
        for (int i = 0;; i++) {
            if (i == n) break;
            if (i % 2) continue;
            sum++;
        }
    } else if (form == 8) {
#pragma unroll
        for (int i = 0; i < 3; i++) sum += count_up(n);
    } else if (form == 9) {
    again:
        if (++sum < n) goto again;
    } else if (form == 10) {
        __attribute__((opencl_unroll_hint(3))) for (int i = 0; i < n; i++)
            switch (i % 2) {
            case 0: sum++; break;
            default: continue;
            }
    } else if (form == 11) {
#define NOTHING
#define FACTOR NOTHING
        for (int i = 0; i < n; i++) {
#pragma unroll FACTOR
            for (int j = 0; j < 8; j++) sum++;
        }
    }
    *out = sum;
}

channel int shallow;
channel int five __attribute__((depth(5)));

kernel void produce(int n) {
    for (int i = 0; i < n; i++) write_channel_intel(shallow, i);
}

kernel void consume(int n, global int *out) {
    for (int i = 0; i < n; i++) *out += read_channel_intel(shallow);
}

kernel void fill(global int *out) {
    for (int i = 0; i < 20; i++) out[0] += write_channel_nb_intel(five, i);
    for (int i = 0; i < 20; i++) out[1] += write_channel_nb_intel(shallow, i);
}

kernel void within_one_cycle(global int *out) {
    bool valid;
    out[0] = write_channel_nb_intel(five, 1);
    out[1] = write_channel_nb_intel(five, 2);
    read_channel_nb_intel(five, &valid);
    out[2] = valid;
    count_up(1);
    write_channel_intel(five, 3);
    count_up(1);
    out[3] = read_channel_nb_intel(five, &valid);
    read_channel_nb_intel(five, &valid);
    out[4] = valid;
}

// Pollers, each fed by `late`.
channel int lanes[3];

kernel void late(int n, int lane) {
    count_up(n);
    write_channel_intel(lanes[lane], 7);
}

kernel void count_privately(global int *out) {
    int failures = -1;
    for (bool valid = false; !valid; failures++) read_channel_nb_intel(lanes[0], &valid);
    *out = failures;
}

kernel void count_in_memory(volatile global int *out) {
    for (bool valid = false; !valid; ++*out) read_channel_nb_intel(lanes[0], &valid);
}

kernel void take_turns(void) {
    bool valid = false;
    for (int lane = 0; !valid; lane = (lane + 1) % 3) read_channel_nb_intel(lanes[lane], &valid);
}

kernel void raise_flag(int n, volatile global int *out) { *out = count_up(n); }

kernel void await_flag(volatile const global int *out) {
    while (*out == 0) {}
}

kernel void tally(global int *out) {
    while (true) ++*(volatile global int *)out;
}

kernel void await_lane(global int *out) {
    for (bool valid = false; !valid;) *out = read_channel_nb_intel(lanes[0], &valid);
}
