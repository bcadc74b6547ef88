#include "call_checks.hpp"
#include "core/engine/engine.hpp"

namespace smi::emulator {
namespace {

using std::to_string;

std::string rangeOfRanks(long ranks) {
    return ranks == 1 ? "the only rank is 0" : "the ranks are 0 to " + to_string(ranks - 1);
}

// A push or pop may never look at its communicator, but a collective lays out its ranks by it.
void checkCommunicator(const Kernel &kernel) {
    const Call &call = kernel.call;
    const int ranks = kernel.rank.jobSize ? kernel.rank.jobSize : call.commSize;
    const bool hasOwnRank = call.commRank == kernel.rank.number;
    if (hasOwnRank && call.commSize == ranks) return;
    Fault fault = {
        "wrong-communicator", &kernel, call.site,
        onPort(call) + " has a communicator that says rank " + to_string(call.commRank) + " of " +
            to_string(call.commSize) + ", but this is " + rankOf(kernel) + " of " + to_string(ranks),
        "use the SMI_Comm that the host gives the kernel; for some of the ranks, open the channel with "
        "SMI_Comm_group(comm, first, stride, size)"};
    // To a push or pop, a wrong size that holds its peer makes no difference.
    if (!hasOwnRank || !call.isPointToPoint() || call.peer >= call.commSize) fault.foreignPort = call.port;
    const bool namesFirstRanks = hasOwnRank && call.commRank < call.commSize && call.commSize < ranks;
    if (!call.isPointToPoint() && !namesFirstRanks) raise(fault);
    warn(fault);
}

void checkGroup(const Kernel &kernel) {
    const Call &call = kernel.call;
    const Group &group = call.group;
    const auto refuse = [&](const char *code, const std::string &problem, const char *cure) {
        raise({code, &kernel, call.site, onPort(call) + " has " + problem, cure});
    };
    if (group.size < 1 || group.stride == 0) {
        refuse(
            "bad-group",
            "a group of size " + to_string(group.size) + " and stride " + to_string(group.stride),
            "give SMI_Comm_group(comm, first, stride, size) a size of at least 1, and a stride other than 0; "
            "a group of a group has a stride of 0 if it reaches outside that group");
    }
    const Group cluster = {0, 1, kernel.rank.jobSize ? kernel.rank.jobSize : call.commSize};
    if (!cluster.hasPlace(group.first) || !cluster.hasPlace(group.rankAt(group.size - 1))) {
        refuse(
            "bad-group", describe(group) + ", but " + rangeOfRanks(cluster.size),
            "check SMI_Comm_group(comm, first, stride, size): its last rank is first + stride * (size - 1)");
    }
    if (group.placeOf(kernel.rank.number) < 0) {
        refuse("not-in-group", describe(group) + ", which leaves this rank out",
               "only members use a group's channel; guard this call with SMI_Group_rank(group) >= 0");
    }
}

// A pop from a rank that does not exist only waits for ever, as kernels at the edge of a grid do.
void checkPeer(const Kernel &kernel) {
    const Call &call = kernel.call;
    const long size = call.group.size;
    const char *role = peerRole(call.operation);
    if (!role || call.isPop() || call.group.hasPlace(call.peer)) return;
    if (call.peer == anySource) {
        raise({"peer-out-of-range", &kernel, call.site, onPort(call) + " has SMI_ANY_SOURCE as its " + role,
               "only a receive channel takes it, and SMI_Source gives the sender only after the first pop"});
    }
    const bool hasWrapped = call.peer < 0 && call.peer >= -128 && call.peer + 256 < size;
    const std::string cure =
        call.hasOwnGroup ? std::string("count the ") + role + " within the group, as SMI_Group_rank does"
        : hasWrapped
            ? "a char, such as comm[0], turns negative above 127; keep ranks in an int, from SMI_Comm_rank"
            : std::string("a channel may be opened to a rank that does not exist, but not used; ") +
                  "guard this call, or correct the " + role;
    raise({"peer-out-of-range", &kernel, call.site,
           onPort(call) + " has " + role + " " + to_string(call.peer) + ", but " +
               (call.hasOwnGroup ? "in " + describe(call.group) + " " : "") + rangeOfRanks(size),
           cure});
}

} // namespace

void checkFirstCall(const Kernel &kernel) {
    checkCommunicator(kernel);
    if (kernel.call.hasOwnGroup) checkGroup(kernel);
    checkPeer(kernel);
}

Fault::Note noteOfProgress(const Message &message) {
    const Call &call = message.call;
    return {message.kernel, call.site,
            describe(call) + " has done " + to_string(call.done) + " of " + to_string(call.calls)};
}

Fault tooManyCalls(const Kernel &kernel) {
    const Call &call = kernel.call;
    const std::string allowance = call.calls == call.count || call.count < 0
                                      ? ""
                                      : ", which allows " + counted(call.calls, "call") + " on this rank";
    return {"too-many-calls", &kernel, call.site,
            "call " + to_string(call.done + 1) + " of " + onPort(call) + " goes past its count of " +
                to_string(call.count) + allowance,
            "open the channel with a larger count, or open it again for the next message"};
}

} // namespace smi::emulator
