// Turns a signal raised by a kernel's code into a fault.
#include "engine.hpp"
#include <csetjmp>
#include <csignal>

namespace smi::emulator {
namespace {

constexpr int crashSignals[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGTRAP};
constexpr std::size_t handlerStackBytes = 256 * 1024;

// ThreadSanitizer's do, whatever they are told, and then the jump out of one must unblock them.
#ifdef SMI_THREAD_SANITIZER
constexpr bool handlersBlockSignals = true;
#else
constexpr bool handlersBlockSignals = false;
#endif

struct sigaction earlierActions[NSIG];

struct Crash {
    sigjmp_buf recovery;
    volatile int signal;
    const void *volatile address;
    const void *volatile instruction;
};
SMI_PER_THREAD Crash *crashOfThread;

const void *instructionOf([[maybe_unused]] void *context) {
#if defined(__linux__) && defined(__x86_64__)
    return reinterpret_cast<void *>(static_cast<ucontext_t *>(context)->uc_mcontext.gregs[REG_RIP]);
#elif defined(__linux__) && defined(__aarch64__)
    return reinterpret_cast<void *>(static_cast<ucontext_t *>(context)->uc_mcontext.pc);
#else
    return nullptr;
#endif
}

void onSignal(int signal, siginfo_t *details, void *context) {
    if (kernelOfThread) {
        Crash &crash = *crashOfThread;
        crash.signal = signal;
        crash.address = details->si_addr;
        crash.instruction = instructionOf(context);
        smi_running_context = &kernelOfThread->schedule.context;
#ifdef SMI_THREAD_SANITIZER
        __tsan_switch_to_fiber(smi_running_context->fiber, 0);
#endif
        siglongjmp(crash.recovery, 1);
    }
    const struct sigaction &earlier = earlierActions[signal];
    if (earlier.sa_flags & SA_SIGINFO) return earlier.sa_sigaction(signal, details, context);
    if (earlier.sa_handler != SIG_DFL && earlier.sa_handler != SIG_IGN) return earlier.sa_handler(signal);
    sigaction(signal, &earlier, nullptr);
    std::raise(signal);
}

bool installHandlers() {
    struct sigaction action = {};
    action.sa_sigaction = onSignal;
    action.sa_flags = SA_SIGINFO | SA_ONSTACK | SA_NODEFER;
    for (const int signal : crashSignals) sigaction(signal, &action, &earlierActions[signal]);
    return true;
}

// A kernel that has overflowed its stack leaves none for the handler.
bool installHandlerStack() {
    stack_t stack = {};
    stack.ss_sp = new char[handlerStackBytes];
    stack.ss_size = handlerStackBytes;
    return sigaltstack(&stack, nullptr) == 0;
}

Fault faultOf(const Crash &crash, const Kernel &kernel) {
    Fault fault = {"crash", &kernel, noSite, "", ""};
    fault.instruction = crash.instruction;
    if (crash.signal == SIGFPE) {
        fault.message = "an integer is divided by zero, or the quotient overflows";
        fault.cure = "test the divisor first; in hardware the result is undefined";
    } else if (crash.signal == SIGILL || crash.signal == SIGTRAP) {
        fault.message = "the kernel ran into code whose behaviour is undefined";
        fault.cure =
            "look for a function that ends without returning a value, or a pointer that is never set";
    } else if (kernel.stack.overflowsAt(crash.address)) {
        fault.code = "stack-overflow";
        fault.message = "private variables and calls outgrow the kernel's stack of " +
                        std::to_string(kernel.rank.settings.stackBytes >> 20) + " MiB";
        fault.cure = "keep large arrays in __global memory, and do not recurse: OpenCL forbids it";
    } else {
        fault.message = "the kernel reads or writes memory that is not its own";
        fault.cure = "check its pointers and the subscripts of its arrays";
        fault.address = crash.address;
    }
    if (kernel.workItem)
        fault.notes.push_back({&kernel, noSite, "it happens in " + describe(kernel.range, *kernel.workItem)});
    return fault;
}

} // namespace

void catchingCrashes(void (*run)(Rank &, Cycle), Rank &rank, Cycle end) {
    [[maybe_unused]] static const bool hasHandlers = installHandlers();
    [[maybe_unused]] static thread_local const bool hasStack = installHandlerStack();
    Crash crash;
    crashOfThread = &crash;
    rank.schedule.context.adoptThread();
    if (sigsetjmp(crash.recovery, handlersBlockSignals) != 0) {
        Kernel &kernel = runningKernel();
        kernelOfThread = nullptr;
        retire(kernel, Kernel::State::Faulted);
        rank.faults.push_back(faultOf(crash, kernel));
    }
    run(rank, end);
    crashOfThread = nullptr;
}

} // namespace smi::emulator
