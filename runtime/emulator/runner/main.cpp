// The process behind `smi run`: it emulates every rank of one job. With a path, it describes that program.
#include "frames.hpp"
#include "outcome.hpp"
#include "sequels.hpp"
#include <algorithm>
#include <chrono>
#include <csignal>
#include <ctime>
#include <unistd.h>
#ifdef __linux__
#include <sys/prctl.h>
#endif

using namespace smi::emulator;

namespace {

using Clock = std::chrono::steady_clock;
constexpr auto progressInterval = std::chrono::milliseconds(200);
constexpr Cycle cyclesBetweenChecks = 1024;
constexpr int overBudgetStatus = 75;

std::atomic<bool> interrupted = false;

struct Ending {
    const char *status;
    Cycle cycles;
};

// Other ranks run on to the end of their window, which may show the same fault there.
Cycle firstFaultAt(Machine &machine) {
    Cycle first = never;
    for (const Rank &rank : machine.ranks()) {
        for (const Kernel &kernel : rank.kernels) {
            if (kernel.state == Kernel::State::Faulted) first = std::min(first, kernel.returnedAt);
        }
    }
    return first;
}

// The write also ends this process if its parent has died.
void reportProgress(const Job &job) {
    static Clock::time_point due = Clock::now() + progressInterval;
    if (Clock::now() < due) return;
    due = Clock::now() + progressInterval;
    sendFrame(Frame::Progress,
              object({{"cycles", job.machine->now()}, {"running", job.awaited.size()}}).text);
    std::fflush(stdout);
}

// The first thread's, which neither other processes nor this one's helpers add to.
std::uint64_t processorMilliseconds() {
    timespec time;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
    return time.tv_sec * 1000 + time.tv_nsec / 1'000'000;
}

// `smi run` then starts again, with code that is worth optimising.
void giveUpIfOverBudget(const Job &job) {
    static const std::uint64_t start = processorMilliseconds();
    if (job.budgetMilliseconds > 0 && processorMilliseconds() - start > job.budgetMilliseconds)
        _exit(overBudgetStatus);
}

Ending emulate(Job &job) {
    Machine &machine = *job.machine;
    const auto hasReturned = [](const Kernel *kernel) { return kernel->state == Kernel::State::Returned; };
    while (!job.awaited.empty()) {
        giveUpIfOverBudget(job);
        if (interrupted) return {"interrupted", machine.now()};
        // A kernel that takes N cycles returns at the start of cycle N.
        if (machine.now() > job.maxCycles) return {"timeout", job.maxCycles};
        const Stop stop = machine.run(std::min(cyclesBetweenChecks, job.maxCycles - machine.now() + 1));
        if (stop == Stop::Fault) return {"fault", firstFaultAt(machine)};
        if (stop == Stop::Idle) return {"deadlock", machine.lastProgress()};
        if (stop == Stop::Returned) {
            job.awaited.erase(std::remove_if(job.awaited.begin(), job.awaited.end(), hasReturned),
                              job.awaited.end());
        }
        reportProgress(job);
    }
    machine.warnOfLeftovers();
    return {"ok", machine.lastProgress()};
}

// For benchmarks: how long the run took, and for how much of that it ran ranks.
void recordTimes(const Job &job, Clock::duration whole) {
    const char *path = std::getenv("SMI_EMULATOR_TIMES");
    std::FILE *file = path ? std::fopen(path, "w") : nullptr;
    if (!file) return;
    const auto inNanoseconds = [](auto time) { return std::chrono::nanoseconds(time).count(); };
    const Json times =
        object({{"wholeNs", inNanoseconds(whole)}, {"sharedNs", inNanoseconds(job.machine->sharedTime())}});
    std::fputs(times.text.c_str(), file);
    std::fclose(file);
}

[[noreturn]] void runJob() {
    Job job(stdin);
    sendFrame(Frame::Ready, "");
    std::fflush(stdout);
    const Clock::time_point start = Clock::now();
    const Ending ending = emulate(job);
    recordTimes(job, Clock::now() - start);
    sendFrame(Frame::Outcome, describeOutcome(job, ending.status, ending.cycles).text);
    for (const GuardedBuffer &buffer : job.buffers) {
        if (buffer.isReturned) sendFrame(Frame::Buffer, {buffer.data, buffer.bytes});
    }
    std::fflush(stdout);
    runSequels(job, interrupted);
    // The system frees thousands of stacks faster than their destructors would.
    _exit(0);
}

} // namespace

int main(int argc, char **argv) {
    struct sigaction onInterrupt = {};
    onInterrupt.sa_handler = [](int) { interrupted = true; };
    onInterrupt.sa_flags = SA_RESTART;
    sigaction(SIGINT, &onInterrupt, nullptr);
#ifdef __linux__
    prctl(PR_SET_PDEATHSIG, SIGKILL);
#endif
    try {
        if (argc < 2) runJob();
        std::puts(describeProgram(Program(argv[1])).text.c_str());
        return 0;
    } catch (const std::exception &failure) {
        std::fputs(failure.what(), stderr);
        return 1;
    }
}
