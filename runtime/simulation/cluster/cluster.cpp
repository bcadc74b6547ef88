#include "machine.hpp"

namespace smi {

using namespace simulation;

Cluster::Cluster(const Setup &setup) : machine(new Machine(setup)) {}

Cluster::~Cluster() = default;

int Cluster::size() const { return machine->setup.programs.size(); }

const std::string &Cluster::program(int rank) const {
    machine->board(rank);
    return machine->setup.programs[rank];
}

void Cluster::launch(int rank, const std::string &name, std::function<void()> kernel) {
    machine->board(rank);
    machine->kernels.emplace_back(rank, name, std::move(kernel), false);
}

void Cluster::launch_endless(int rank, const std::string &name, std::function<void()> kernel) {
    machine->board(rank);
    machine->kernels.emplace_back(rank, name, std::move(kernel), true);
}

std::uint64_t Cluster::run() { return machine->run(); }

const SMI_Core *Cluster::registers(int rank) { return &machine->board(rank).registers; }

Link &Cluster::link(int rank, const std::string &name, std::size_t bytes) {
    Board &board = machine->board(rank);
    const Connection *connection = board.find(name);
    if (!connection || connection->pins.role == Role::cable) {
        std::string names;
        for (const Connection &other : board.connections) {
            if (other.pins.role != Role::cable) names += (names.empty() ? "" : ", ") + other.pins.name;
        }
        fail("the core of rank " + std::to_string(rank) + " has no stream " + name + " for a kernel",
             names.empty() ? "give its program an operation" : "it has " + names);
    }
    if (connection->pins.bytes != bytes) {
        fail(name + " carries " + std::to_string(connection->pins.bytes) +
                 " bytes, but the kernel's stream carries " + std::to_string(bytes),
             "give the stream the port's data type, or uint64_t for openings");
    }
    return *connection->link;
}

} // namespace smi
