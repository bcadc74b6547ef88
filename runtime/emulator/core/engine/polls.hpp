// What a kernel of the user's has polled in vain, which is what it waits for if it goes round for ever.
#pragma once
#include "core/checks/call.hpp"
#include "core/profile/timeline.hpp"

namespace smi::emulator {

struct Channel;

enum Direction { Reading, Writing };

struct Poll {
    const Channel *channel; // or else the call
    Call call;
    Direction direction;
    Site site;
    Cycle at;
};

class Polls {
public:
    void note(const Kernel &kernel, const Channel *channel, Direction direction, Site site);
    // Those of the kernel's last period, or of its last cycle if none is known. Writes come first.
    std::vector<Poll> current(const Kernel &kernel) const;

private:
    std::vector<Poll> known;
    std::size_t last = 0;
};

} // namespace smi::emulator
