// What can be wrong with one SMI call, whatever the other ranks do.
#pragma once
#include "call.hpp"
#include "fault.hpp"

namespace smi::emulator {

// Of the running kernel, which a fault ends.
void checkFirstCall(const Kernel &kernel);
Fault tooManyCalls(const Kernel &kernel);
Fault::Note noteOfProgress(const Message &message);

} // namespace smi::emulator
