// The transport's promises (docs/internals/transport.md). Each is shown to hold, and to fail once its mechanism is cut out
// of the generated code. That routes leave no cycle between FPGAs is shown in test/routing.
import { describe, expect, test } from "vitest";
import { lineCabling, ringCabling, torusCabling, upTo } from "../../src/topology/shapes.js";
import { cluster, outputs, sabotage } from "./support/cluster.js";
import { scriptedCluster } from "./support/script.js";

describe("no deadlock inside an FPGA", () => {
  const mirrored = (count: number) => upTo(8).map((root) => ({ port: 0, count, root, to: 7 - root }));

  test.each([
    ["line", lineCabling(8)],
    ["torus", torusCabling(2, 4)],
  ])("each rank streams to its mirror image on a %s", async (_, cabling) => {
    const built = await scriptedCluster([{ operation: "stream", type: "double", degree: 2048 }], cabling);
    await built.check(mirrored(30_000));
  });

  test("CKS kernels that block on their outputs would hang", async () => {
    const built = await scriptedCluster(
      [{ operation: "stream", type: "double", degree: 2048 }],
      lineCabling(8),
    );
    sabotage(built, /write_channel_nb_intel(\(smi_c\w+, offered\));/g, "(write_channel_intel$1, true);");
    expect((await built.attempt(mirrored(30_000))).status).toBe("deadlock");
  });
});

describe("the network always drains", () => {
  // Rank 0 floods rank 2, which never pops, while ranks 1 and 3 talk over the same cable.
  const source = `#include <smi.h>
    __kernel void flood(SMI_Comm comm) {
        SMI_Channel c = SMI_Open_send_channel(1000000, SMI_INT, 2, 0, comm);
        for (int i = 0; i < 1000000 && SMI_Comm_rank(comm) == 0; i++) SMI_Push(&c, &i);
    }
    __kernel void talk(__global int *out, int pops, SMI_Comm comm) {
        const int rank = SMI_Comm_rank(comm);
        int x = 0, sum = 0;
        SMI_Channel unread = SMI_Open_receive_channel(1000000, SMI_INT, 0, 0, comm);
        for (int i = 0; i < pops && rank == 2; i++) SMI_Pop(&unread, &x);
        for (int i = 0; i < 20000; i++) {}
        SMI_Channel to = SMI_Open_send_channel(5000, SMI_INT, 3, 1, comm);
        SMI_Channel from = SMI_Open_receive_channel(5000, SMI_INT, 1, 1, comm);
        for (int i = 0; i < 5000; i++) {
            if (rank == 1) SMI_Push(&to, &i);
            if (rank == 3) SMI_Pop(&from, &x), sum += x;
        }
        *out = sum;
    }`;
  const talkerReturns = async (p2pRendezvous: boolean, pops: number) => {
    const { run } = await cluster(source, lineCabling(4), { p2pRendezvous });
    const result = await run({ buffers: ["out=1"], args: [`pops=${pops}`], until: ["talk"] });
    return [result.status, outputs(result)[3][0]];
  };

  test("a receiver that never pops, or stops popping, stalls nobody else", async () => {
    for (const pops of [0, 300]) expect(await talkerReturns(true, pops)).toEqual(["ok", (4999 * 5000) / 2]);
  });

  test("without credits it would", async () => {
    expect(await talkerReturns(false, 0)).toEqual(["deadlock", 0]);
  });

  test("a sender's later messages pass those for a receiver that has not begun", async () => {
    // Every rank pushes to the others nearest first, and pops from them in that order too.
    const built = await cluster(
      `#include <smi.h>
      __kernel void app(__global int *out, SMI_Comm comm) {
          const int rank = SMI_Comm_rank(comm), size = SMI_Comm_size(comm);
          for (int hop = 1; hop < size; hop++) {
              SMI_Channel c = SMI_Open_send_channel(100, SMI_INT, (rank + hop) % size, 0, comm);
              for (int i = 1000 * rank; i < 1000 * rank + 100; i++) SMI_Push(&c, &i);
          }
          for (int hop = 1; hop < size; hop++) {
              SMI_Channel c = SMI_Open_receive_channel(100, SMI_INT, (rank + hop) % size, 0, comm);
              for (int i = 0, x; i < 100; i++) SMI_Pop(&c, &x), *out++ = x;
          }
      }`,
      ringCabling(5),
    );
    const expected = upTo(5).map((rank) =>
      upTo(400).map((i) => 1000 * ((rank + 1 + Math.floor(i / 100)) % 5) + (i % 100)),
    );
    for (const seed of [undefined, 1, 2, 3])
      expect(outputs(await built.run({ buffers: ["out=400"], seed }))).toEqual(expected);
    sabotage(built, /is_busy = .*;/, "is_busy = now.has_backlog;");
    expect((await built.run({ buffers: ["out=400"] })).status).toBe("deadlock");
  });
});

describe("a pop returns its own source's data", () => {
  const ports = [{ operation: "stream", type: "int" }] as const;
  const farThenNear = [1, 3000].flatMap((count) => [5, 1].map((root) => ({ port: 0, count, root, to: 0 })));

  test("rank 0 pops from rank 5 and then from rank 1, on one port", async () => {
    await (await scriptedCluster([...ports], lineCabling(6))).check(farThenNear);
  });

  test("without credits it would get rank 1's value first", async () => {
    const { attempt } = await scriptedCluster([...ports], lineCabling(6), { p2pRendezvous: false });
    expect((await attempt(farThenNear.slice(0, 2))).wrong).toHaveLength(2);
  });

  // Rank 5 is well into its second message when rank 0 turns to rank 1, and has to send it again.
  const interrupted = [5, 1, 5].map((root) => ({ port: 0, count: 1500, root, to: 0 }));

  test.each([
    ["what is in the window", /is_heard = !closes && \((is_heard \|\| is_marker)\)/, "is_heard = $1"],
    ["what is still on its way", /packet\.source == source/, "source != SMI_NO_RANK"],
  ])("a change of source drops %s", async (_, mechanism, without) => {
    const built = await scriptedCluster([...ports], lineCabling(6));
    await built.check(interrupted);
    sabotage(built, mechanism, without);
    expect((await built.attempt(interrupted)).wrong).not.toEqual([]);
  });

  test("the sender goes back to the first element that was not taken", async () => {
    const built = await scriptedCluster([...ports], lineCabling(6));
    sabotage(built, /closes \? order\.head : /, "");
    expect((await built.attempt(interrupted)).wrong).toHaveLength(1);
  });
});

describe("a sender runs ahead by the degree", () => {
  test("in every collective, while rank 0 has not begun", async () => {
    const LATE = 10_000;
    // Rank 1 sends in each. In the last two, it has a share for both ranks.
    const cases = [
      ["broadcast", 1, 1400, "take0"],
      ["scatter", 1, 1400, "take0"],
      ["reduce", 0, 1400, "take0"],
      ["gather", 0, 1400, "take0"],
      ["allreduce", 0, 1400, "give0"],
      ["allgather", 0, 1400, "give0"],
      ["reduce_scatter", 0, 700, "give0"],
      ["alltoall", 0, 700, "give0"],
    ] as const;
    const ports = cases.map(([operation]) => ({ operation, type: "int", degree: 1400 }));
    const { check } = await scriptedCluster(ports, lineCabling(2), { maxRanks: 2 });
    for (const [port, [, root, count, sender]] of cases.entries()) {
      const { profile } = await check([{ port, count, root, delay: (rank) => (rank === 0 ? LATE : 0) }]);
      expect(profile.kernels.find(({ rank, name }) => rank === 1 && name === sender)!.end).toBeLessThan(LATE);
    }
  });

  test("both sides push that much before either pops, in one message or in thousands", async () => {
    const built = await cluster(
      `#include <smi.h>
      #define DEGREE 3000
      __kernel void app(__global int *out, int count, SMI_Comm comm) {
          const int other = 1 - SMI_Comm_rank(comm);
          for (int start = 0; start < DEGREE; start += count) {
              SMI_Channel c = SMI_Open_send_channel_ad(count, SMI_INT, other, 0, comm, DEGREE);
              for (int i = start + other; i < start + other + count; i++) SMI_Push(&c, &i);
          }
          for (int start = 0; start < DEGREE; start += count) {
              SMI_Channel c = SMI_Open_receive_channel(count, SMI_INT, other, 0, comm);
              for (int i = 0, x; i < count; i++) SMI_Pop(&c, &x), out[start + i] = x;
          }
      }`,
      lineCabling(2),
    );
    const run = (count: number) => built.run({ buffers: ["out=3000"], args: [`count=${count}`] });
    const expected = [0, 1].map((rank) => upTo(3000).map((i) => i + rank));
    for (const count of [3000, 1]) expect(outputs(await run(count))).toEqual(expected);
    sabotage(built, /unanswered == \d+/, "unanswered == 2900");
    expect((await run(3000)).status).toBe("deadlock");
  });
});

describe("successive collectives on a port never mix", () => {
  test("ranks that are rounds ahead wait for their grants", async () => {
    // Rank 2's child across the rows is first rank 4, which is late, and then rank 0, which is not.
    const steps = [0, 4].map((root) => ({
      port: 0,
      count: 5,
      root,
      delay: (rank) => (rank === 4 ? 2000 : 0),
    }));
    const built = await scriptedCluster([{ operation: "reduce", type: "int" }], ringCabling(6));
    await built.check(steps);
    sabotage(built, /is_covered = claims && is_invited/, "is_covered = claims");
    const { status, wrong } = await built.attempt(steps);
    expect(status).toBe("ok");
    expect(wrong).not.toEqual([]);
  });

  test("a reduction combines in the order of its tree, whatever the timing", async () => {
    const built = await cluster(
      `#include <smi.h>
      __kernel void app(__global float *out, int late, SMI_Comm comm) {
          const int rank = SMI_Comm_rank(comm);
          for (int i = 0; i < 3000 && rank == late; i++) {}
          SMI_RChannel c = SMI_Open_reduce_channel(50, SMI_FLOAT, SMI_ADD, 0, 0, comm);
          for (int i = 0; i < 50; i++) {
              float x = (rank * 37 + i * 11) % 101 * 1234567 + 1, sum = 0;
              SMI_Reduce(&c, &x, &sum);
              out[i] = sum;
          }
      }`,
      torusCabling(2, 4),
    );
    const add = (a: number, b: number) => Math.fround(a + b);
    const terms = upTo(50).map((i) =>
      upTo(8).map((rank) => Math.fround(((rank * 37 + i * 11) % 101) * 1234567 + 1)),
    );
    // Rows of two: rank 0 has 6 and 2 below it, 6 has 7, 2 has 3 and 4, 3 has 1, and 4 has 5.
    const byTree = terms.map(([a, b, c, d, e, f, g, h]) =>
      add(a, add(add(g, h), add(c, add(add(d, b), add(e, f))))),
    );
    expect(byTree).not.toEqual(terms.map((row) => row.reduce(add)));
    for (const late of upTo(8)) {
      expect(
        outputs(await built.run({ buffers: ["out=50"], args: [`late=${late}`], seed: late }))[0],
      ).toEqual(byTree);
    }
  });
});

test("opening a channel does nothing on the network", async () => {
  const built = await cluster(
    `#include <smi.h>
    __kernel void app(__global int *out, int used, SMI_Comm comm) {
        const int rank = SMI_Comm_rank(comm);
        SMI_Channel to = SMI_Open_send_channel(1, SMI_INT, rank + 1, 0, comm);
        SMI_Channel from = SMI_Open_receive_channel(1, SMI_INT, rank - 1, 0, comm);
        int x = 10 + rank;
        if (used && rank + 1 < SMI_Comm_size(comm)) SMI_Push(&to, &x);
        if (used && rank > 0) SMI_Pop(&from, &x);
        for (int i = 0; i < 1000; i++) {}
        *out = x;
    }`,
    lineCabling(3),
  );
  const run = (used: number) => built.run({ buffers: ["out=1"], args: [`used=${used}`] });
  const packets = async () => (await run(0)).profile.cables.reduce((sum, cable) => sum + cable.packets, 0);
  expect(outputs(await run(1))).toEqual([[10], [10], [11]]);
  expect(await packets()).toBe(0);
  sabotage(
    built,
    /SMI_Open_receive_channel_0\(.*\{/,
    "$& write_channel_intel(smi_pop0_demands, (smi_demand){0, source, 0});",
  );
  expect(await packets()).toBeGreaterThan(0);
});

test("a partly filled packet leaves by itself, so collectives can run in lockstep", async () => {
  const built = await cluster(
    `#include <smi.h>
    __kernel void app(__global int *out, SMI_Comm comm) {
        SMI_BChannel down = SMI_Open_bcast_channel(5, SMI_INT, 0, 0, comm);
        SMI_RChannel up = SMI_Open_reduce_channel(5, SMI_INT, SMI_ADD, 1, 0, comm);
        int x = 1;
        for (int i = 0; i < 5; i++) {
            SMI_Bcast(&down, &x);
            SMI_Reduce(&up, &x, &x);
        }
        *out = x;
    }`,
    ringCabling(3),
  );
  expect(outputs(await built.run({ buffers: ["out=1"] }))).toEqual([[243], [81], [81]]);
  sabotage(built, /idle_cycles == SMI_IDLE_CYCLES - 1/g, "false");
  expect((await built.run({ buffers: ["out=1"] })).status).toBe("deadlock");
});
