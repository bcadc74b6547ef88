// The __local variables of a kernel with a barrier, which its work-items share.
#pragma once
#include "context.hpp"
#include "program.hpp"
#include <vector>

namespace smi::emulator {

class LocalMemory {
public:
    // The variable that is declared at a site. Throws std::runtime_error.
    void *variable(Site site, std::size_t bytes, std::size_t capacity);

    const char *data() const { return variables.empty() ? nullptr : variables.front().address; }
    std::size_t size() const { return used; }

private:
    struct Variable {
        Site site;
        char *address;
    };

    Stack region;
    std::vector<Variable> variables;
    std::size_t used = 0;
};

} // namespace smi::emulator
