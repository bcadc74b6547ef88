// Shares out batches of tasks among threads. The caller works too, and never waits for a thread that has not
// begun, so threads that find no free core cost little. A helper is called on only when the batches are long
// enough to pay for it, and started only then.
#pragma once
#include <atomic>
#include <chrono>
#include <condition_variable>
#include <functional>
#include <memory>
#include <mutex>
#include <pthread.h>

namespace smi::emulator {

class Workers {
public:
    using Clock = std::chrono::steady_clock;

    // An eager one calls on every thread, however short the tasks.
    Workers(std::size_t threads, bool isEager);
    ~Workers();

    // Calls the task with each number below `count`, in any order, and returns when all calls have.
    void forEach(std::size_t count, const std::function<void(std::size_t)> &task);

    // All the time spent in forEach.
    Clock::duration sharedTime() const { return shared; }

private:
    enum class State { Resting, Invited, Working, Dismissed };

    struct alignas(64) Worker {
        void set(State next);
        template <class Test> void waitUntil(Test test);

        // Its share of the batch: much the same each time, which keeps a rank in one core's cache.
        std::atomic<std::size_t> nextTask;
        std::size_t endOfShare;

        alignas(64) std::atomic<State> state = State::Resting;
        std::atomic<int> sleepers = 0;
        std::mutex lock;
        std::condition_variable change;
        Workers *team;
        pthread_t thread;
    };

    std::size_t threadsFor(std::size_t count);
    bool startHelper(Worker &helper);
    void help(Worker &helper);
    // Does its own share, then what is left of the others'. Returns how many tasks that was.
    std::size_t work(std::size_t worker);

    std::size_t limit;
    const bool isEager;
    const std::unique_ptr<Worker[]> workers; // the caller is the first
    std::size_t started = 1;
    std::size_t sharing = 1;
    const std::function<void(std::size_t)> *task = nullptr;
    Clock::duration taskTime = {}; // a running mean
    Clock::duration shared = {};
};

} // namespace smi::emulator
