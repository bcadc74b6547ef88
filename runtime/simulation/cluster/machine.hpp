// The boards, their cables and their kernels, on one clock.
#pragma once
#include "board.hpp"
#include "kernel.hpp"
#include <list>

namespace smi::simulation {

class Machine {
public:
    explicit Machine(const Setup &setup);

    Board &board(int rank);
    Cycle run();

    const Setup setup;
    std::list<Kernel> kernels;

private:
    void join(CableEnd from, CableEnd to);
    void tick();
    bool isAwaited() const;
    bool isStill();
    void warnOfWrongUse();

    Cycle now = 0;
    Cycle lastProgress = 0;
    std::mt19937_64 stalls;
    VerilatedContext context;
    std::deque<Board> boards;
};

// Says who waits for whom, from what the kernels wait on and what the cores' registers show.
[[noreturn]] void failWithWaits(Machine &machine, const std::string &headline);

} // namespace smi::simulation
