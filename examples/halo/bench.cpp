// Runs the kernel on every rank of the simulated cluster, and compares the result with the CPU's.
#include "halo.hpp"
#include <algorithm>
#include <cmath>
#include <cstdio>
#include <smi/cluster.hpp>
#include <vector>

const float TOLERANCE = 0.5f;

static int sweep_on_cpu(std::vector<float> &grid) {
    const int rows = grid.size() / COLUMNS;
    for (int sweeps = 1;; sweeps++) {
        const std::vector<float> old = grid;
        const auto at = [&](int y, int x) {
            return old[(y + rows) % rows * COLUMNS + (x + COLUMNS) % COLUMNS];
        };
        float change = 0;
        for (int i = 0; i < rows * COLUMNS; i++) {
            const int y = i / COLUMNS, x = i % COLUMNS;
            grid[i] =
                0.5f * old[i] + 0.125f * ((at(y, x - 1) + at(y, x + 1)) + (at(y - 1, x) + at(y + 1, x)));
            change = std::max(change, std::abs(grid[i] - old[i]));
        }
        if (change <= TOLERANCE) return sweeps;
    }
}

int main() {
    smi::Cluster cluster;
    const int size = cluster.size();
    std::vector<float> grid(size * ROWS * COLUMNS);
    for (std::size_t i = 0; i < grid.size(); i++) grid[i] = i * i % 101;
    std::vector<float> expected = grid;
    const int expected_sweeps = sweep_on_cpu(expected);

    std::vector<int> sweeps(size);
    for (int rank = 0; rank < size; rank++) {
        cluster.launch(rank, "halo", [&, rank] {
            const auto stream = [&](const char *name) { return cluster.stream(rank, name); };
            halo(&grid[rank * ROWS * COLUMNS], &sweeps[rank], TOLERANCE, rank, size,
                 stream("s_axis_push0_open"), stream("s_axis_push0_in"), stream("s_axis_pop0_open"),
                 stream("m_axis_pop0_out"), stream("s_axis_push1_open"), stream("s_axis_push1_in"),
                 stream("s_axis_pop1_open"), stream("m_axis_pop1_out"), stream("s_axis_allreduce2_open"),
                 stream("s_axis_allreduce2_in"), stream("m_axis_allreduce2_out"));
        });
    }
    const unsigned long long cycles = cluster.run();

    const bool agrees = grid == expected && sweeps == std::vector<int>(size, expected_sweeps);
    std::printf("%d sweeps on %d ranks in %llu cycles: the grid %s the CPU's\n", sweeps[0], size, cycles,
                agrees ? "equals" : "differs from");
    return agrees ? 0 : 1;
}
