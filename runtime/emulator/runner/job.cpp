#include "job.hpp"
#include "frames.hpp"
#include <algorithm>
#include <cstring>
#include <stdexcept>
#include <sys/mman.h>
#include <unistd.h>

namespace smi::emulator {
namespace {

constexpr char untouched = '\xA5';

class Reader {
public:
    explicit Reader(std::FILE *input) : input(input) {}

    void bytes(void *into, std::size_t count) {
        if (std::fread(into, 1, count, input) != count) throw std::runtime_error("the job is cut short");
    }
    std::uint64_t number() {
        std::uint64_t value;
        bytes(&value, sizeof value);
        return value;
    }
    std::string text() {
        std::string value(number(), '\0');
        bytes(value.data(), value.size());
        return value;
    }

private:
    std::FILE *input;
};

Settings readSettings(Reader &reader) {
    Settings settings;
    settings.ranks = static_cast<int>(reader.number());
    settings.kernelLatency = reader.number();
    settings.memoryBandwidth = reader.number();
    settings.seeded = reader.number();
    settings.seed = reader.number();
    settings.timelines = reader.number();
    settings.circuits = reader.number();
    settings.threads = reader.number();
    settings.eagerThreads = reader.number();
    settings.shortcuts = reader.number();
    settings.reverseOrder = reader.number();
    settings.print = sendPrinted;
    return settings;
}

void readCircuit(Reader &reader, Rank &rank) {
    const std::string library = reader.text();
    Hardware::Setup setup{rank.number, rank.jobSize, rank.settings.seed, {}, reader.text()};
    for (auto count = reader.number(); count > 0; count--) setup.tables.push_back(reader.text());
    rank.schedule.circuit = std::make_unique<Circuit>(rank, library, setup);
}

void readCables(Reader &reader, Machine &machine) {
    const Cycle latency = reader.number();
    const Cycle interval = reader.number();
    const auto end = [&]() -> Channel & {
        Rank &rank = machine.ranks().at(reader.number());
        return rank.ownChannels.at(reader.number());
    };
    for (auto cables = reader.number(); cables > 0; cables--) {
        Channel &output = end();
        machine.connect(output, end(), latency, interval);
    }
}

void readBuffers(Reader &reader, std::vector<GuardedBuffer> &buffers) {
    const std::size_t count = reader.number();
    // Wide guards catch wild subscripts too, as far as the buffers' share of the address space allows.
    std::size_t guardBytes = addressesAreScarce() ? 1 << 18 : 1 << 30;
    while (guardBytes * count > std::size_t{1} << 36) guardBytes /= 2;
    for (std::size_t i = 0; i < count; i++) {
        GuardedBuffer &buffer = buffers.emplace_back(reader.number(), guardBytes);
        buffer.isReturned = reader.number();
        reader.bytes(buffer.data, std::min<std::size_t>(reader.number(), buffer.bytes));
    }
}

Argument readArgument(Reader &reader, const SmiParameterInfo &parameter, const Job &job) {
    Argument argument;
    if (parameter.kind == SMI_PARAMETER_VALUE) {
        const std::string value = reader.text();
        argument.value.assign(value.begin(), value.end());
    } else if (parameter.kind == SMI_PARAMETER_LOCAL) {
        argument.memoryBytes = reader.number();
    } else {
        const GuardedBuffer &buffer = job.buffers.at(reader.number());
        argument.memory = buffer.data;
        argument.memoryBytes = buffer.bytes;
    }
    return argument;
}

// A local size of zero is left open.
Range readRange(Reader &reader, const SmiRangeInfo &info) {
    Range range;
    range.dimensions = reader.number();
    for (std::size_t i = 0; i < range.dimensions; i++) {
        range.global.at(i) = reader.number();
        range.local.at(i) = reader.number();
    }
    if (range.local[0] == 0) range.local = chooseLocalSize(info, range.global);
    return range;
}

void readLaunch(Reader &reader, Job &job) {
    Rank &rank = job.machine->ranks().at(reader.number());
    Kernel &kernel = *rank.kernel(reader.text());
    const bool isAwaited = reader.number();
    if (isAwaited) job.awaited.push_back(&kernel);
    const Range range = readRange(reader, rank.program.range(kernel.info));
    std::vector<Argument> arguments;
    for (const SmiParameterInfo &parameter : rank.program.parameters(kernel.info)) {
        arguments.push_back(readArgument(reader, parameter, job));
    }
    job.machine->launch(kernel, std::move(arguments), isAwaited, range);
}

} // namespace

GuardedBuffer::GuardedBuffer(std::size_t bytes, std::size_t guardBytes)
    : bytes(bytes), guardBytes(guardBytes) {
    const std::size_t page = sysconf(_SC_PAGESIZE);
    const std::size_t mapped = (bytes + page - 1) / page * page;
    void *region = mmap(nullptr, mapped + 2 * guardBytes, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    accessible = static_cast<char *>(region) + guardBytes;
    if (region == MAP_FAILED || (mapped > 0 && mprotect(accessible, mapped, PROT_READ | PROT_WRITE) != 0)) {
        throw std::runtime_error("there is no memory for a buffer of " + std::to_string(bytes) + " bytes");
    }
    data = accessible + mapped - bytes;
    std::fill(accessible, data, untouched);
}

bool GuardedBuffer::guards(const void *address) const {
    return address >= accessible - guardBytes && address < data + bytes + guardBytes;
}

const char *GuardedBuffer::underrun() const {
    // This file is not optimised, and a large cluster has thousands of buffers.
    const std::size_t length = data - accessible;
    if (length == 0 || (*accessible == untouched && std::memcmp(accessible, accessible + 1, length - 1) == 0))
        return nullptr;
    return std::find_if(accessible, data, [](char byte) { return byte != untouched; });
}

Job::Job(std::FILE *input) {
    Reader reader(input);
    const Settings settings = readSettings(reader);
    maxCycles = reader.number();
    budgetMilliseconds = reader.number();
    timelines = settings.timelines;
    machine = std::make_unique<Machine>(settings);
    for (auto count = reader.number(); count > 0; count--) programs.emplace_back(reader.text());
    for (int rank = 0; rank < settings.ranks; rank++) machine->addRank(programs.at(reader.number()), rank);
    for (Rank &rank : machine->ranks()) {
        if (settings.circuits) readCircuit(reader, rank);
    }
    readCables(reader, *machine);
    readBuffers(reader, buffers);
    for (auto count = reader.number(); count > 0; count--) readLaunch(reader, *this);
}

} // namespace smi::emulator
