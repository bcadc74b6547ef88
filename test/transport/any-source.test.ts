// Receiving from anyone, and the calls that do not block.
import { expect, test } from "vitest";
import { lineCabling, ringCabling, torusCabling, upTo } from "../../src/topology/shapes.js";
import { cluster, outputs, sabotage } from "./support/cluster.js";
import { scriptedCluster } from "./support/script.js";

const PORT = { operation: "stream", type: "double", anySource: true, groups: true, polls: true } as const;

test.each([[[]], [["give", "take"]]])(
  "whole messages come from anyone, after others by name, polling %j",
  async (polls) => {
    const { check } = await scriptedCluster([PORT], torusCabling(2, 4));
    for (const count of [1, 3000]) {
      await check([
        ...[3, 5, 3].map((root) => ({ port: 0, count: 9, root, to: 0, polls })),
        { port: 0, count, to: 0, senders: [3, 5, 7, 3, 0, 1, 3], polls },
      ]);
    }
  },
);

test("a sender outside the group is left for later", async () => {
  const { check } = await scriptedCluster([PORT], lineCabling(6));
  const [even, odd] = [0, 1].map((first) => ({ first, stride: 2, size: 3 }));
  await check([
    { port: 0, count: 5, to: 0, senders: [2, 1, 2], group: even, delay: (rank) => (rank > 0 ? 3000 : 0) },
    { port: 0, count: 5, to: 0, senders: [1], group: { first: 0, stride: 1, size: 2 } },
    { port: 0, count: 5, to: 2, senders: [0, 1], group: odd },
  ]);
});

test("a message is heard of although a whole degree waits for an absent receiver", async () => {
  const { check } = await scriptedCluster([PORT], lineCabling(3));
  const LATE = 30_000;
  const { profile } = await check([
    { port: 0, count: 512 + 16, root: 0, to: 2, delay: (rank) => (rank === 2 ? LATE : 0) },
    { port: 0, count: 900, to: 1, senders: [0] },
  ]);
  expect(profile.kernels.find(({ rank, name }) => rank === 1 && name === "take0")!.end).toBeLessThan(LATE);
});

test("a caller that asks for the next message early, as a pipelined loop does, gets another sender's", async () => {
  const built = await cluster(
    `#include <smi.h>
    __kernel void app(__global int *out, SMI_Comm comm) {
        int x = SMI_Comm_rank(comm);
        SMI_Channel to = SMI_Open_send_channel(1, SMI_INT, 0, 0, comm);
        for (int i = 0; i < (x == 2 ? 3000 : 0); i++) {}
        if (x > 0) SMI_Push(&to, &x);
        for (int i = 0; i < 2 && SMI_Comm_rank(comm) == 0; i++) {
            SMI_Channel from = SMI_Open_receive_channel(1, SMI_INT, SMI_ANY_SOURCE, 0, comm);
            SMI_Pop(&from, &x), out[i] = x;
        }
    }`,
    lineCabling(3),
  );
  // Each pop makes the next one's demand too, and a surplus demand only waits.
  sabotage(built, /write_channel_intel\(smi_pop0_(demands|questions), \w+\);/g, "$& $&");
  expect(outputs(await built.run({ buffers: ["out=2"] }))[0]).toEqual([1, 2]);
  sabotage(built, /has_question && is_asked/, "has_question && (is_asked || true)");
  expect((await built.run({ buffers: ["out=2"] })).status).toBe("deadlock");
});

test("ranks above 127 are heard", async () => {
  const { check } = await scriptedCluster([PORT], torusCabling(15, 17));
  await check([{ port: 0, count: 2, to: 130, senders: [254, 0, 128, 31, 32, 254] }]);
});

test("senders that never pause are served in turn", async () => {
  const { run } = await cluster(
    `#include <smi.h>
    __kernel void app(__global int *out, SMI_Comm comm) {
        const int rank = SMI_Comm_rank(comm);
        for (int i = 0; i < 2000 && rank == 0; i++) {}
        for (int i = 0, x = rank; i < (rank == 0 ? 5 * 25 : 25); i++) {
            SMI_Channel to = SMI_Open_send_channel(1, SMI_INT, 0, 0, comm);
            SMI_Channel from = SMI_Open_receive_channel(1, SMI_INT, SMI_ANY_SOURCE, 0, comm);
            if (rank > 0) SMI_Push(&to, &x);
            else SMI_Pop(&from, &x), out[i] = x == SMI_Source(&from) ? x : -1;
        }
    }`,
    ringCabling(6),
  );
  const [order] = outputs(await run({ buffers: ["out=125"] }));
  expect(order).toEqual(upTo(125).map((i) => 1 + (i % 5)));
});

test("a poll may open its channel anew each time, and a full port declines a push", async () => {
  const { run } = await cluster(
    `#include <smi.h>
    __kernel void app(__global int *out, SMI_Comm comm) {
        const int rank = SMI_Comm_rank(comm);
        if (rank > 0) {
            for (int sent = 0; sent < 200;) {
                SMI_Channel c = SMI_Open_send_channel_ad(1, SMI_INT, 0, 0, comm, 20);
                const int x = 1000 * rank + sent;
                if (SMI_Push_nb(&c, &x)) sent++;
                else if (!*out) *out = sent;
            }
        }
        for (int i = 0; i < 3000 && rank == 0; i++) {}
        for (int got = 0, x; got < 400 && rank == 0;) {
            SMI_Channel c = SMI_Open_receive_channel(1, SMI_INT, 1 + got / 50 % 2, 0, comm);
            if (SMI_Pop_nb(&c, &x)) out[got++] = x;
        }
    }`,
    lineCabling(3),
  );
  const [got, ...senders] = outputs(await run({ buffers: ["out=400"] }));
  expect(got).toEqual(
    upTo(400).map((i) => 1000 * (1 + (Math.floor(i / 50) % 2)) + 50 * Math.floor(i / 100) + (i % 50)),
  );
  for (const [firstDeclined] of senders) expect(firstDeclined).toBeLessThan(30);
});

test("with 31 senders waiting, a message of one element takes at most 16 cycles", async () => {
  const { run } = await cluster(
    `#include <smi.h>
    __kernel void app(__global int *out, int each, int polls, SMI_Comm comm) {
        int x = SMI_Comm_rank(comm);
        for (int i = 0; i < each && SMI_Comm_rank(comm) > 0; i++) {
            SMI_Channel to = SMI_Open_send_channel(1, SMI_INT, 0, 0, comm);
            SMI_Push(&to, &x);
        }
        for (int got = 0; got < 31 * each && SMI_Comm_rank(comm) == 0;) {
            SMI_Channel from = SMI_Open_receive_channel(1, SMI_INT, SMI_ANY_SOURCE, 0, comm);
            if (!polls) SMI_Pop(&from, &x);
            if (!polls || SMI_Pop_nb(&from, &x)) got++, *out += x == SMI_Source(&from) ? x : 0;
        }
    }`,
    torusCabling(4, 8),
  );
  for (const polls of [0, 1]) {
    const result = await run({ buffers: ["out=1"], args: ["each=40", `polls=${polls}`] });
    expect(outputs(result)[0]).toEqual([40 * 31 * 16]);
    expect(result.cycles / (31 * 40)).toBeLessThanOrEqual(16);
  }
});

test("a poll of any source finds every message that has arrived, and otherwise commits the port to nothing", async () => {
  const { run } = await cluster(
    `#include <smi.h>
    __kernel void app(__global int *out, int n, SMI_Comm comm) {
        const int rank = SMI_Comm_rank(comm), size = SMI_Comm_size(comm);
        SMI_BarrierChannel barrier = SMI_Open_barrier_channel(1, comm);
        int x = rank;
        for (int i = 0; i < rank; i++) {
            SMI_Channel to = SMI_Open_send_channel(1, SMI_INT, 0, 0, comm);
            SMI_Push(&to, &x);
        }
        SMI_Barrier(&barrier);
        while (true) {
            SMI_Channel anyone = SMI_Open_receive_channel(1, SMI_INT, SMI_ANY_SOURCE, 0, comm);
            if (!SMI_Pop_nb(&anyone, &x)) break;
            out[0] += x;
        }
        SMI_Barrier(&barrier);
        SMI_Channel to = SMI_Open_send_channel(n, SMI_INT, (rank + 1) % size, 0, comm);
        SMI_Channel from = SMI_Open_receive_channel(n, SMI_INT, (rank + size - 1) % size, 0, comm);
        for (int i = 0; i < n; i++) SMI_Push(&to, &rank);
        for (int i = 0; i < n; i++) SMI_Pop(&from, &x), out[1] += x;
    }`,
    ringCabling(4),
  );
  // A poll counts as having begun, so a sender may be a window further ahead than its degree.
  for (const n of [1, 2500]) {
    const result = await run({ buffers: ["out=2"], args: [`n=${n}`] });
    expect(result.diagnostics).toEqual([]);
    expect(outputs(result)).toEqual([
      [1 + 4 + 9, 3 * n],
      [0, 0],
      [0, n],
      [0, 2 * n],
    ]);
  }
});
