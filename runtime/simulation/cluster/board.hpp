// One rank: its core, and the link on each of the core's streams.
#pragma once
#include "core_model.hpp"
#include <random>
#include <smi/cluster.hpp>

namespace smi::simulation {

struct Connection {
    StreamPins pins;
    std::shared_ptr<Link> link; // null for a cable that the topology lacks
    Cycle stalledUntil = 0;
};

class Board {
public:
    // With `stalls`, every stream pauses now and then.
    Board(std::unique_ptr<CoreModel> core, const Cycle &now, std::mt19937_64 *stalls);
    Board(const Board &) = delete;

    void tick();
    Connection *find(const std::string &name);
    Connection *find(const Link *link);
    Connection *find(Role role, int port, int side);

    // When the last word has arrived, and the last stall has ended.
    Cycle busyUntil() const;

    std::vector<Connection> connections;
    const SMI_Core registers;

private:
    void drive(const Connection &connection);
    void move(Connection &connection);

    const std::unique_ptr<CoreModel> core;
    const Cycle &now;
    std::mt19937_64 *const stalls;
};

} // namespace smi::simulation
