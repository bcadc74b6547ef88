// The asynchronicity degrees that a deadlock's help names are put into the source, as a user would put them.
import { expect, test } from "vitest";
import type { Scheduling } from "../../../src/emulator/runner/job.js";
import { program, project } from "../support.js";
import { launcherFor } from "./scenarios.js";

const RANKS = 3;
const everyRank = (count: number) => Array<number>(RANKS).fill(count);

/** A scenario, its arguments, and how many right values each rank must get. */
const CASES: [string, string, number[]][] = [
  ["halo", "n=5000", everyRank(10_000)],
  ["short_messages", "n=3000 rounds=2", everyRank(9000)],
  ["two_operands", "n=6000 rounds=6", [0, 36_000, 36_000]],
  ["replies", "n=9000", [18_000, 0, 0]],
  ["polling", "n=5000", everyRank(5000)],
  ["broadcast", "n=3000 rounds=4", everyRank(12_000)],
  ["reduce", "n=12000", [12_000, 0, 0]],
  ["scatter", "n=3000", everyRank(3000)],
  ["gather", "n=3000", [9000, 0, 0]],
  ["allreduce", "n=20000", everyRank(20_000)],
  ["allgather", "n=5000", everyRank(15_000)],
  ["reduce_scatter", "n=6000", everyRank(6000)],
  ["alltoall", "n=3000", everyRank(9000)],
];

const launch = launcherFor("far-ahead", "rounds=1");

const degreesIn = (cure: string) =>
  [...cure.matchAll(/port (\d+) with (\w+)_ad and an asynchronicity degree of (\d+)/g)].map(
    ([, port, opener, degree]) => ({ port, opener, degree: Number(degree) }),
  );

function withDegrees(source: string, cures: string[]) {
  return cures.flatMap(degreesIn).reduce((text, { port, opener, degree }) => {
    const opening = new RegExp(`${opener}(\\(.*, ${port}, (?:0, )?comm)\\)`, "g");
    expect(text).toMatch(opening);
    return text.replace(opening, `${opener}_ad$1, ${degree})`);
  }, source);
}

async function farAhead() {
  const { run } = await project(program("far-ahead"), RANKS);
  const cureFor = async (scenario: string, args: string, scheduling: Scheduling = {}) => {
    const { status, deadlock } = await run(launch(scenario, args), scheduling);
    expect(status, scenario).toBe("deadlock");
    return deadlock!.cure;
  };
  return { run, cureFor };
}

test("each degree that is named lets its run finish", async () => {
  const { cureFor } = await farAhead();
  const cures: string[] = [];
  for (const [scenario, args] of CASES) cures.push(await cureFor(scenario, args));
  expect(cures.map((cure) => degreesIn(cure).length)).toEqual(CASES.map(() => 1));
  const { finish } = await project(withDegrees(program("far-ahead"), cures), RANKS);
  for (const [scenario, args, right] of CASES) {
    const { ranks } = await finish(launch(scenario, args));
    expect([scenario, ranks.map(({ buffers }) => buffers.out[0])]).toEqual([scenario, right]);
  }
});

test("the degree is neither too small nor wasteful, and the same on any threads", async () => {
  const { cureFor } = await farAhead();
  // It covers the message after the one that is blocked, but not all that a sender will ever push.
  expect(degreesIn(await cureFor("halo", "n=5000"))[0].degree).toBe(10_000);
  const [{ port, degree }] = degreesIn(await cureFor("two_operands", "n=6000 rounds=1000"));
  expect(port).toBe("2");
  expect(degree).toBeLessThanOrEqual(2 * 12_000);
  expect(await cureFor("halo", "n=5000 rounds=2")).toContain("(more, if it goes on to send further ahead)");

  const cure = await cureFor("replies", "n=9000");
  for (const scheduling of [{ eagerThreads: 3 }, { reverseOrder: true }])
    expect(await cureFor("replies", "n=9000", scheduling)).toBe(cure);
});

test("no degree is named above the largest, or for more openings than a collective keeps", async () => {
  const { cureFor } = await farAhead();
  expect(await cureFor("allreduce", "n=1100000")).toBe(
    "pop while pushing, in the same loop or in another kernel; no asynchronicity degree lets port 11 run more than 1,048,576 elements ahead",
  );
  expect(await cureFor("broadcast", "n=1 rounds=9000")).toMatch(
    /^make these calls in the same order .* lets port 7 run more than 512 openings ahead$/,
  );
});

test("what kernels print, store or do wrong while the degree is sought stays unseen", async () => {
  const { run } = await farAhead();
  const printing = await run(launch("polling", "n=5000"));
  expect([printing.printed, printing.ranks[0].buffers.out]).toEqual([[], [0]]);

  const faulting = await run({ ...launch("overrun", "n=9000"), buffers: ["out=4000"] });
  expect([faulting.status, faulting.faults]).toEqual(["deadlock", undefined]);
  const stored = [...faulting.ranks[0].buffers.out].filter((value) => value === 1);
  expect(stored).toHaveLength(faulting.deadlock!.waiting[0].call!.done + 1);
  expect(faulting.deadlock!.cure).toMatch(/degree of \d+ \(more, if/);
});
