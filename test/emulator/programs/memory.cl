// Kernels whose traffic to global memory can be counted by hand.
channel float link __attribute__((depth(8)));

// 128 bytes an iteration, which clang could drop: they never change, and nothing uses them.
kernel void wide(int n, global const float16 *restrict in) {
    for (int i = 0; i < n; i++) {
        float16 unused = in[0] + in[1];
        (void)unused;
    }
}

// 48 bytes an iteration, four at a time.
kernel void uneven(int n, global float *restrict out) {
    for (int i = 0; i < n; i++) {
#pragma unroll
        for (int j = 0; j < 12; j++) out[j] = i;
    }
}

kernel void narrow(int n, global const float16 *restrict in) {
    for (int i = 0; i < n; i++) write_channel_intel(link, in[0].s0);
}

kernel void drain(int n) {
    for (int i = 0; i < n; i++) read_channel_intel(link);
}

kernel void count_one(int n, volatile global int *total) {
    for (int i = 0; i < n; i++) atomic_inc(total);
}

kernel void count_other(int n, volatile global int *total) {
    for (int i = 0; i < n; i++) atomic_max(total, atomic_add(total, 1));
}

kernel void poll(volatile global long16 *flags) {
    for (long16 seen = 0; seen.s0 == 0;) seen = *flags;
}

typedef struct {
    double weights[5];
    char tag;
} Record;

typedef struct {
    int a, b;
} Pair;

int sum(Pair pair) { return pair.a + pair.b; }
float second(global const float *values) { return values[1]; }

constant int table[4] = {1, 2, 3, 4};

// Each kernel's name ends in the bytes that it moves.
#define CASE(name, ...)                                                                                      \
    kernel void name(global uchar *data, constant int *settings) {                                           \
        global float *f = (global float *)data;                                                              \
        global float4 *v = (global float4 *)data;                                                            \
        global Record *r = (global Record *)data;                                                            \
        (void)f, (void)v, (void)r, (void)settings;                                                           \
        __VA_ARGS__;                                                                                         \
    }

CASE(byte_2, data[0] = data[1])
CASE(update_8, f[0] += 2)
CASE(twice_the_same_12, f[0] = f[1] * f[1])
CASE(overwritten_8, f[0] = 1; f[0] = 2)
CASE(branch_not_taken_4, if (f[40] > 1) f[0] = f[1])
CASE(helper_8, f[0] = second(f))
CASE(vector_48, v[0] = v[1] + v[2])
CASE(lane_8, v[0].y = v[1].z)
CASE(lane_by_subscript_9, v[0][data[200]] = v[1][2])
CASE(lane_update_8, v[0].w += 1)
CASE(swizzle_16, v[0].xz = v[1].hi)
CASE(all_lanes_by_name_32, v[0].wzyx = v[1])
CASE(three_lanes_32, *(global float3 *)v = *(global float3 *)(v + 1))
CASE(vload_64, vstore8(vload8(1, f), 0, f))
CASE(half_4, vstore_half(vload_half(1, (global half *)f), 0, (global half *)f))
CASE(record_96, r[0] = r[1])
CASE(private_record_56, Record own = r[1]; r[0].weights[2] = own.tag)
CASE(member_2, r[0].tag = r[1].tag)
CASE(by_value_12, f[0] = sum(*(global Pair *)(f + 2)))
CASE(atomic_8, atomic_min((global int *)f, 3))
CASE(on_chip_4, local int shared[4]; int own[4] = {0}; shared[1] = own[1] + table[1] + settings[0]; f[0] = shared[1])
CASE(pointers_0, global float *pointers[2] = {f, f + 1}; global float *volatile chosen = pointers[1]; (void)chosen)
