#include "machine.hpp"
#include <algorithm>

namespace smi::simulation {
namespace {

// The packets that a link's own FIFOs hold, beside those of a round trip.
constexpr std::size_t CABLE_SLACK = 32;

// How often to look whether the cluster is still.
constexpr Cycle LOOK_INTERVAL = 256;

constexpr int RANDOM_START = 2;

} // namespace

Machine::Machine(const Setup &given) : setup(given), stalls(given.seed) {
    context.randReset(RANDOM_START);
    context.randSeed(1 + setup.seed % 0x7FFFFFFE);
    for (const std::string &program : setup.programs) {
        boards.emplace_back(makeCore(program, context), now, setup.stalls ? &stalls : nullptr);
    }
    for (const auto &[a, b] : setup.cables) {
        join(a, b);
        join(b, a);
    }
    const int size = boards.size();
    for (int rank = 0; rank < size; rank++) {
        const SMI_Core *core = &boards[rank].registers;
        if (smi_core_load(core, rank, size, setup.routes.c_str()) || smi_core_start(core)) {
            fail("the cluster cannot start", "run `smi simulate` again, which writes the tables");
        }
    }
}

void Machine::join(CableEnd from, CableEnd to) {
    boards[from.rank].find("m_axis_cable" + std::to_string(from.cable))->link =
        boards[to.rank].find("s_axis_cable" + std::to_string(to.cable))->link =
            std::make_shared<Link>(now, CABLE_SLACK, setup.cableLatency, setup.packetInterval);
}

Board &Machine::board(int rank) {
    if (rank >= 0 && std::size_t(rank) < boards.size()) return boards[rank];
    fail("the cluster has no rank " + std::to_string(rank), "give 0 to " + std::to_string(boards.size() - 1));
}

void Machine::tick() {
    for (Kernel &kernel : kernels) {
        if (!kernel.hasReturned && kernel.resume()) lastProgress = now;
    }
    for (Board &each : boards) each.tick();
    now++;
}

bool Machine::isAwaited() const {
    return std::any_of(kernels.begin(), kernels.end(),
                       [](const Kernel &kernel) { return !kernel.hasReturned && !kernel.isEndless; });
}

// Nothing is on its way, and every core says that nothing has moved inside it for so long that nothing will.
bool Machine::isStill() {
    for (const Board &each : boards) lastProgress = std::max(lastProgress, each.busyUntil());
    return now > lastProgress + LOOK_INTERVAL && std::all_of(boards.begin(), boards.end(), [](Board &each) {
               return smi_core_status(&each.registers) & SMI_CORE_QUIET;
           });
}

void Machine::warnOfWrongUse() {
    for (std::size_t rank = 0; rank < boards.size(); rank++) {
        const SMI_Core *core = &boards[rank].registers;
        if (!(smi_core_status(core) & SMI_CORE_FAULTS)) continue;
        for (const Connection &connection : boards[rank].connections) {
            const StreamPins &pins = connection.pins;
            if (pins.role != Role::open) continue;
            const std::string lead = "warning: rank " + std::to_string(rank) + ", " + pins.name + ": ";
            smi_core_print_faults(stderr, lead.c_str(), smi_core_port(core, pins.number, pins.side).faults);
        }
    }
}

Cycle Machine::run() {
    const Cycle start = lastProgress = now;
    while (isAwaited()) {
        if (now - start >= setup.maxCycles) {
            failWithWaits(*this, "the kernels still run after " + std::to_string(now - start) + " cycles");
        }
        tick();
        if (now % LOOK_INTERVAL == 0 && isStill()) {
            failWithWaits(*this, "deadlock after " + std::to_string(lastProgress - start) + " cycles");
        }
    }
    const Cycle cycles = now - start;
    kernels.remove_if([](const Kernel &kernel) { return kernel.hasReturned; });
    // The last openings may not have been judged yet.
    for (Cycle i = 0; i < 4 * LOOK_INTERVAL; i++) tick();
    warnOfWrongUse();
    return cycles;
}

} // namespace smi::simulation
