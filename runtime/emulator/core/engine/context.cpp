#include "context.hpp"
#include <atomic>
#include <cstring>
#include <stdexcept>
#include <sys/mman.h>
#include <sys/resource.h>
#ifdef SMI_PORTABLE_CONTEXTS
#include <ucontext.h>
#endif

namespace smi::emulator {
namespace {

// Stacks that began at evenly spaced addresses would compete for the same few cache lines and TLB entries.
std::size_t nextStagger() {
    static std::atomic<std::size_t> count = 0;
    const std::size_t stacks = ++count;
    return stacks % 509 * 4096 + stacks % 5 * 640;
}

} // namespace

bool addressesAreScarce() {
    rlimit limit;
    return getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
}

void Stack::reserve(std::size_t bytes, bool guarded) {
    // Wider than any private array that an FPGA could hold, so that no frame steps over it.
    const std::size_t guard = guarded ? 2 * bytes : 0;
    const int access = guarded ? PROT_NONE : PROT_READ | PROT_WRITE;
    void *mapping = mmap(nullptr, guard + bytes, access, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (mapping == MAP_FAILED) throw std::runtime_error("there is no room for another kernel's stack");
    start = static_cast<char *>(mapping);
    mappedBytes = guard + bytes;
    bottom = start + guard;
    top = bottom + bytes - nextStagger();
    if (guarded && mprotect(bottom, bytes, PROT_READ | PROT_WRITE) != 0) {
        throw std::runtime_error("there is no room for another kernel's stack");
    }
#ifdef MADV_NOHUGEPAGE
    madvise(bottom, bytes, MADV_NOHUGEPAGE);
#endif
}

Stack::~Stack() {
    if (start) munmap(start, mappedBytes);
}

bool Stack::overflowsAt(const void *address) const { return address >= start && address < bottom; }

SMI_PER_THREAD Context *smi_running_context = nullptr;

void Context::adoptThread() {
    smi_running_context = this;
#ifdef SMI_THREAD_SANITIZER
    fiber = __tsan_get_current_fiber();
#endif
}

#ifndef SMI_PORTABLE_CONTEXTS

// Saves the registers that a callee must keep, and chooses on the same stack, below them. It ends in a
// jump, which the processor predicts from history; a return would be predicted wrongly at every switch.
asm(R"(
    .macro smi_suspend
    pushq %rbp
    pushq %rbx
    pushq %r12
    pushq %r13
    pushq %r14
    pushq %r15
    movq smi_running_context@gottpoff(%rip), %rbx
    movq %fs:(%rbx), %rax
    movq %rsp, (%rax)
    subq $8, %rsp
    .endm
    .pushsection .text
    .globl smi_emulator_end_iteration
    .type smi_emulator_end_iteration, @function
    .globl smi_switch_context
    .hidden smi_switch_context
    .type smi_switch_context, @function
    .p2align 4
smi_switch_context:
    smi_suspend
    call *%rdi
    jmp 1f
    .p2align 4
smi_emulator_end_iteration:
    smi_suspend
    call smi_choose_after_iteration
1:
    movq %rax, %fs:(%rbx)
)"
#ifdef SMI_THREAD_SANITIZER
    R"(
    movq 8(%rax), %rdi
    xorl %esi, %esi
    call __tsan_switch_to_fiber@PLT
    movq %fs:(%rbx), %rax
)"
#endif
    R"(
    movq (%rax), %rsp
    popq %r15
    popq %r14
    popq %r13
    popq %r12
    popq %rbx
    popq %rbp
    popq %rcx
    jmp *%rcx
    .popsection
)");

void Context::prepare(Stack &stack, void (*function)()) {
    // Six registers, where to go, and the slot of a return address.
    void *frame[8] = {};
    frame[6] = reinterpret_cast<void *>(function);
    stackPointer = stack.top - sizeof frame;
    std::memcpy(stackPointer, frame, sizeof frame);
#ifdef SMI_THREAD_SANITIZER
    if (fiber) __tsan_destroy_fiber(fiber);
    fiber = __tsan_create_fiber(0);
#endif
}

#else

// ucontext makes a system call at every switch, so it only enters each stack once.
namespace {

SMI_PER_THREAD ucontext_t preparer;
SMI_PER_THREAD Context *preparing;
SMI_PER_THREAD void (*preparedFunction)();

void enterStack() {
    void (*volatile function)() = preparedFunction;
    if (_setjmp(preparing->registers) == 0) setcontext(&preparer);
    function();
}

__attribute__((noinline)) void suspend(Context *(*choose)()) {
    Context *const self = smi_running_context;
    self->stackPointer = static_cast<char *>(__builtin_frame_address(0));
    smi_running_context = choose();
    if (smi_running_context != self && _setjmp(self->registers) == 0) {
        _longjmp(smi_running_context->registers, 1);
    }
}

// Spills the caller's registers above the suspended frame, where snapshots see them.
__attribute__((always_inline)) inline void spillAndSuspend(Context *(*choose)()) {
    __builtin_unwind_init();
    suspend(choose);
    asm volatile("" ::: "memory");
}

} // namespace

void Context::prepare(Stack &stack, void (*function)()) {
    ucontext_t entry;
    getcontext(&entry);
    entry.uc_stack.ss_sp = stack.bottom;
    entry.uc_stack.ss_size = stack.top - stack.bottom;
    entry.uc_link = nullptr;
    makecontext(&entry, enterStack, 0);
    preparing = this;
    preparedFunction = function;
    stackPointer = stack.top;
    swapcontext(&preparer, &entry);
}

void smi_switch_context(Context *(*choose)()) { spillAndSuspend(choose); }

extern "C" __attribute__((visibility("default"))) void smi_emulator_end_iteration() {
    spillAndSuspend(smi_choose_after_iteration);
}

#endif

} // namespace smi::emulator
