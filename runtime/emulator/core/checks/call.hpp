// An SMI call, as <smi/device/probe.h> announces it.
#pragma once
#include "core/engine/program.hpp"
#include <tuple>

namespace smi::emulator {

struct Kernel;

constexpr int noRank = -1;
constexpr long anySource = -0x40000000;

// The ranks first, first + stride, and so on. A plain communicator is the group of them all.
struct Group {
    long first = 0;
    long stride = 1;
    long size = 0;

    bool hasPlace(long place) const { return place >= 0 && place < size; }
    long rankAt(long place) const { return first + stride * place; }
    // Or -1.
    long placeOf(long rank) const;
    bool operator==(const Group &other) const { return !(*this < other) && !(other < *this); }
    bool operator<(const Group &other) const {
        return std::tie(first, stride, size) < std::tie(other.first, other.stride, other.size);
    }
};

struct Call {
    enum Half { Whole, PushHalf, PopHalf };

    // These run for every element, and two letters tell "push" and "pop" from each other and from the rest.
    bool isPointToPoint() const { return operation[0] == 'p'; }
    bool isPop() const { return operation[0] == 'p' && operation[1] == 'o'; }
    bool hasNoSuchSource() const { return isPop() && peer != anySource && !group.hasPlace(peer); }
    // A pop and a pop half are end 1 of their port, and all other calls end 0.
    int end() const { return isPop() || half == PopHalf; }

    const char *operation = nullptr;
    int half = Whole;
    int port = 0;
    std::size_t portEnd = 0; // 2 * port + end(), where a probe has made the call
    long peer = 0;           // a place in the group, or anySource
    long count = 0;
    long done = 0;
    long calls = 0;
    Site site = noSite;
    int peerRank = noRank; // of a push or pop, if there is one and it is known
    Group group;
    bool hasOwnGroup = false; // rather than a plain communicator's
    bool wasDeclined = false;
    int commRank = 0;
    int commSize = 0;
};

// The calls made on one descriptor, which `call.done` counts.
struct Message {
    const Kernel *kernel = nullptr;
    Call call;
    bool isOpen() const { return kernel && call.done < call.calls; }
};

// "destination", "source", "root", or null for an operation that has no peer.
const char *peerRole(const char *operation);

// "1 call", "2 calls"
std::string counted(long count, const std::string &noun);
// "rank 3"
std::string rankOf(const Kernel &kernel);
// "the group {1, 5, ..., 29}"
std::string describe(const Group &group);
// "pop on port 2"
std::string onPort(const Call &call);
// "pop on port 2 from rank 3"
std::string describe(const Call &call);

} // namespace smi::emulator
