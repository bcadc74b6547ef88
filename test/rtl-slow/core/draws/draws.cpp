// A random sequence of every operation in random groups, with wrong openings between: draws SEED MESSAGES.
// Each rank opens and pushes in one kernel and pops in another, so many messages are open at once.
#include <random>
#include "../streams.hpp"
#include "smi_app.hpp"

namespace {

enum Kind {
    P2P,
    BROADCAST,
    REDUCE,
    SCATTER,
    GATHER,
    BARRIER,
    ALLREDUCE,
    ALLGATHER,
    REDUCE_SCATTER,
    ALLTOALL
};

struct Message {
    int number;
    Kind kind;
    smi::group group;
    int count;
    int root;        // or the sender
    int destination; // of a push
    int blunderer;   // the place that first opens it wrongly, or -1
    int openings;    // so far

    int placeOf(int rank) const {
        for (int place = 0; place < group.size; place++)
            if (group.first + place * group.stride == rank) return place;
        return -1;
    }

    // Element i of what the rank at a place pushes. Every type holds it, and sums are exact.
    int pushed(int place, int i) const { return (number * 31 + place * 17 + i * 7 + i / 50) % 101 - 50; }

    int sum(int i) const {
        int total = 0;
        for (int place = 0; place < group.size; place++) total += pushed(place, i);
        return total;
    }

    int pushes(int place) const {
        if (kind == BARRIER || (place != root && (kind == P2P || kind == BROADCAST || kind == SCATTER)))
            return 0;
        return kind == SCATTER || kind == REDUCE_SCATTER || kind == ALLTOALL ? count * group.size : count;
    }

    // The values and sources that a place must pop, by the reference's table.
    std::vector<std::pair<int, int>> results(int place) const {
        std::vector<std::pair<int, int>> all;
        if (kind == BARRIER) return {{0, place}};
        const bool fromEach = (kind == GATHER && place == root) || kind == ALLGATHER || kind == ALLTOALL;
        for (int i = 0; i < count * (fromEach ? group.size : 1); i++) {
            const int owner = i / count, own = place * count + i % count;
            if (fromEach) all.push_back({pushed(owner, kind == ALLTOALL ? own : i % count), owner});
            if ((kind == P2P && place == destination) || (kind == BROADCAST && place != root))
                all.push_back({pushed(root, i), root});
            if (kind == SCATTER) all.push_back({pushed(root, own), root});
            if ((kind == REDUCE && place == root) || kind == ALLREDUCE) all.push_back({sum(i), place});
            if (kind == REDUCE_SCATTER) all.push_back({sum(own), place});
        }
        return all;
    }
};

Message draw(std::mt19937 &random, int number, int ranks) {
    const auto below = [&](int limit) { return int(random() % limit); };
    const int step = 1 + below(3), most = (ranks - 1) / step + 1, size = below(2) ? most : 1 + below(most);
    const int span = (size - 1) * step, lowest = below(ranks - span);
    const smi::group group =
        below(2) ? smi::group{lowest, step, size} : smi::group{lowest + span, -step, size};
    const int longest[] = {1, 3, 20, 70, 700};
    const Kind kind = Kind(below(ALLTOALL + 1));
    const int count = below(12) ? 1 + below(longest[below(5)]) : 0;
    return {number, kind, group, count, below(size), below(size), below(6) ? -1 : below(size), 0};
}

struct Rank : Streams {
    template <class Visit> void withPort(Kind kind, Visit visit) {
#define PORT(name, T) visit(smi_app::name(opens(#name), in<T>(#name), out<T>(#name)))
        if (kind == BROADCAST) PORT(broadcast1, int8_t);
        if (kind == REDUCE) PORT(reduce2, double);
        if (kind == SCATTER) PORT(scatter3, int64_t);
        if (kind == GATHER) PORT(gather4, float);
        if (kind == ALLREDUCE) PORT(allreduce6, int32_t);
        if (kind == ALLGATHER) PORT(allgather7, int16_t);
        if (kind == REDUCE_SCATTER) PORT(reduce_scatter8, float);
        if (kind == ALLTOALL) PORT(alltoall9, int32_t);
    }
    auto push() { return smi_app::push0(opens("push0"), in<int16_t>("push0")); }
    auto pop() { return smi_app::pop0(opens("pop0"), out<int16_t>("pop0")); }
    auto barrier() { return smi_app::barrier5(opens("barrier5"), out<uint8_t>("barrier5")); }
};

template <class Element, int Bytes, int Forms, class... Streams>
void send(smi::port<Element, Bytes, Forms, Streams...> port, const Message &message, smi::group group,
          int place) {
    if constexpr (Forms & smi::has_peer)
        port.open(message.count, message.kind == P2P ? message.destination : message.root, group);
    else
        port.open(message.count, group);
    for (int i = 0; i < message.pushes(place); i++) port.push(message.pushed(place, i));
}

void openAndPush(Rank me, const Message &message, smi::group group, int place) {
    if (message.kind == BARRIER) me.barrier().open(1, group);
    if (message.kind == P2P && place == message.root) send(me.push(), message, group, place);
    me.withPort(message.kind, [&](auto port) { send(port, message, group, place); });
}

int popAndCheck(Rank me, const Message &message, int place) {
    const auto expected = message.results(place);
    const auto check = [&](auto port) {
        for (std::size_t i = 0; i < expected.size(); i++) {
            const auto got = port.receive();
            const bool isEarly = message.kind == BARRIER && message.openings < message.group.size;
            if (!isEarly && got.value == expected[i].first && got.source == expected[i].second &&
                got.is_last == (i + 1 == expected.size()))
                continue;
            std::printf("message %d, port %d: rank %d popped a wrong element %zu\n", message.number,
                        message.kind, me.rank, i);
            std::exit(1);
        }
    };
    if (message.kind == BARRIER) check(me.barrier());
    if (message.kind == P2P && place == message.destination) {
        me.pop().open(message.count, message.root, message.group);
        check(me.pop());
    }
    me.withPort(message.kind, check);
    return expected.size();
}

} // namespace

int main(int, char **argv) {
    smi::Cluster cluster;
    std::mt19937 random(std::atoi(argv[1]));
    std::vector<Message> messages;
    for (int number = 0; number < std::atoi(argv[2]); number++)
        messages.push_back(draw(random, number, cluster.size()));

    std::vector<int> checked(ALLTOALL + 1);
    for (int rank = 0; rank < cluster.size(); rank++) {
        const Rank me{{cluster, rank}};
        cluster.launch(rank, "pushes", [&, me] {
            for (Message &message : messages) {
                const int place = message.placeOf(me.rank);
                if (place < 0) continue;
                // A group beyond the job. The port drops what a rank other than the root pushes for it.
                if (place == message.blunderer)
                    openAndPush(me, message, {100, 1, message.group.size}, message.kind == P2P ? place : 100);
                message.openings++;
                openAndPush(me, message, message.group, place);
            }
        });
        cluster.launch(rank, "pops", [&, me] {
            for (const Message &message : messages) {
                const int place = message.placeOf(me.rank);
                if (place >= 0) checked[message.kind] += popAndCheck(me, message, place);
            }
        });
    }
    cluster.run();
    for (const int elements : checked) std::printf("%d\n", elements);
}
