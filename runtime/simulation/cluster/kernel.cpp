#include "kernel.hpp"
#include <cstdio>
#include <cstdlib>
#include <exception>
#include <sys/mman.h>

namespace smi::simulation {
namespace {

// More than the memory on any FPGA. Pages are taken only as the stack grows.
constexpr std::size_t STACK_BYTES = 64 << 20;
constexpr std::size_t GUARD_BYTES = 1 << 20;

constexpr int PROGRAM_FAILED = 3;

Kernel *running = nullptr;

} // namespace

// Destructors are skipped: they would free the stack that this may be running on.
void fail(const std::string &message, const std::string &cure) {
    std::fflush(nullptr);
    std::fprintf(stderr, "error: %s\nhelp: %s\n", message.c_str(), cure.c_str());
    std::_Exit(PROGRAM_FAILED);
}

Kernel::Kernel(int rank, std::string name, std::function<void()> body, bool isEndless)
    : rank(rank), isEndless(isEndless), name(std::move(name)), body(std::move(body)),
      stack(mmap(nullptr, STACK_BYTES, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE,
                 -1, 0)) {
    if (stack == MAP_FAILED) fail("there is no room for the stack of " + title(), "raise `ulimit -v`");
    mprotect(stack, GUARD_BYTES, PROT_NONE);
    getcontext(&own);
    own.uc_stack.ss_sp = stack;
    own.uc_stack.ss_size = STACK_BYTES;
    own.uc_link = &caller;
    makecontext(&own, enter, 0);
}

Kernel::~Kernel() { munmap(stack, STACK_BYTES); }

std::string Kernel::title() const { return "rank " + std::to_string(rank) + ", kernel " + name; }

void Kernel::enter() {
    try {
        running->body();
    } catch (const std::exception &thrown) {
        fail(running->title() + " threw: " + thrown.what(), "catch it in the kernel, or mend its cause");
    }
    running->hasReturned = running->madeProgress = true;
}

bool Kernel::resume() {
    madeProgress = false;
    running = this;
    swapcontext(&caller, &own);
    running = nullptr;
    return madeProgress;
}

Within::Within(const Site &site) {
    if (running) running->within = &site;
}

Within::~Within() {
    if (running) running->within = nullptr;
}

void pause(Wait wait) {
    if (running) {
        if (running->within) wait.site = *running->within;
        running->wait = wait;
        swapcontext(&running->own, &running->caller);
    } else if (wait.blocks) {
        fail("code outside a kernel waits on " + *wait.stream, "give that code to Cluster::launch");
    }
}

void noteProgress() {
    if (running) running->madeProgress = true;
}

} // namespace smi::simulation
