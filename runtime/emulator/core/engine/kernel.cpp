#include "engine.hpp"
#include <algorithm>
#include <cstdio>

namespace smi::emulator {
namespace {

std::string placeOf(const Kernel &kernel, Site site) {
    return site == noSite ? "" : kernel.rank.program.place(site) + ": ";
}

void printTagged(const Kernel &kernel, const char *text, std::size_t length) {
    static bool atLineStart = true;
    for (const char *end = text + length; text < end;) {
        const char *newline = std::find(text, end, '\n');
        const char *stop = newline == end ? end : newline + 1;
        if (atLineStart) std::printf("[rank %d] ", kernel.rank.number);
        std::fwrite(text, 1, stop - text, stdout);
        atLineStart = newline != end;
        text = stop;
    }
    std::fflush(stdout);
}

} // namespace

Kernel::Kernel(Rank &rank, const SmiKernelInfo &info, int unit)
    : channels(rank.channels.data()), rank(rank), info(info), unit(unit) {}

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

std::string describe(const Kernel &kernel) {
    if (kernel.state == Kernel::State::Unstarted) return "has not been started";
    if (kernel.state == Kernel::State::Returned) return "has returned";
    const std::string place = placeOf(kernel, kernel.userSite());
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
           kernel.channel->seenBy(kernel).name() + (advice ? std::string("\n    help: ") + advice : "");
}

std::string describe(const Fault &fault) {
    const Kernel &kernel = *fault.kernel;
    std::string text = placeOf(kernel, fault.site) + "rank " + std::to_string(kernel.rank.number) +
                       ", kernel " + kernel.name() + ": " + fault.message + "\n";
    for (const Fault::Note &note : fault.notes)
        text += placeOf(*note.kernel, note.site) + "note: " + note.message + "\n";
    return text + "help: " + fault.cure + "\n";
}

SMI_PROGRAM_CALL int smi_emulator_compute_id(int dimension) { return engine.current->computeId(dimension); }

SMI_PROGRAM_CALL void smi_emulator_print(const char *text, int length) {
    engine.current->progressed = true;
    engine.lastProgress = engine.now;
    (engine.settings.print ? engine.settings.print : printTagged)(*engine.current, text, length);
}

} // namespace smi::emulator
