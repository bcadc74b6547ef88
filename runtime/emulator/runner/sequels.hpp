// After a deadlock has been reported, `smi run` may ask what would follow if some FIFOs were deeper.
// src/emulator/runner/sequels.ts is the other end.
#pragma once
#include "job.hpp"
#include <atomic>

namespace smi::emulator {

// Answers each request on standard input with an outcome, until there are no more.
void runSequels(Job &job, const std::atomic<bool> &interrupted);

} // namespace smi::emulator
