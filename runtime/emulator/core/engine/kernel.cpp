#include "engine.hpp"

namespace smi::emulator {

Kernel::Kernel(Rank &rank, const SmiKernelInfo &info, int unit)
    : schedule(rank.schedule), channels(rank.channels.data()), rank(rank), info(info), unit(unit) {}

int Kernel::computeId(int dimension) const {
    if (dimension < 0 || dimension > 2) return 0;
    int rest = unit;
    for (int i = 2; i > dimension; i--) rest /= info.compute_units[i];
    return rest % info.compute_units[dimension];
}

std::string Kernel::name() const {
    int dimensions = info.is_autorun ? 3 : 0;
    while (dimensions > 0 && info.compute_units[dimensions - 1] == 1) dimensions--;
    std::string text = info.name;
    for (int i = 0; i < dimensions; i++) text += "[" + std::to_string(computeId(i)) + "]";
    return text;
}

std::string Kernel::placeOf(Site at) const { return at == noSite ? "" : rank.program.place(at) + ": "; }

std::string describe(const Kernel &kernel) {
    if (kernel.state == Kernel::State::Unstarted) return "has not been started";
    if (kernel.state == Kernel::State::Returned) return "has returned";
    const std::string place = kernel.placeOf(kernel.userSite()) +
                              (kernel.workItem ? describe(kernel.range, *kernel.workItem) + " " : "");
    if (kernel.state == Kernel::State::Faulted) return place + "has faulted";
    if (!kernel.isWaiting()) return place + "is running";
    if (kernel.waitsInCall()) {
        return place + "waits in " + describe(kernel.call) + ", " + std::to_string(kernel.call.done) +
               " of " + std::to_string(kernel.call.calls) + " elements done" +
               (kernel.popsFromNobody() ? "; there is no such rank" : "");
    }
    if (kernel.state == Kernel::State::Parked && !kernel.polled) return place + "loops for ever";
    const char *advice = kernel.rank.program.advice(kernel.userSite());
    return place + "waits to " + (kernel.direction == Reading ? "read" : "write") + " channel " +
           kernel.channel->name() + (advice ? std::string("\n    help: ") + advice : "");
}

SMI_PROGRAM_CALL int smi_emulator_compute_id(int dimension) { return runningKernel().computeId(dimension); }

SMI_PROGRAM_CALL void smi_emulator_print(const char *text, int length) {
    Kernel &kernel = runningKernel();
    kernel.progressed = true;
    kernel.schedule.lastProgress = kernel.schedule.now;
    kernel.rank.printed.push_back({&kernel, std::string(text, length)});
}

} // namespace smi::emulator
