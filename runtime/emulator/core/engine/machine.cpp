#include "machine.hpp"
#include "core/profile/stall_statistics.hpp"
#include "engine.hpp"
#include <algorithm>
#include <cstring>
#include <stdexcept>

namespace smi::emulator {
namespace {

// Generated kernels neither recurse nor overflow, and there may be more of them than the system allows
// guarded mappings.
constexpr std::size_t transportStackBytes = 6 << 20;
constexpr std::size_t localMemoryAlignment = 128;
constexpr Cycle longestWindow = 256;

Stalls stallsOf(const Rank &rank, std::uint64_t owner) {
    if (!rank.settings.seeded) return {};
    return {rank.settings.seed, static_cast<std::uint64_t>(rank.number) << 32 | owner};
}

[[noreturn]] void runKernel() {
    Kernel &kernel = runningKernel();
    const Span<SmiParameterInfo> parameters = kernel.rank.program.parameters(kernel.info);
    void **values = static_cast<void **>(__builtin_alloca(sizeof(void *) * parameters.size()));
    for (int i = 0; i < parameters.size(); i++) {
        Argument &argument = kernel.arguments[i];
        values[i] = parameters[i].kind == SMI_PARAMETER_VALUE ? static_cast<void *>(argument.value.data())
                                                              : &argument.memory;
    }
    if (!kernel.info.is_autorun) runRange(kernel, values);
    const auto entry = kernel.rank.program.entry(kernel.info);
    // Hardware starts an autorun kernel again whenever it returns, so its body is that of an endless loop.
    while (true) {
        smi_emulator_begin_iteration(kernel.info.site);
        entry(values);
        smi_emulator_end_iteration();
    }
}

// Checks the arguments, supplies __local memory, and tells whether memory can change what the kernel does.
bool prepareArguments(Kernel &kernel) {
    const Span<SmiParameterInfo> parameters = kernel.rank.program.parameters(kernel.info);
    if (kernel.arguments.size() != static_cast<std::size_t>(parameters.size())) {
        throw std::runtime_error("kernel " + kernel.name() + " takes " + std::to_string(parameters.size()) +
                                 " arguments");
    }
    bool watchesMemory = false;
    for (int i = 0; i < parameters.size(); i++) {
        const SmiParameterInfo &parameter = parameters[i];
        Argument &argument = kernel.arguments[i];
        if (parameter.kind == SMI_PARAMETER_LOCAL) {
            std::size_t space = argument.memoryBytes + localMemoryAlignment;
            argument.value.assign(space, 0);
            argument.memory = argument.value.data();
            std::align(localMemoryAlignment, argument.memoryBytes, argument.memory, space);
        }
        if (parameter.kind != SMI_PARAMETER_VALUE) {
            watchesMemory |= !parameter.is_const || parameter.is_volatile || !kernel.info.is_transport;
        } else if (argument.value.size() != static_cast<std::size_t>(parameter.bytes)) {
            throw std::runtime_error("parameter " + std::string(parameter.name) + " of kernel " +
                                     kernel.name() + " takes " + std::to_string(parameter.bytes) + " bytes");
        }
    }
    return watchesMemory;
}

} // namespace

Machine::Machine(const Settings &settings)
    : settings(settings), allMessages(std::make_shared<Messages>(true)),
      windowCycles(settings.shortcuts ? longestWindow : 1), workers(settings.threads, settings.eagerThreads) {
}

Rank &Machine::addRank(const Program &program, int number) {
    return addRank(program, number, settings.ranks);
}

Rank &Machine::addRank(const Program &program, int number, int jobSize) {
    Rank &rank = allRanks.emplace_back(settings, program, number, jobSize);
    restoreRank(rank);
    return rank;
}

void Machine::wipeRank(Rank &rank) {
    rank.schedule = {};
    rank.calls = {};
    rank.messages.reset();
    rank.kernels.clear();
    rank.channels.clear();
    rank.ownChannels.clear();
}

void Machine::restoreRank(Rank &rank) {
    rank.messages = settings.crossChecks ? allMessages : std::make_shared<Messages>(false);
    for (const SmiChannelInfo &info : rank.program.channels()) {
        for (int i = 0; i < info.count; i++)
            rank.channels.push_back(&rank.ownChannels.emplace_back(rank, info, i));
    }
    rank.emptyFlags = std::make_unique<bool[]>(2 * rank.channels.size());
    for (std::size_t i = 0; i < rank.channels.size(); i++)
        rank.channels[i]->isKnownEmpty = &rank.emptyFlags[i];
    for (const SmiKernelInfo &info : rank.program.kernels()) {
        // The compute units of any other kernel share out its work-groups, which here run in turn.
        const int *units = info.compute_units;
        const int count = info.is_autorun ? units[0] * units[1] * units[2] : 1;
        for (int unit = 0; unit < count; unit++) {
            const Stalls stalls = stallsOf(rank, 2 * rank.kernels.size());
            Kernel &kernel = rank.kernels.emplace_back(rank, info, unit);
            kernel.stalls = stalls;
            if (info.is_autorun && !(info.is_transport && settings.circuits)) launch(kernel, {});
        }
    }
}

void Machine::connect(Channel &output, Channel &input, Cycle latency, Cycle interval) {
    // The latency includes the FIFOs at both ends, and a circuit has its own.
    for (const Channel *end : {&output, &input})
        latency -= settings.circuits && end->info.is_transport && latency > 1;
    cables.emplace_back(output, input, latency, interval, stallsOf(output.rank, 2 * output.info.first + 1));
    windowCycles = std::min(windowCycles, latency);
}

void Machine::launch(Kernel &kernel, std::vector<Argument> arguments, bool isAwaited, const Range &range) {
    if (kernel.isActive()) throw std::runtime_error("kernel " + kernel.name() + " is already running");
    kernel.arguments = std::move(arguments);
    kernel.range = range;
    kernel.watchesMemory = prepareArguments(kernel) || !settings.shortcuts;
    if (!kernel.stack.top) {
        const bool isUsers = !kernel.info.is_transport;
        const std::size_t megabytes = (kernel.rank.program.transportPrivateBytes() >> 20) << 20;
        kernel.stack.reserve(isUsers ? settings.stackBytes : transportStackBytes + megabytes, isUsers);
    }
    kernel.context.prepare(kernel.stack, runKernel);
    kernel.iterationOpen = kernel.progressed = kernel.polling = false;
    kernel.idleCycles = kernel.snapshotAt = 0;
    kernel.site = kernel.info.site;
    kernel.tallies.clear();
    kernel.isAwaited = isAwaited;
    kernel.rank.schedule.awaited += isAwaited;
    someAwaited |= isAwaited;
    kernel.startedAt = latestProgress = clock;
    kernel.state = Kernel::State::Delayed;
    kernel.wakeAt = never;
    wakeAt(kernel, clock + kernel.stalls.beforeStart());
}

bool Machine::inject(Channel &input, const void *value) {
    if (input.isFull()) return false;
    quietSince = std::max(quietSince, clock + 1);
    std::memcpy(send(input, clock), value, input.bytes);
    latestProgress = clock;
    return true;
}

bool Machine::extract(Channel &output, void *value) {
    if (output.count == 0) return false;
    quietSince = std::max(quietSince, clock + 1);
    std::memcpy(value, receive(output, clock), output.bytes);
    latestProgress = clock;
    return true;
}

std::vector<Fault> Machine::takeWarnings() {
    std::vector<Fault> warnings;
    for (Rank &rank : allRanks) {
        warnings.insert(warnings.end(), rank.warnings.begin(), rank.warnings.end());
        rank.warnings.clear();
    }
    return warnings;
}

void Machine::warnOfLeftovers() {
    allMessages->warnOfLeftovers(std::any_of(allRanks.begin(), allRanks.end(), mayCallAgain));
}

void Machine::closeStatistics(Cycle end) {
    for (Rank &rank : allRanks) {
        for (Kernel &kernel : rank.kernels) closeStalls(kernel, end);
        for (Channel &channel : rank.ownChannels) channel.closeStatistics(std::max(end, latestProgress));
    }
    for (Cable &cable : cables) cable.closeStatistics(std::max(end, latestProgress));
}

} // namespace smi::emulator
