// What this process tells `smi run`. The types of src/emulator/runner/raw-report.ts mirror it.
#pragma once
#include "job.hpp"
#include "json.hpp"

namespace smi::emulator {

Json describeProgram(const Program &program);
Json describeOutcome(Job &job, const char *status, Cycle cycles);
// Only what bears on a deadlock: where the user's kernels stand, and the channels that they write.
Json describeSequel(Job &job, const char *status, const Json &leads);

} // namespace smi::emulator
