// The kernel. It is written for Vitis HLS, and `smi simulate` runs it as it is.
#include "halo.hpp"
#include "smi_halo.hpp"

extern "C" void halo(float *cells, int *sweeps, float tolerance, int rank, int size, Openings &to_below_open,
                     Floats &to_below_in, Openings &from_above_open, Floats &from_above_out,
                     Openings &to_above_open, Floats &to_above_in, Openings &from_below_open,
                     Floats &from_below_out, Openings &change_open, Floats &change_in, Floats &change_out) {
    // Each direction has a port of its own, so that no pop ever changes its source.
    auto to_below = smi_halo::push0(to_below_open, to_below_in);
    auto from_above = smi_halo::pop0(from_above_open, from_above_out);
    auto to_above = smi_halo::push1(to_above_open, to_above_in);
    auto from_below = smi_halo::pop1(from_below_open, from_below_out);
    auto largest = smi_halo::allreduce2(change_open, change_in, change_out);
    const int above = rank == 0 ? size - 1 : rank - 1;
    const int below = rank == size - 1 ? 0 : rank + 1;

    // Rows 0 and ROWS + 1 are the neighbours'.
    float old[ROWS + 2][COLUMNS];
    float change;
    int sweep = 0;
    do {
        for (int i = 0; i < ROWS * COLUMNS; i++) old[1 + i / COLUMNS][i % COLUMNS] = cells[i];

        to_below.open(COLUMNS, below);
        to_above.open(COLUMNS, above);
        from_above.open(COLUMNS, above);
        from_below.open(COLUMNS, below);
        for (int x = 0; x < COLUMNS; x++) {
#pragma HLS pipeline II = 1
            to_below.push(old[ROWS][x]);
            to_above.push(old[1][x]);
        }
        // If every rank popped first, all would wait for ever.
        SMI_ORDER(to_below_in, from_above_out);
        SMI_ORDER(to_below_in, from_below_out);
        SMI_ORDER(to_above_in, from_above_out);
        SMI_ORDER(to_above_in, from_below_out);
        for (int x = 0; x < COLUMNS; x++) {
#pragma HLS pipeline II = 1
            old[0][x] = from_above.pop();
            old[ROWS + 1][x] = from_below.pop();
        }

        change = 0;
        for (int y = 1; y <= ROWS; y++) {
            for (int x = 0; x < COLUMNS; x++) {
                const float beside = old[y][(x + COLUMNS - 1) % COLUMNS] + old[y][(x + 1) % COLUMNS];
                const float next = 0.5f * old[y][x] + 0.125f * (beside + (old[y - 1][x] + old[y + 1][x]));
                const float step = next > old[y][x] ? next - old[y][x] : old[y][x] - next;
                if (step > change) change = step;
                cells[(y - 1) * COLUMNS + x] = next;
            }
        }

        largest.open(1);
        largest.push(change);
        change = largest.pop();
        sweep++;
    } while (change > tolerance);
    *sweeps = sweep;
}
