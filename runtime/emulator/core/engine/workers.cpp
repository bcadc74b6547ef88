#include "workers.hpp"
#include "context.hpp"
#include <algorithm>
#ifdef __GLIBC__
#include <malloc.h>
#endif

namespace smi::emulator {
namespace {

// Less work than this does not earn back handing it to another core.
constexpr auto smallestShare = std::chrono::microseconds(15);
// Most waits end sooner than a sleeping thread could be woken.
constexpr auto longestSpin = std::chrono::microseconds(100);
// Kernels bring their own stacks.
constexpr std::size_t helperStackBytes = 2 << 20;

void relaxProcessor() {
#if defined(__x86_64__)
    __builtin_ia32_pause();
#elif defined(__aarch64__)
    asm volatile("yield");
#endif
}

} // namespace

void Workers::Worker::set(State next) {
    state = next;
    if (sleepers == 0) return;
    lock.lock();
    lock.unlock();
    change.notify_all();
}

template <class Test> void Workers::Worker::waitUntil(Test test) {
    for (const auto start = Clock::now(); Clock::now() - start < longestSpin; relaxProcessor()) {
        if (test(state)) return;
    }
    std::unique_lock<std::mutex> held(lock);
    sleepers++;
    change.wait(held, [&] { return test(state); });
    sleepers--;
}

Workers::Workers(std::size_t threads, bool isEager)
    : limit(threads), isEager(isEager), workers(new Worker[threads]) {
#ifdef M_ARENA_MAX
    // Each thread's own heap would take 64 MiB of addresses.
    if (threads > 1 && addressesAreScarce()) mallopt(M_ARENA_MAX, 1);
#endif
}

Workers::~Workers() {
    for (std::size_t i = 1; i < started; i++) {
        workers[i].set(State::Dismissed);
        pthread_join(workers[i].thread, nullptr);
    }
}

bool Workers::startHelper(Worker &helper) {
    helper.team = this;
    const auto run = [](void *self) -> void * {
        static_cast<Worker *>(self)->team->help(*static_cast<Worker *>(self));
        return nullptr;
    };
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, helperStackBytes);
    const bool hasStarted = pthread_create(&helper.thread, &attributes, run, &helper) == 0;
    pthread_attr_destroy(&attributes);
    return hasStarted;
}

void Workers::help(Worker &helper) {
    while (true) {
        helper.waitUntil([](State state) { return state != State::Resting; });
        State found = State::Invited;
        if (helper.state.compare_exchange_strong(found, State::Working)) {
            work(&helper - workers.get());
            helper.set(State::Resting);
        }
        if (found == State::Dismissed) return;
    }
}

std::size_t Workers::work(std::size_t worker) {
    std::size_t done = 0;
    for (std::size_t i = 0; i < sharing; i++) {
        Worker &owner = workers[(worker + i) % sharing];
        for (std::size_t next;
             owner.nextTask < owner.endOfShare && (next = owner.nextTask++) < owner.endOfShare; done++)
            (*task)(next);
    }
    return done;
}

std::size_t Workers::threadsFor(std::size_t count) {
    const std::size_t worthwhile = isEager ? count : count * taskTime / smallestShare;
    const std::size_t wanted = std::max<std::size_t>(1, std::min({limit, count, worthwhile}));
    // Login nodes limit a user's threads, and the run can do without.
    while (started < wanted && startHelper(workers[started])) started++;
    if (started < wanted) limit = started;
    return std::min(started, wanted);
}

void Workers::forEach(std::size_t count, const std::function<void(std::size_t)> &each) {
    if (count == 0) return;
    const auto start = Clock::now();
    task = &each;
    sharing = threadsFor(count);
    for (std::size_t i = 0; i < sharing; i++) {
        workers[i].nextTask.store(count * i / sharing, std::memory_order_relaxed);
        workers[i].endOfShare = count * (i + 1) / sharing;
    }
    for (std::size_t i = 1; i < sharing; i++) workers[i].set(State::Invited);

    const Clock::rep done = work(0);
    auto end = Clock::now();
    if (done > 0) taskTime += ((end - start) / done - taskTime) / 8;

    for (std::size_t i = 1; i < sharing; i++) {
        State found = State::Invited;
        if (workers[i].state.compare_exchange_strong(found, State::Resting)) continue;
        workers[i].waitUntil([](State state) { return state == State::Resting; });
        end = Clock::now();
    }
    shared += end - start;
}

} // namespace smi::emulator
