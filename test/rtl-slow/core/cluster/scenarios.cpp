// Scenarios for five cores. The first argument names one, and each exits with 1 at the first wrong value.
#include "../streams.hpp"
#include "smi_app.hpp"

#define CHECK(condition)                                                                                     \
    ((condition) ? void() : (std::fprintf(stderr, "line %d: %s\n", __LINE__, #condition), std::exit(1)))

namespace {

const int RANKS = 5;
using Wide = smi::vec<float, 16>;

// One rank's ports.
struct Rank : Streams {
    auto push() { return smi_app::push0(opens("push0"), in<int>("push0")); }
    auto pop() { return smi_app::pop0(opens("pop0"), out<int>("pop0")); }
    auto pushWide() { return smi_app::push1(opens("push1"), in<Wide>("push1")); }
    auto popWide() { return smi_app::pop1(opens("pop1"), out<Wide>("pop1")); }
    auto gather() { return smi_app::gather2(opens("gather2"), in<int>("gather2"), out<int>("gather2")); }
    auto reduce() { return smi_app::reduce3(opens("reduce3"), in<float>("reduce3"), out<float>("reduce3")); }
    auto scatter() { return smi_app::scatter4(opens("scatter4"), in<int>("scatter4"), out<int>("scatter4")); }
    auto alltoallPush() {
        return smi_app::alltoall7(opens("alltoall7"), in<int>("alltoall7"), smi::elsewhere);
    }
    auto alltoallPop() { return smi_app::alltoall7(smi::elsewhere, smi::elsewhere, out<int>("alltoall7")); }
};

template <class Kernel> void onEveryRank(smi::Cluster &cluster, const char *name, Kernel kernel) {
    for (int rank = 0; rank < RANKS; rank++)
        cluster.launch(rank, name, [=, &cluster] { kernel(Rank{{cluster, rank}}); });
}

void stream(smi::Cluster &cluster, int count, int destination) {
    onEveryRank(cluster, "stream", [=](Rank me) {
        if (me.rank == 0) {
            me.push().open(count, destination);
            auto port = me.push();
            for (int i = 0; i < count; i++) port.push(i * 7);
        } else if (me.rank == destination) {
            auto port = me.pop();
            port.open(count, 0);
            for (int i = 0; i < count; i++) {
                const auto got = port.receive();
                CHECK(got.value == i * 7 && got.source == 0 && got.is_last == (i == count - 1));
            }
        }
    });
    std::printf("%d cycles\n", int(cluster.run()));
}

// Ranks 4, 2 and 0 are one group, in that order, and 1 and 3 another.
smi::group groupOf(int rank) { return rank % 2 ? smi::group{1, 2, 2} : smi::group{4, -2, 3}; }
int placeOf(int rank) { return rank % 2 ? rank / 2 : 2 - rank / 2; }

void groups(smi::Cluster &cluster) {
    const int COUNT = 20;
    onEveryRank(cluster, "groups", [](Rank me) {
        const smi::group group = groupOf(me.rank);
        const int last = group.size - 1;
        me.gather().open(COUNT, last, group);
        for (int i = 0; i < COUNT; i++) me.gather().push(100 * me.rank + i);
        for (int i = 0; placeOf(me.rank) == last && i < COUNT * group.size; i++) {
            const auto got = me.gather().receive();
            CHECK(got.value == 100 * (group.first + i / COUNT * group.stride) + i % COUNT);
            CHECK(got.source == i / COUNT && got.is_last == (i == COUNT * group.size - 1));
        }

        me.alltoallPush().open(COUNT, group);
        for (int i = 0; i < COUNT * group.size; i++) me.alltoallPush().push(1000 * me.rank + i);

        if (placeOf(me.rank) != 1) {
            me.pushWide().open(3, 1, group);
            for (int i = 0; i < 3; i++)
                me.pushWide().push({{float(me.rank), float(i), 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0.5f}});
            return;
        }
        int heard = 0;
        for (int message = 0; message < last; message++) {
            me.popWide().open(3, smi::any_source, group);
            for (int i = 0; i < 3; i++) {
                const auto got = me.popWide().receive();
                CHECK(got.value[0] == group.first + got.source * group.stride && got.value[1] == i &&
                      got.value[15] == 0.5f);
                heard |= 1 << got.source;
            }
        }
        CHECK(heard == (group.size == 3 ? 5 : 1));
    });
    onEveryRank(cluster, "other half", [](Rank me) {
        const smi::group group = groupOf(me.rank);
        for (int i = 0; i < COUNT * group.size; i++) {
            const int sender = group.first + i / COUNT * group.stride;
            CHECK(me.alltoallPop().pop() == 1000 * sender + placeOf(me.rank) * COUNT + i % COUNT);
        }
    });
    cluster.run();
}

// Every rank pushes a whole degree before it pops, to all three ports.
void degree(smi::Cluster &cluster) {
    const int COUNT = 512, ROOT = 3;
    onEveryRank(cluster, "degree", [](Rank me) {
        auto reduce = me.reduce();
        auto gather = me.gather();
        auto scatter = me.scatter();
        reduce.open(COUNT, ROOT);
        gather.open(COUNT, ROOT);
        scatter.open(COUNT, ROOT);
        for (int i = 0; i < COUNT; i++) reduce.push(me.rank + 0.25f * i), gather.push(me.rank - i);
        for (int i = 0; me.rank == ROOT && i < COUNT * RANKS; i++) scatter.push(i);
        for (int i = 0; i < COUNT; i++) CHECK(scatter.pop() == me.rank * COUNT + i);
        for (int i = 0; me.rank == ROOT && i < COUNT; i++) CHECK(reduce.pop() == 10 + 1.25f * i);
        for (int i = 0; me.rank == ROOT && i < COUNT * RANKS; i++)
            CHECK(gather.pop() == i / COUNT - i % COUNT);
    });
    cluster.run();
}

// A job is aborted with full cables and an element on offer, as a host would do it through the C header.
void abortAndReload(smi::Cluster &cluster, const char *routes) {
    onEveryRank(cluster, "aborted", [](Rank me) {
        if (me.rank == 2) me.pop().open(5000, 0);
        if (me.rank != 0) return;
        me.push().open(5000, 2);
        for (int i = 0; i < 1000; i++) me.push().push(-1);
    });
    cluster.run();
    smi_core_print(cluster.registers(2), stdout);
    CHECK(smi_core_load(cluster.registers(0), 0, RANKS, routes) != 0);
    for (int rank = 0; rank < RANKS; rank++) smi_core_reset(cluster.registers(rank));
    cluster.run();
    CHECK(smi_core_start(cluster.registers(0)) != 0);
    for (int rank = 0; rank < RANKS; rank++)
        CHECK(smi_core_load(cluster.registers(rank), rank, RANKS, routes) == 0);
    for (auto &stale = Rank{{cluster, 2}}.out<int>("pop0"); !stale.empty();) stale.read();
    for (int rank = 0; rank < RANKS; rank++) CHECK(smi_core_start(cluster.registers(rank)) == 0);
    stream(cluster, 100, 2);
}

void hang(smi::Cluster &cluster) {
    onEveryRank(cluster, "stuck", [](Rank me) {
        if (me.rank == 0) me.pop().open(9, 2), me.pop().pop();
        if (me.rank == 1) me.popWide().open(1, smi::any_source), me.popWide().pop();
        if (me.rank == 3) me.pop().open(1, 5), me.pop().pop();
        if (me.rank != 2) return;
        me.gather().open(4, 1, groupOf(2));
        for (int i = 0; i < 4; i++) me.gather().push(i);
        me.gather().pop();
    });
    cluster.run();
}

// Each kernel is named after the call that it waits in for ever.
void waitEveryWay(smi::Cluster &cluster) {
    const auto on = [&](int rank, const char *call, auto kernel) {
        cluster.launch(rank, call, [=, &cluster] {
            for (Rank me{{cluster, rank}};;) kernel(me);
        });
    };
    hls::stream<int, 4> own;
    int value = 0;
    on(0, "receive", [](Rank me) { me.pop().receive(); });
    on(0, "push", [](Rank me) { me.push().push(1); });
    on(1, "open", [](Rank me) { me.push().open(1, 0); });
    on(2, "write", [](Rank me) { me.in<int>("push0").write(1); });
    on(3, "<<", [](Rank me) { me.in<int>("push0") << 1; });
    on(4, ">>", [&](Rank) { own >> value; });
    on(4, "read", [&](Rank) { own.read(); });
    on(4, "read_nb", [&](Rank) { own.read_nb(value); });
    cluster.run();
}

} // namespace

int main(int argc, char **argv) {
    smi::Cluster cluster;
    const std::string scenario = argv[1];
    if (scenario == "stream") stream(cluster, std::atoi(argv[2]), argc > 3 ? std::atoi(argv[3]) : 1);
    if (scenario == "groups") groups(cluster);
    if (scenario == "degree") degree(cluster);
    if (scenario == "abort") abortAndReload(cluster, argv[2]);
    if (scenario == "hang") hang(cluster);
    if (scenario == "sites") waitEveryWay(cluster);
    if (scenario == "name") cluster.stream<int>(0, "s_axis_push9_in");
    if (scenario == "width") cluster.stream<double>(0, "s_axis_push0_in");
    if (scenario == "outside") Rank{{cluster, 0}}.pop().pop();
    if (scenario == "load") {
        smi_core_reset(cluster.registers(0));
        return smi_core_load(cluster.registers(0), 0, std::atoi(argv[3]), argv[2]) != 0;
    }
    std::puts("done");
}
