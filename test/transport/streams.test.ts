// Push and pop, where a program is careless with counts and ranks, or hard on a port's memory.
import { expect, test } from "vitest";
import { renderDevice } from "../../src/codegen/device.js";
import { lineCabling, ringCabling, torusCabling, upTo } from "../../src/topology/shapes.js";
import { cluster, outputs, sabotage } from "./support/cluster.js";
import { drawSteps } from "./support/draws.js";
import { seededRandom } from "./support/random.js";
import { scriptedCluster } from "./support/script.js";

test("counts only say when to flush, as long as both ends stop at the same element", async () => {
  // Ranks 1 and 2 take turns, and each of their messages is popped in `parts` equal parts.
  const { run } = await cluster(
    `#include <smi.h>
    __kernel void app(__global long *out, int n, int sent, int wanted, int parts, SMI_Comm comm) {
        const int rank = SMI_Comm_rank(comm);
        for (int round = 0; round < 6; round++) {
            SMI_Channel to = SMI_Open_send_channel(sent, SMI_LONG, 0, 0, comm);
            for (long i = 0, x; i < n && rank > 0; i++) x = 1000000 * rank + n * round + i, SMI_Push(&to, &x);
            for (int turn = 0; turn < 2 * parts && rank == 0; turn++) {
                SMI_Channel from = SMI_Open_receive_channel(wanted, SMI_LONG, 1 + turn / parts, 0, comm);
                for (long i = 0, x; i < n / parts; i++) SMI_Pop(&from, &x), *out++ = x;
            }
        }
    }`,
    lineCabling(3),
  );
  for (const [n, sent, wanted, parts] of [
    [700, 1400, 1400, 1],
    [3, 1e9, 1e9, 1],
    [40, 40, 80, 1],
    [40, 80, 40, 1],
    [40, 40, 10, 4],
    [40, 10, 40, 1],
  ]) {
    const args = Object.entries({ n, sent, wanted, parts }).map(([name, value]) => `${name}=${value}`);
    const result = await run({ buffers: [`out=${12 * n}`], args, seed: wanted % 3 });
    const expected = upTo(12).flatMap((turn) =>
      upTo(n).map((i) => 1e6 * (1 + (turn % 2)) + n * (turn >> 1) + i),
    );
    expect(result.status, result.explanation).toBe("ok");
    expect(outputs(result)[0].map(Number)).toEqual(expected);
  }
});

test.each([-1, 3, 256, -256, 257])(
  "a pop from rank %d of 3 waits for ever, and takes nobody's data",
  async (absent) => {
    const { run } = await cluster(
      `#include <smi.h>
    __kernel void listen(__global int *out, int absent, SMI_Comm comm) {
        SMI_Channel c = SMI_Open_receive_channel(1, SMI_INT, SMI_Comm_rank(comm) == 2 ? absent : 2, 0, comm);
        int x;
        SMI_Pop(&c, &x);
        *out = x;
    }
    __kernel void work(SMI_Comm comm) {
        for (int peer = 0, x = 7; peer < 3; peer++) {
            SMI_Channel c = SMI_Open_send_channel(1, SMI_INT, peer, 0, comm);
            SMI_Push(&c, &x);
        }
        for (int i = 0; i < 3000; i++) {}
    }`,
      lineCabling(3),
    );
    const result = await run({ buffers: ["out=1"], args: [`absent=${absent}`], until: ["work"] });
    expect([result.status, outputs(result)]).toEqual(["ok", [[7], [7], [0]]]);
  },
);

test("a stream passes a whole degree of elements that wait for an absent receiver", async () => {
  const { check } = await scriptedCluster(
    [{ operation: "stream", type: "int", degree: 700 }],
    lineCabling(3),
  );
  const LATE = 100_000;
  const { profile } = await check([
    { port: 0, count: 700 + 16, root: 0, to: 2, delay: (rank) => (rank === 2 ? LATE : 0) },
    { port: 0, count: 30_000, root: 0, to: 1 },
  ]);
  expect(profile.kernels.find(({ rank, name }) => rank === 1 && name === "take0")!.end).toBeLessThan(
    LATE / 2,
  );
});

test("beyond the degree, a short message may wait for each destination", async () => {
  const { check } = await scriptedCluster([{ operation: "stream", type: "int", degree: 1 }], ringCabling(8));
  const LATE = 10_000;
  const { profile } = await check(
    upTo(7).map((i) => ({ port: 0, count: 16, root: 0, to: i + 1, delay: (rank) => (rank > 0 ? LATE : 0) })),
  );
  expect(profile.kernels.find(({ rank, name }) => rank === 0 && name === "give0")!.end).toBeLessThan(LATE);
});

test("receivers that pause report what they took, so the degree stays free however many they are", async () => {
  // Each takes 120 elements, and then pauses. The last then waits until the others are done.
  const built = await cluster(
    `#include <smi.h>
    __kernel void app(__global int *out, SMI_Comm comm) {
        const int rank = SMI_Comm_rank(comm);
        SMI_BarrierChannel done = SMI_Open_barrier_channel(1, comm);
        for (int peer = 1; peer < 32; peer++) {
            const int n = peer < 31 ? 120 : 512;
            SMI_Channel to = SMI_Open_send_channel(n, SMI_INT, peer, 0, comm);
            for (int i = 0; i < n && rank == 0; i++) SMI_Push(&to, &i);
        }
        if (rank % 31 == 0) SMI_Barrier(&done);
        SMI_Channel from = SMI_Open_receive_channel(rank < 31 ? 120 : 512, SMI_INT, 0, 0, comm);
        for (int i = 0, x; i < (rank < 31 ? 120 : 512) && rank > 0; i++) SMI_Pop(&from, &x), *out += x;
        if (rank % 31 != 0) SMI_Barrier(&done);
    }`,
    torusCabling(4, 8),
  );
  const sums = upTo(32).map((rank) => [rank === 0 ? 0 : rank < 31 ? 60 * 119 : 256 * 511]);
  expect(outputs(await built.run({ buffers: ["out=1"] }))).toEqual(sums);
  sabotage(built, / \|\| waited == SMI_REPORT_CYCLES - 1/, "");
  expect((await built.run({ buffers: ["out=1"] })).status).toBe("deadlock");
});

test.each([5, 600, 3000])(
  "a slow receiver that changes source at every message of %d has at most a mailbox sent twice",
  async (count) => {
    const { check } = await scriptedCluster([{ operation: "stream", type: "int" }], lineCabling(3));
    const packetsFor = async (messages: number) => {
      const steps = upTo(messages).map((i) => ({
        port: 0,
        count,
        root: 2 * (i % 2),
        to: 1,
        delay: (rank) => (rank === 1 ? 3000 : 0),
      }));
      const { profile } = await check(steps);
      return profile.cables.find(({ from }) => from.rank === 2)!.packets;
    };
    // Beside the data: a marker, five packets of posts, and packets that a pause for credit cuts short.
    expect((await packetsFor(12)) - (await packetsFor(2))).toBeLessThanOrEqual(
      5 * (1.05 * Math.ceil(count / 7) + (count > 24 ? 6 : 0)),
    );
  },
);

test("a degree that needs wider addresses", async () => {
  const { check } = await scriptedCluster(
    [{ operation: "stream", type: "char", degree: 70_000 }],
    ringCabling(3),
  );
  const delay = (rank: number) => (rank === 0 ? 0 : 75_000);
  await check(
    [1, 2, 1].map((to, i) => ({ port: 0, count: 69_000, root: 0, to, delay: i === 0 ? delay : undefined })),
  );
});

test("streams that share a cable get equal parts of it", async () => {
  const ports = upTo(3).map((team) => ({ operation: "stream", type: "int8", team }) as const);
  const { check } = await scriptedCluster(ports, lineCabling(2));
  const { profile } = await check(upTo(3).map((port) => ({ port, count: 6000, root: 0, to: 1 })));
  const ends = profile.kernels
    .filter(({ rank, name }) => rank === 1 && /^take/.test(name))
    .map(({ end }) => end!);
  expect(Math.min(...ends)).toBeGreaterThan(0.95 * Math.max(...ends));
  expect(Math.max(...ends)).toBeLessThan(1.03 * 3 * 6000 * (32 / 14));
});

test.each(["char", "int", "float8", "double8"])(
  "a pop's degree adds at most 64 blocks to a sender of %s",
  (type) => {
    const push = { type: "push", port: 0, data_type: type, buffer_size: null, args: {} } as const;
    const metadata = { operations: [push], p2p_rendezvous: true, consecutive_reads: 8, protocol_revision: 3 };
    for (const max_ranks of [32, 255]) {
      const [usual, ...wider] = [0, 4096, 65_536, 2 ** 20].map((degree) => {
        const popNeeds = new Map([[0, { degree, pollsAnySource: false }]]);
        return renderDevice({ ...metadata, max_ranks }, { popNeeds }).memoryBlocks;
      });
      expect(Math.max(...wider) - usual).toBeLessThanOrEqual(64);
    }
  },
);

test("a receiver that has begun a message holds as much of it as its degree", async () => {
  const { run } = await cluster(
    `#include <smi.h>
    __kernel void app(__global int *out, SMI_Comm comm) {
        const int other = 1 - SMI_Comm_rank(comm), n = 65536;
        SMI_Channel to = SMI_Open_send_channel(n, SMI_INT, other, 0, comm);
        SMI_Channel from = SMI_Open_receive_channel_ad(n, SMI_INT, other, 0, comm, 65536);
        for (int i = 0, x; i < 2 * n; i++) {
            if (i < n) SMI_Push(&to, &i);
            if (i == 0 || i > n) SMI_Pop(&from, &x), *out += x == (i ? i - n : 0);
        }
    }`,
    lineCabling(2),
  );
  expect(outputs(await run({ buffers: ["out=1"] }))).toEqual([[65_536], [65_536]]);
});

test("so it does of a later message that has not begun, even while it pops from someone else", async () => {
  const { run } = await cluster(
    `#include <smi.h>
    #define SEND(n, to) { SMI_Channel c = SMI_Open_send_channel(n, SMI_INT8, to, 0, comm); \\
                          for (int i = 0; i < n; i++) { int8 x = i + rank; SMI_Push(&c, &x); } }
    #define RECEIVE(n, from) { SMI_Channel c = SMI_Open_receive_channel_ad(n, SMI_INT8, from, 0, comm, 12000); \\
                               for (int i = 0; i < n; i++) { int8 x; SMI_Pop(&c, &x); *out += x.s7 == i + from; } }
    __kernel void app(__global int *out, SMI_Comm comm) {
        const int rank = SMI_Comm_rank(comm), left = (rank + 2) % 3, right = (rank + 1) % 3;
        SMI_BarrierChannel barrier = SMI_Open_barrier_channel(1, comm);
        SEND(1, right) RECEIVE(1, left) SEND(12000, right)
        SMI_Barrier(&barrier);
        SEND(100, left) RECEIVE(100, right) RECEIVE(12000, left)
    }`,
    ringCabling(3),
  );
  expect(outputs(await run({ buffers: ["out=1"] }))).toEqual([[12_101], [12_101], [12_101]]);
});

test.each([0, 1, 2])("streams keep their order through a spill, draw %i", async (seed) => {
  const port = { operation: "stream", type: "ulong8", degree: 3000, anySource: true, polls: true } as const;
  const { check } = await scriptedCluster([port], lineCabling(3));
  await check(drawSteps([port], 3, seededRandom(seed)), { seed });
});
