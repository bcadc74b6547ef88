// Separate processes compare their SMI calls, and say what `smi run` says.
import { randomUUID } from "node:crypto";
import { beforeAll, expect, onTestFinished, test } from "vitest";
import { lineCabling } from "../../src/topology/shapes.js";
import {
  buildCluster,
  fixtureFolder,
  printedEnvironment,
  run,
  start,
  STRICT,
  succeeded,
  topologyText,
} from "./support.js";

const folder = fixtureFolder();
let env: NodeJS.ProcessEnv;

beforeAll(() => {
  buildCluster(folder, "line", topologyText(lineCabling(4), "meetings"));
  succeeded(run(folder, ["cc", ...STRICT, "-Iline", "meetings_host.c", "-lOpenCL", "-o", "host"]));
  env = printedEnvironment();
});

/** Takes the steps of each rank. Rank 0 compares the calls, so the notes of rank 3 cross three cables. */
async function job(...steps: string[]) {
  const jobEnv = { ...env, SMI_JOB: randomUUID() };
  const host = (rank: number) => ["./host", `${rank}`, "4", "line", ...(steps[rank].match(/\S+/g) ?? [])];
  const ends = await Promise.all(steps.map((_, rank) => start(folder, host(rank), jobEnv).ended));
  return {
    status: Math.max(...ends.map(({ status }) => status!)),
    results: ends.map(({ stdout }) => (stdout.match(/\S+/g) ?? []).map(Number)),
    said: ends.map(({ stderr }) => stderr).join(""),
  };
}

const triangle = (n: number) => (n * (n - 1)) / 2;

test("ranks that agree hear nothing, whatever the order in which their notes arrive", async () => {
  const together = "groups:0:1:50 sum:3:2:3";
  expect(
    await job(
      `push:1:1:3000 ${together} push:7:1:70 push:2:0:2 pop:2:0:2`,
      `pop:1:-1:6000 ${together} ${"pop:7:3:7 pop:7:0:7 ".repeat(10)}`,
      together,
      `push:1:1:3000 ${together} push:7:1:70`,
    ),
  ).toMatchObject({
    status: 0,
    said: "",
    results: [
      [0, 50 * (1 + 2) + 50 * (1 + 2 + 3 + 4), 0, 0, 0, 1],
      expect.arrayContaining([2 * triangle(3000), triangle(70) - triangle(63)]),
      [50 * (3 + 4), 3 * (0 + 1 + 2 + 3)],
      [0, 0, 0, 0],
    ],
  });
});

test.for([
  ["count", "sum:3:2:3", "sum:2:2:2", /reduce on port 0 has a count of [23], but rank \d has [23]\n/],
  ["root", "sum:2:3:2", "sum:2:2:2", /reduce on port 0 has a root of [23], but rank \d has [23]\n/],
  [
    "order of groups",
    "groups:1:0:1",
    "groups:0:0:1",
    /reduce on port 1 has the group \{.*\}, but rank \d has the group/,
  ],
] as const)(
  "another %s on one rank is a fault, before the root's host has a result",
  async ([, odd, usual, text]) => {
    const { status, results, said } = await job(usual, usual, usual, odd);
    expect(said).toMatch(text);
    expect(said).toMatch(
      /^smi: error: meetings.cl:\d+: rank \d, kernel \w+: .*\nmeetings.cl:\d+: note: rank \d calls/m,
    );
    expect([status, results[2]]).toEqual([3, []]);
  },
);

test("a fault is found however late it comes, even if its host then exits with a failure", async () => {
  const before = "sum:1:0:1 ".repeat(30);
  const steps = [...Array(3).fill(`${before} sum:1:0:1`), `${before} sum:2:0:2 exit:1`];
  expect((await job(...steps)).said).toMatch(/has a count of [12], but rank \d has [12]/);
});

test("SMI_CROSS_CHECKS=0 turns the comparison off", async () => {
  env.SMI_CROSS_CHECKS = "0";
  onTestFinished(() => void delete env.SMI_CROSS_CHECKS);
  expect(await job("", "", "pop:12:3:12", "push:3:2:12")).toMatchObject({ status: 0, said: "" });
});

test("a pop that leaves a message for another source is a fault", async () => {
  const { status, said } = await job("", "push:1:2:1", "pop:2:3:2 pop:1:1:1", "push:9:2:9");
  expect(said).toContain(
    "pop on port 2 from rank 1 begins while the last source's message is only partly taken",
  );
  expect(status).toBe(3);
});

test.for([
  [
    ["", "", "pop:12:3:12", "push:3:2:12"],
    "rank 2, kernel pop: pop on port 2 from rank 3 has a count of 12, but its sender has 3",
  ],
  [
    ["", "pop:5:3:5", "", "push:5:1:10"],
    "rank 3, kernel push: push on port 2 to rank 1 sent 10 elements, of which 5 were never popped",
  ],
  [
    ["", "", "pop:5:3:3", "push:5:2:3"],
    "rank 2, kernel pop: pop on port 2 ends after 3 of its message's 5 calls",
  ],
  [
    ["", "", "pop:5:3:3 pop:5:3:5", "push:5:2:3 push:5:2:5"],
    "pop on port 2 is opened again after 3 of its message's 5 calls",
  ],
  [
    ["", "", "", "sum:1:0:1"],
    "rank 3, kernel sum: reduce on port 0 with root 0 leaves data unread: rank 0 never joined it",
  ],
] as const)("%j draws one warning", async ([steps, text]) => {
  const { status, said } = await job(...steps);
  expect(said.match(/^smi: .*/gm)).toEqual([expect.stringContaining(text)]);
  expect(status).toBe(0);
});
