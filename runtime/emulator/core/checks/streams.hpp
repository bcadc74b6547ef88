// Follows pushes and pops. A port is an ordered stream for each pair of ranks, which delivers its elements
// however the two ends cut it into messages, so what they get wrong earns only warnings. What a pop port has
// asked of one source cannot be taken back, though, so turning to another too soon is a fault.
#pragma once
#include "call_log.hpp"
#include <deque>
#include <map>
#include <vector>

namespace smi::emulator {

class Streams {
public:
    struct End {
        Message last;
        long elements = 0;
    };

    struct Stream {
        struct Start {
            long element;
            Message message;
            long repeats = 0; // the same message, straight after it
        };
        End sender;
        End receiver;
        std::deque<Start> unmatched; // messages that one end has begun, ahead of the other
        bool hasDisagreed = false;
        Message deserter; // a pop from another source, after which the sender must begin a new message
    };

    explicit Streams(bool hasEveryRank) : hasEveryRank(hasEveryRank) {}

    // A call begins to pop, has been declined a pop, or has moved its element. Each may throw a Fault.
    void beginPop(const Message &pop);
    void declinePop(const Message &pop);
    void count(const CallRun &run);
    // Of messages whose kernels have returned.
    void warnOfUnfinished() const;
    void warnOfUnread();

    std::map<std::tuple<int, int, int>, Stream> all; // by source, destination and port

private:
    // The stream that one end of a port used last, which saves a search.
    struct Recent {
        Stream *stream = nullptr;
        int peer = noRank;
        Message unanswered; // a pop that was declined, which commits the port only if it names its source
    };
    Recent &recent(std::size_t rank, std::size_t port, bool isPop);

    bool hasEveryRank;
    std::vector<std::vector<Recent>> recents; // by rank, then by port and end
};

} // namespace smi::emulator
