// Explains a cluster that is stuck.
#include "machine.hpp"
#include <algorithm>
#include <set>

namespace smi::simulation {
namespace {

using std::to_string;

// For each rank, those that it waits for.
using WaitGraph = std::map<int, std::set<int>>;

std::string listRanks(const std::set<int> &ranks) {
    std::string text = ranks.size() == 1 ? "rank " : "ranks ";
    for (const int rank : ranks) text += (rank == *ranks.begin() ? "" : ", ") + to_string(rank);
    return text;
}

bool hasKernelAt(Machine &machine, int rank, int port) {
    return std::any_of(machine.kernels.begin(), machine.kernels.end(), [&](const Kernel &kernel) {
        if (kernel.rank != rank || kernel.hasReturned) return false;
        const Connection *awaited = machine.board(rank).find(kernel.wait.link);
        return awaited && awaited->pins.number == port;
    });
}

// The members that are not waiting in this collective, and have not finished it either.
std::set<int> absentMembers(Machine &machine, int rank, int port, const SMI_PortStatus &own) {
    const auto openings = [&](int of) { return machine.board(of).find(Role::open, port, 0)->link->wordsPut; };
    const bool isWholeJob = own.size == int(machine.setup.programs.size());
    std::set<int> absent;
    for (int place = 0; place < own.size; place++) {
        const int member = (own.first + place * own.stride) & 0xFF;
        if (member >= int(machine.setup.programs.size()) || hasKernelAt(machine, member, port)) continue;
        Board &board = machine.board(member);
        const bool hasFinished = isWholeJob && board.find(Role::open, port, 0) &&
                                 openings(member) >= openings(rank) &&
                                 !smi_core_port(&board.registers, port, 0).is_open &&
                                 !smi_core_port(&board.registers, port, 1).is_open;
        if (!hasFinished) absent.insert(member);
    }
    return absent;
}

std::string describeMessage(const SMI_PortStatus &port) {
    const std::string operation = port.operation;
    const std::string peer = port.peer < 0 ? "any rank" : "rank " + to_string(port.peer);
    const std::string left =
        to_string(port.remaining) + (port.remaining == 1 ? " element" : " elements") + " left";
    if (operation == "push") return "to " + peer + ", " + left;
    if (operation == "pop") return "from " + peer + ", " + left;
    if (port.later_shares > 0)
        return left + " of the share of " + peer + ", and " + to_string(port.later_shares) + " more shares";
    return operation == "barrier" ? "entered" : left;
}

std::string describeWait(Machine &machine, const Kernel &kernel, WaitGraph &graph) {
    const std::string action =
        (kernel.wait.isRead ? "waits to read " : "waits to write ") + *kernel.wait.stream;
    Board &board = machine.board(kernel.rank);
    const Connection *awaited = board.find(kernel.wait.link);
    if (!awaited) return action + (kernel.wait.link ? ", which belongs to another rank" : "");

    const int number = awaited->pins.number;
    SMI_PortStatus port = smi_core_port(&board.registers, number, awaited->pins.side);
    const std::string operation = port.operation;
    const bool isCollective = operation != "push" && operation != "pop";
    const SMI_PortStatus results = isCollective ? smi_core_port(&board.registers, number, 1) : port;
    if (!port.is_open && awaited->pins.role == Role::open && results.is_open) port = results;
    if (port.faults && !port.is_open) return action + ", but " + smi_core_fault_text(port.faults);
    if (!port.is_open) return action + ", but no message is open there";

    const std::string text =
        action + ": " + operation + " on port " + to_string(number) + ", " + describeMessage(port);
    if (!kernel.wait.isRead && (port.output_waits || results.output_waits)) {
        return text + "; its own results wait to be popped";
    }
    const Connection *input = isCollective ? board.find(Role::in, number, 0) : nullptr;
    if (kernel.wait.isRead && input && input->link->wordsPut == 0 && operation != "broadcast" &&
        operation != "scatter") {
        return text + "; this rank has pushed nothing to it";
    }
    if (!isCollective) {
        if (port.peer >= 0) graph[kernel.rank].insert(port.peer);
        return text;
    }
    const std::set<int> absent = absentMembers(machine, kernel.rank, number, port);
    graph[kernel.rank].insert(absent.begin(), absent.end());
    return absent.empty() ? text : text + "; waits for " + listRanks(absent);
}

// Gives the ranks of a circle, with the first at its end too, or none.
std::vector<int> findCircle(const WaitGraph &graph, std::vector<int> path, std::set<int> &visited) {
    const auto earlier = std::find(path.begin(), path.end() - 1, path.back());
    if (earlier != path.end() - 1) return {earlier, path.end()};
    if (!visited.insert(path.back()).second || !graph.count(path.back())) return {};
    for (const int next : graph.at(path.back())) {
        path.push_back(next);
        if (std::vector<int> circle = findCircle(graph, path, visited); !circle.empty()) return circle;
        path.pop_back();
    }
    return {};
}

} // namespace

void failWithWaits(Machine &machine, const std::string &headline) {
    std::string text = headline;
    WaitGraph graph;
    std::set<int> waiting;
    for (const Kernel &kernel : machine.kernels) {
        if (kernel.hasReturned || !kernel.wait.stream) continue;
        const Site &site = kernel.wait.site;
        text += "\n" + (site.file + (":" + to_string(site.line))) + ": note: " + kernel.title() + ": " +
                describeWait(machine, kernel, graph);
        waiting.insert(kernel.rank);
    }

    std::set<int> finished, visited;
    std::vector<int> circle;
    for (const auto &[rank, awaited] : graph) {
        if (circle.empty()) circle = findCircle(graph, {rank}, visited);
        std::set_difference(awaited.begin(), awaited.end(), waiting.begin(), waiting.end(),
                            std::inserter(finished, finished.end()));
    }
    if (!finished.empty()) text += "\nnote: no kernel is running on " + listRanks(finished);
    for (std::size_t i = 0; i < circle.size(); i++) {
        text += (i == 0 ? "\nnote: each waits for the next: rank " : " -> rank ") + to_string(circle[i]);
    }
    fail(text, circle.empty()
                   ? "check that every rank opens the message, with the same count and the right peer or root"
                   : "let one of them push before it pops, or raise the port's buffer_size");
}

} // namespace smi::simulation
