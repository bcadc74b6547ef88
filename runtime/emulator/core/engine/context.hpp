// Stacks, and switching between them with no system call.
#pragma once
#include <cstddef>

#if !(defined(__x86_64__) && defined(__ELF__)) && !defined(SMI_PORTABLE_CONTEXTS)
#define SMI_PORTABLE_CONTEXTS
#endif
#ifdef SMI_PORTABLE_CONTEXTS
#include <csetjmp>
// A compiler may keep the address of a thread's variable across a switch, but not across a call.
#define SMI_PER_THREAD __thread
#define SMI_READS_PER_THREAD __attribute__((noinline))
#else
// Each access goes through the thread's segment register, with no call.
#define SMI_PER_THREAD __thread __attribute__((tls_model("initial-exec")))
#define SMI_READS_PER_THREAD
#endif

#if defined(__SANITIZE_THREAD__)
#define SMI_THREAD_SANITIZER
#elif defined(__has_feature)
#if __has_feature(thread_sanitizer)
#define SMI_THREAD_SANITIZER
#endif
#endif
#ifdef SMI_THREAD_SANITIZER
#include <sanitizer/tsan_interface.h>
#endif

namespace smi::emulator {

// Login nodes often limit address space (ulimit -v), which stacks and guards otherwise spend freely.
bool addressesAreScarce();

class Stack {
public:
    Stack() = default;
    Stack(const Stack &) = delete;
    Stack &operator=(const Stack &) = delete;
    ~Stack();

    // Reserves addresses; memory is taken only as the stack grows. Throws std::runtime_error.
    void reserve(std::size_t bytes, bool guarded);
    bool overflowsAt(const void *address) const;

    char *bottom = nullptr;
    char *top = nullptr;

private:
    char *start = nullptr;
    std::size_t mappedBytes = 0;
};

struct Context {
    // While suspended, everything that the code can observe of itself lies between here and its stack's top.
    char *stackPointer = nullptr;
#ifdef SMI_THREAD_SANITIZER
    void *fiber = nullptr; // under which name ThreadSanitizer knows this stack
#endif
#ifdef SMI_PORTABLE_CONTEXTS
    std::jmp_buf registers;
#endif

    // Makes the next switch to this context call a function that never returns.
    void prepare(Stack &stack, void (*function)());
    // Makes it stand for the calling thread's own stack.
    void adoptThread();
};

extern "C" {
extern SMI_PER_THREAD Context *smi_running_context __attribute__((visibility("hidden")));

// Suspends the running context, then resumes whichever `choose` returns, which may be the same.
void smi_switch_context(Context *(*choose)()) __attribute__((visibility("hidden")));

// The `choose` of smi_emulator_end_iteration, which programs call.
Context *smi_choose_after_iteration() __attribute__((visibility("hidden")));
}

} // namespace smi::emulator
