#include "board.hpp"
#include <algorithm>

namespace smi::simulation {
namespace {

// As the register slice that HLS puts on a kernel's stream.
constexpr std::size_t STREAM_SLACK = 2;

constexpr unsigned WORDS_PER_STALL = 16;
constexpr unsigned LONGEST_STALL_BITS = 8;

template <class Matches> Connection *findIn(std::vector<Connection> &connections, Matches matches) {
    const auto found = std::find_if(connections.begin(), connections.end(), matches);
    return found == connections.end() ? nullptr : &*found;
}

} // namespace

// Only this board's clock runs during an access to its registers, so those take none of the cluster's cycles.
Board::Board(std::unique_ptr<CoreModel> model, const Cycle &now, std::mt19937_64 *stalls)
    : registers{[](void *self, std::uint32_t offset, std::uint32_t value) {
                    Board &board = *static_cast<Board *>(self);
                    board.core->write(offset, value, [&] { board.tick(); });
                },
                [](void *self, std::uint32_t offset) {
                    Board &board = *static_cast<Board *>(self);
                    return board.core->read(offset, [&] { board.tick(); });
                },
                this},
      core(std::move(model)), now(now), stalls(stalls) {
    for (const StreamPins &pins : core->streams) {
        *(pins.leavesCore() ? pins.ready : pins.valid) = 0;
        connections.push_back(
            {pins, pins.role == Role::cable ? nullptr : std::make_shared<Link>(now, STREAM_SLACK)});
    }
    core->reset([&] {
        core->settle();
        core->risingEdge();
    });
}

// A stall begins only after a move, so no offer is ever withdrawn.
void Board::drive(const Connection &connection) {
    const auto &[pins, link, stalledUntil] = connection;
    const bool isAwake = now >= stalledUntil;
    if (pins.leavesCore()) {
        *pins.ready = isAwake && link->accepts();
    } else {
        *pins.valid = isAwake && link->offers();
        if (*pins.valid) std::memcpy(pins.data, link->front().data.data(), pins.bytes);
    }
}

void Board::move(Connection &connection) {
    auto &[pins, link, stalledUntil] = connection;
    if (pins.leavesCore()) {
        Word word;
        std::memcpy(word.data.data(), pins.data, pins.bytes);
        if (pins.id) word.id = *pins.id, word.last = *pins.last;
        link->put(word);
    } else {
        link->take();
    }
    if (stalls && (*stalls)() % WORDS_PER_STALL == 0) {
        const Cycle longest = Cycle(2) << (*stalls)() % LONGEST_STALL_BITS;
        stalledUntil = now + 2 + (*stalls)() % longest;
    }
}

void Board::tick() {
    for (const Connection &connection : connections) {
        if (connection.link) drive(connection);
    }
    core->settle();
    for (Connection &connection : connections) {
        if (*connection.pins.valid && *connection.pins.ready) move(connection);
    }
    core->risingEdge();
}

Connection *Board::find(const std::string &name) {
    return findIn(connections, [&](const Connection &other) { return other.pins.name == name; });
}

Connection *Board::find(const Link *link) {
    return findIn(connections, [&](const Connection &other) { return link && other.link.get() == link; });
}

Connection *Board::find(Role role, int port, int side) {
    return findIn(connections, [&](const Connection &other) {
        return other.pins.role == role && other.pins.number == port && other.pins.side == side;
    });
}

Cycle Board::busyUntil() const {
    Cycle latest = 0;
    for (const Connection &connection : connections) {
        if (connection.link) latest = std::max({latest, connection.link->busyUntil, connection.stalledUntil});
    }
    return latest;
}

} // namespace smi::simulation
