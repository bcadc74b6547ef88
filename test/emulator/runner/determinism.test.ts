import { expect, onTestFinished, test, vi } from "vitest";
import { program, project } from "../support.js";

const RANKS = 6;
const traffic = (n: number) => ({ kernels: ["send", "receive"], args: [`n=${n}`], buffers: ["out=1"] });
const totalFor = (n: number) => (RANKS * n * (n - 1)) / 2 + (n * RANKS * (RANKS - 1)) / 2;

function stubEnvironment(name: string, value: string) {
  vi.stubEnv(name, value);
  onTestFinished(() => void vi.unstubAllEnvs());
}

test.each([{}, { seed: 1 }, { seed: 2, kernelLatency: 12 }, { seed: 3, kernelLatency: 4, cableLatency: 7 }])(
  "neither parking, windows nor the order of kernels change a run (%o)",
  async (options: { seed?: number }) => {
    const { finish } = await project(program("traffic"), RANKS);
    const observed = [];
    for (const scheduling of [{}, { shortcuts: false }, { reverseOrder: true }]) {
      const { cycles, out, profile } = await finish({ ...traffic(700), ...options }, scheduling);
      const { kernels, fifos, cables } = profile;
      observed.push({ cycles, out, kernels, fifos, cables });
    }
    expect(observed[0].out).toEqual([totalFor(700)]);
    expect(observed[0].cables.some(({ fullCycles }) => fullCycles > 0) || "seed" in options).toBe(true);
    expect(observed[1]).toEqual(observed[0]);
    expect(observed[2]).toEqual(observed[0]);
  },
);

const THREADS = [2, 3, RANKS + 1].map((eagerThreads) => ({ eagerThreads }));

const CHATTER = `#include <smi.h>
  kernel void chat(int n, int wrong, global int *out, SMI_Comm comm) {
    const int rank = SMI_Comm_rank(comm), size = SMI_Comm_size(comm);
    for (int round = 0; round < n; round++) {
      SMI_BChannel news = SMI_Open_bcast_channel(2, SMI_INT, 0, wrong == 1 && round == 3 ? rank % 2 : round % size, comm);
      int value = 100 * rank + round;
      for (int i = 0; i < 2; i++) SMI_Bcast(&news, &value);
      SMI_Channel to = SMI_Open_send_channel(wrong == 2 ? 2 : 1, SMI_INT, (rank + 1) % size, 1, comm);
      if (wrong != 3 || round != rank) SMI_Push(&to, &value);
      SMI_Channel from = SMI_Open_receive_channel(1, SMI_INT, (rank + size - 1) % size, 1, comm);
      SMI_Pop(&from, &value);
      printf("%d in round %d\\n", value, round);
      out[wrong == 4 && round == 2 ? rank % 2 : 0] += value;
    }
  }`;

test.each([{}, { seed: 3, kernelLatency: 4, cableLatency: 7 }, { until: ["0:receive"] }])(
  "any number of threads gives the same buffers, cycles and profile (%o)",
  async (options) => {
    const { finish } = await project(program("traffic"), RANKS);
    const given = { ...traffic(700), ...options, timelines: true };
    const alone = await finish({ ...given, threads: 1 });
    expect(alone.out).toEqual([totalFor(700)]);
    for (const scheduling of THREADS) expect(await finish(given, scheduling)).toEqual(alone);
  },
);

test("any number of threads prints the same lines, and gives the same faults, warnings and deadlocks", async () => {
  const { run } = await project(CHATTER, RANKS);
  const endings = [];
  for (const wrong of [0, 1, 2, 3, 4]) {
    const given = { args: ["n=5", `wrong=${wrong}`], buffers: ["out=1"] };
    const alone = await run({ ...given, threads: 1 });
    for (const scheduling of THREADS) expect(await run(given, scheduling)).toEqual(alone);
    endings.push([alone.status, (alone.faults ?? alone.diagnostics)[0]?.code]);
    if (wrong === 0) expect(alone.printed).toHaveLength(5 * RANKS);
  }
  expect(endings).toEqual([
    ["ok", undefined],
    ["fault", "root-mismatch"],
    ["ok", "count-mismatch"],
    ["deadlock", undefined],
    ["fault", "buffer-overrun"],
  ]);
});

test("a seed adds stalls, the same each time", async () => {
  const { finish } = await project(program("traffic"), RANKS);
  const cycles = [];
  for (const seed of [undefined, 0, 5, 5]) cycles.push((await finish({ ...traffic(100), seed })).cycles);
  expect(cycles[3]).toBe(cycles[2]);
  expect(new Set(cycles).size).toBe(3);
  expect(Math.min(...cycles)).toBe(cycles[0]);
});

test("exploring finds the first seed that loses a race, and none in a program that has no race", async () => {
  const { finish } = await project(program("traffic"), RANKS);
  const race = { kernels: ["hare", "tortoise", "judge"], buffers: ["winner=1"] };
  const { exploration, seed, ranks } = await finish({ ...race, explore: 20 });
  const loser = ranks.findIndex(({ buffers }) => buffers.winner[0] === 2);
  expect(exploration).toEqual({ tried: seed, seed, difference: `winner[0] on rank ${loser} is 2, not 1` });
  expect((await finish({ ...race, seed })).ranks).toEqual(ranks);
  expect((await finish({ ...traffic(20), explore: 4 })).exploration).toEqual({ tried: 4 });
});

test("a long run starts again on optimised code, and prints each line once", async () => {
  // The typedef makes a program that no earlier test run has left in the cache.
  const source = `typedef int unique_${Date.now()};
    kernel void k(long n, volatile global long *out) { printf("start\\n"); for (long i = 0; i < n; i++) *out += i; }`;
  const { finish } = await project(source);
  const lines: unknown[] = [];
  const { out, cycles } = await finish({
    args: ["n=20000000"],
    buffers: ["out=1"],
    onPrint: (line) => lines.push(line),
  });
  expect({ out, cycles, lines }).toEqual({
    out: [199999990000000n],
    cycles: 20_000_000,
    lines: [{ rank: 0, text: "start" }],
  });
});

test("the portable context switch gives the same run, and still parks and catches crashes", async () => {
  const { finish } = await project(program("traffic"), RANKS);
  const { cycles } = await finish(traffic(300));
  stubEnvironment("SMI_PORTABLE_CONTEXTS", "1");
  stubEnvironment("SMI_WERROR", "1");
  expect(await finish(traffic(300), { eagerThreads: 3 })).toMatchObject({ cycles, out: [totalFor(300)] });

  const { run } = await project(program("timing"));
  const polling = { args: ["n=5000", "lane=0"], buffers: ["out=1"] };
  expect((await run({ ...polling, kernels: ["late", "count_privately"] })).ranks[0].buffers.out).toEqual([
    5001,
  ]);
  expect((await run({ kernels: ["take_turns"] })).status).toBe("deadlock");
  expect((await run({ kernels: ["fill"], buffers: ["out=1"] })).faults).toMatchObject([
    { code: "buffer-overrun" },
  ]);
});
