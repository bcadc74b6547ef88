#include "call.hpp"
#include "core/engine/rank.hpp"
#include <cstring>

namespace smi::emulator {

long Group::placeOf(long rank) const {
    const long place = (rank - first) / stride;
    return hasPlace(place) && rankAt(place) == rank ? place : -1;
}

const char *peerRole(const char *operation) {
    const auto is = [&](const char *name) { return std::strcmp(operation, name) == 0; };
    if (is("push")) return "destination";
    if (is("pop")) return "source";
    return is("broadcast") || is("reduce") || is("scatter") || is("gather") ? "root" : nullptr;
}

std::string counted(long count, const std::string &noun) {
    return std::to_string(count) + " " + noun + (count == 1 ? "" : "s");
}

std::string rankOf(const Kernel &kernel) { return "rank " + std::to_string(kernel.rank.number); }

std::string describe(const Group &group) {
    constexpr long longestList = 4;
    const bool isCut = group.size > longestList;
    std::string ranks;
    for (long place = 0; place < (isCut ? 2 : group.size); place++)
        ranks += (place > 0 ? ", " : "") + std::to_string(group.rankAt(place));
    if (isCut) ranks += ", ..., " + std::to_string(group.rankAt(group.size - 1));
    return "the group {" + ranks + "}";
}

std::string onPort(const Call &call) {
    const char *half = call.half == Call::Whole ? "" : call.half == Call::PopHalf ? " pop" : " push";
    return call.operation + std::string(half) + " on port " + std::to_string(call.port);
}

std::string describe(const Call &call) {
    const std::string ofGroup = call.hasOwnGroup ? " of " + describe(call.group) : "";
    if (!peerRole(call.operation)) return onPort(call) + ofGroup;
    if (call.isPop() && call.peer == anySource) return onPort(call) + " from any rank" + ofGroup;
    const char *relation = call.isPop() ? " from rank " : call.isPointToPoint() ? " to rank " : " with root ";
    return onPort(call) + relation + std::to_string(call.peer) + ofGroup;
}

} // namespace smi::emulator
