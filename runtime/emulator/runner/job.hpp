// What `smi run` asks of this process. src/emulator/runner/job.ts writes it to standard input, in this order.
#pragma once
#include "core/engine/machine.hpp"

namespace smi::emulator {

// A buffer that ends where inaccessible memory begins, so that a step past its end stops the kernel.
class GuardedBuffer {
public:
    GuardedBuffer(std::size_t bytes, std::size_t guardBytes);
    bool guards(const void *address) const;
    // The lowest byte that was written in the accessible memory just before the buffer, or null.
    const char *underrun() const;

    char *data;
    std::size_t bytes;
    bool isReturned = false;

private:
    char *accessible;
    std::size_t guardBytes;
};

struct Job {
    explicit Job(std::FILE *input);

    Cycle maxCycles;
    std::uint64_t budgetMilliseconds; // of the first thread's processor time, or 0 for no limit
    bool timelines;
    std::deque<Program> programs;
    std::unique_ptr<Machine> machine;
    std::vector<GuardedBuffer> buffers;
    std::vector<const Kernel *> awaited;
};

} // namespace smi::emulator
