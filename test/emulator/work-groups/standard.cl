// Plain OpenCL 1.2, for launch-ranges.c.
#define PARAMETERS global const int *restrict in, global int *restrict out, __attribute__((unused)) local int *scratch
#define TILE 4

kernel void ids(PARAMETERS) {
    size_t place = 0;
    for (uint d = 3; d-- > 0;) place = place * get_global_size(d) + get_global_id(d) - get_global_offset(d);
    global int *own = out + 20 * place;
    for (uint d = 0; d < 3; d++) {
        *own++ = get_global_id(d);
        *own++ = get_local_id(d);
        *own++ = get_group_id(d);
        *own++ = get_global_size(d);
        *own++ = get_local_size(d);
        *own++ = get_num_groups(d);
    }
    *own = get_work_dim() + in[0];
}

// The two square matrices follow each other in `in`.
__attribute__((reqd_work_group_size(TILE, TILE, 1))) kernel void product(PARAMETERS) {
    local int a[TILE][TILE], b[TILE][TILE] __attribute__((aligned(16)));
    const int n = get_global_size(0), x = get_local_id(0), y = get_local_id(1);
    const int column = get_global_id(0), row = get_global_id(1);
    int sum = 0;
    for (int first = 0; first < n; first += TILE) {
        a[y][x] = in[row * n + first + x];
        b[y][x] = in[n * n + (first + y) * n + column];
        barrier(CLK_LOCAL_MEM_FENCE);
#pragma unroll
        for (int k = 0; k < TILE; k++) sum += a[y][k] * b[k][x];
        barrier(CLK_LOCAL_MEM_FENCE);
    }
    out[row * n + column] = sum;
}

void add_from_left(local int *sums, uint distance, int *own) {
    const uint i = get_local_id(0);
    sums[i] = *own;
    barrier(CLK_LOCAL_MEM_FENCE);
    if (i >= distance) *own += sums[i - distance];
    barrier(CLK_LOCAL_MEM_FENCE);
}

kernel void scan(PARAMETERS) {
    int sum = in[get_global_id(0)];
    for (uint distance = 1; distance < get_local_size(0); distance *= 2) add_from_left(scratch, distance, &sum);
    out[get_global_id(0)] = sum;
}

kernel void histogram(PARAMETERS) {
    local int bins[16];
    local int largest;
    for (uint i = get_local_id(0); i < sizeof bins / sizeof *bins; i += get_local_size(0)) bins[i] = 0;
    largest = 0;
    barrier(CLK_LOCAL_MEM_FENCE);
    atomic_inc(&bins[in[get_global_id(0)] % 16]);
    atomic_max(&largest, in[get_global_id(0)]);
    barrier(CLK_LOCAL_MEM_FENCE);
    for (uint i = get_local_id(0); i < 16; i += get_local_size(0)) atomic_add(&out[i], bins[i]);
    atomic_max(&out[16], largest);
}

// Each row of a tile is fetched as it lies, changed in place, and stored as a column.
kernel void transpose(PARAMETERS) {
    local int tile[TILE * TILE];
    const size_t width = get_global_size(0), height = get_global_size(1);
    const size_t left = get_group_id(0) * TILE, top = get_group_id(1) * TILE;
    event_t copied = 0;
    for (int y = 0; y < TILE; y++)
        copied = async_work_group_copy(tile + y * TILE, in + (top + y) * width + left, TILE, copied);
    wait_group_events(1, &copied);
    tile[get_local_id(1) * TILE + get_local_id(0)] += 1000;
    barrier(CLK_LOCAL_MEM_FENCE);
    event_t stored = 0;
    for (int y = 0; y < TILE; y++)
        stored = async_work_group_strided_copy(out + left * height + top + y, tile + y * TILE, TILE, height, stored);
    wait_group_events(1, &stored);
}

typedef local int Cell;

// Names that only look like the shared ones, and a restrict pointer whose element another work-item changes.
kernel void namesakes(PARAMETERS) {
    const int i = get_local_id(0), n = get_local_size(0);
    local int total, *mine, row[8];
    local int *local chosen;
    local struct { int total; } record;
    Cell cell;
    mine = row + i;
    *mine = in[i];
    if (i == n - 1) total = 3, chosen = mine, record.total = 5, cell = 7;
    const int before = out[100];
    barrier(CLK_LOCAL_MEM_FENCE | CLK_GLOBAL_MEM_FENCE);
    int sum = before, pair[2] = {i * total, 1};
    for (int total = 0; total < i; total++) sum += total;
    for (sum *= 2; sum * total < 0;) break;
    {
        const int one = 1, row = i;
        sum += row * one;
    }
    if (i == n - 1) out[100] = 11;
    barrier(CLK_GLOBAL_MEM_FENCE);
    out[i] = sum + pair[0] + total * *chosen + record.total + cell + row[(i + 1) % n] + *mine + out[100];
}

kernel void count(PARAMETERS) { atomic_add(out, in[1]); }
