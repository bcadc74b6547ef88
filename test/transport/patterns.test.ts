// Common uses of push and pop must finish wherever a release did, and about as fast as the better release.
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { PATTERNS } from "../../bench/transport/workloads.mjs";
import { torusCabling } from "../../src/topology/shapes.js";
import { inRepository } from "../support/workspace.js";
import { cluster } from "./support/cluster.js";

const SOURCE = `#define TYPE int
#define SMI_TYPE SMI_INT
#define LAST_LANE
${readFileSync(inRepository("bench/transport/patterns.cl"), "utf8")}`;

/** Elements in a message, and rounds. */
const SIZES = [
  [1, 40],
  [12, 40],
  [100, 5],
  [1500, 1],
];

/** For each size, the fewer modelled cycles of commits 7c6766d and fbce84d on 8 ranks, or null if both deadlock. */
const RELEASED = {
  DEAL: [2558, 6874, 4592, 11000],
  COLLECT: [2800, 25062, 23261, 14457],
  MASTER_AND_WORKERS: [40924, 44880, 26903, 25106],
  TWO_OPERANDS: [2631, 12994, 7961, 21496],
  STREAMED_REPLIES: [40884, 44400, 26898, 25106],
  SLOW_WORKERS: [2587, 15599, 16232, 54500],
  ALL_TO_ALL: [20967, 29031, null, null],
  TREE: [2778, 21541, 9305, 9837],
  HALO: [13744, 16544, 7272, null],
  SHIFT: [10245, 11436, 2387, null],
  BURSTS: [16484, 198626, 43465, 67367],
  HEADER_AND_BODY: [5097, 25547, 23639, 14667],
  SLOW_COLLECTOR: [2904, 26193, 29141, 35233],
  BUTTERFLY: [27405, 29320, 9585, null],
  TEE: [785, 6958, 3691, 6278],
  LEAN_ON_WINDOW: [31020, 31900, 7561, 6269],
};

const RELEASED_ON_32 = [
  ["DEAL", 1, 40, 5190],
  ["COLLECT", 1, 40, 8359],
  ["MASTER_AND_WORKERS", 1, 40, 83629],
  ["TWO_OPERANDS", 1, 40, 5418],
  ["TWO_OPERANDS", 1500, 1, 93524],
  ["STREAMED_REPLIES", 1500, 1, 125481],
  ["SLOW_WORKERS", 1500, 1, 90526],
] as const;

function patternsOn(rows: number, columns: number) {
  return async (name: string, n: number, rounds: number) => {
    const built = await cluster(SOURCE, torusCabling(rows, columns));
    const args = [`pattern=${PATTERNS.indexOf(name)}`, `n=${n}`, `rounds=${rounds}`];
    const { status, explanation, diagnostics, cycles, ranks } = await built.run({
      buffers: ["wrong=1"],
      args,
    });
    expect(status, explanation).toBe("ok");
    expect(diagnostics).toEqual([]);
    expect(ranks.flatMap(({ buffers }) => buffers.wrong).filter(Boolean)).toEqual([]);
    return cycles;
  };
}

const near = (released: number) => 1.25 * released + 400;

describe("on 8 ranks", () => {
  const cyclesOf = patternsOn(2, 4);

  test.each(Object.entries(RELEASED))("%s", async (name, released) => {
    for (const [i, [n, rounds]] of SIZES.entries()) {
      // A change of destination takes three cycles, and took two.
      const most = name === "TEE" ? 1.5 * released[i]! + 400 : near(released[i]!);
      if (released[i]) expect(await cyclesOf(name, n, rounds), `of ${n}`).toBeLessThanOrEqual(most);
    }
  });

  test("a sender that has been answered may be a window further ahead than its degree", async () => {
    await cyclesOf("LEAN_ON_WINDOW", 2560, 2);
  });
});

describe("on 32 ranks", () => {
  const cyclesOf = patternsOn(4, 8);

  test.each(RELEASED_ON_32)("%s of %d", async (name, n, rounds, released) => {
    expect(await cyclesOf(name, n, rounds)).toBeLessThanOrEqual(near(released));
  });
});
