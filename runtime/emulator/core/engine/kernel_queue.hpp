// Kernels in the order in which they will run, linked through Kernel::nextInQueue. None is in two queues.
#pragma once
#include "kernel.hpp"

namespace smi::emulator {

class KernelQueue {
public:
    struct Iterator {
        Kernel *operator*() const { return kernel; }
        void operator++() { kernel = kernel->nextInQueue; }
        bool operator!=(const Iterator &other) const { return kernel != other.kernel; }
        Kernel *kernel;
    };
    Iterator begin() const { return {first}; }
    Iterator end() const { return {nullptr}; }
    bool empty() const { return !first; }

    std::size_t size() const {
        std::size_t count = 0;
        for (const Kernel *kernel = first; kernel; kernel = kernel->nextInQueue) count++;
        return count;
    }

    void push_back(Kernel &kernel) {
        kernel.nextInQueue = nullptr;
        (first ? last->nextInQueue : first) = &kernel;
        last = &kernel;
    }

    // Null if it is empty.
    Kernel *takeFirst() {
        Kernel *kernel = first;
        if (kernel) first = kernel->nextInQueue;
        return kernel;
    }

    void reverse() {
        Kernel *kernel = takeFirst();
        if (!kernel) return;
        reverse();
        push_back(*kernel);
    }

private:
    Kernel *first = nullptr;
    Kernel *last = nullptr;
};

} // namespace smi::emulator
