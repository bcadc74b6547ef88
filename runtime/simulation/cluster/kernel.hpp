// A user's function, which runs on a stack of its own until a stream makes it wait.
#pragma once
#include <functional>
#include <smi/link.hpp>
#include <ucontext.h>

namespace smi::simulation {

// Prints an error and its cure, and ends the process.
[[noreturn]] void fail(const std::string &message, const std::string &cure);

class Kernel {
public:
    Kernel(int rank, std::string name, std::function<void()> body, bool isEndless);
    Kernel(const Kernel &) = delete;
    ~Kernel();

    // Says whether it moved a word to or from another kernel.
    bool resume();
    std::string title() const;

    const int rank;
    const bool isEndless;
    bool hasReturned = false;
    Wait wait{};

private:
    friend class Within;
    friend void pause(Wait);
    friend void noteProgress();
    static void enter();

    const std::string name;
    const std::function<void()> body;
    void *stack;
    ucontext_t own;
    ucontext_t caller;
    bool madeProgress = false;
    const Site *within = nullptr;
};

} // namespace smi::simulation
