// Heat spreads over a torus, of which each rank holds ROWS rows.
#pragma once
#include <hls_stream.h>
#include <stdint.h>

const int ROWS = 8;
const int COLUMNS = 64;

using Openings = hls::stream<uint64_t>;
using Floats = hls::stream<float>;

// Sweeps until no cell on any rank changes by more than `tolerance`, and stores the number of sweeps.
extern "C" void halo(float *cells, int *sweeps, float tolerance, int rank, int size, Openings &to_below_open,
                     Floats &to_below_in, Openings &from_above_open, Floats &from_above_out,
                     Openings &to_above_open, Floats &to_above_in, Openings &from_below_open,
                     Floats &from_below_out, Openings &change_open, Floats &change_in, Floats &change_out);
