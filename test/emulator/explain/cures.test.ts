// Provokes each kind of deadlock, does as its help says, and sees the run finish. Degrees have a file of their own.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import type { RunOptions } from "../../../src/emulator/generate-and-emulate.js";
import { routes } from "../../../src/routing/routes.js";
import { program, project } from "../support.js";
import { launcherFor } from "./scenarios.js";

/** What a message of so many elements adds to `out`. */
const sum = (count: number) => (count * (count - 1)) / 2;
const TEN = sum(10);

const launch = launcherFor("cures", "n=0 cure=0");

/** Generates a program once, for runs that must deadlock and runs that must finish. */
async function generate(name: string, ranks: number, options: RunOptions = {}) {
  const generated = await project(program(name), ranks, {}, options);
  const deadlockOf = async (given: RunOptions) => {
    const { status, deadlock } = await generated.run(given);
    expect(status, given.args?.join()).toBe("deadlock");
    return deadlock!;
  };
  return {
    ...generated,
    deadlockOf,
    cureFor: async (given: RunOptions) => (await deadlockOf(given)).cure,
    received: async (given: RunOptions) =>
      (await generated.finish(given)).ranks.map(({ buffers }) => buffers.out?.[0]),
  };
}

const STREAM = "sender receiver";

/** The help, the kernels, their arguments, the argument that follows the help, and what each rank then gets. */
const CHANGES: [string, string, string, string, number[]][] = [
  ["pushes every element", STREAM, "sends=7 source=0 receives=10 for_ever=0", "sends=10", [0, TEN, 0]],
  [
    "pops every element",
    STREAM,
    "sends=9000 source=0 receives=10 for_ever=0",
    "receives=9000",
    [0, sum(9000), 0],
  ],
  ["correct the source", STREAM, "sends=10 source=5 receives=10 for_ever=0", "source=0", [0, TEN, 0]],
  ["as many messages are sent", "from_anyone", "cure=0", "cure=1", [2 * TEN, 0, 0]],
  ["write SMI_ANY_SOURCE", "hidden_any_source", `n=${-0x40000000} cure=0`, "cure=1", [0, TEN, 0]],
  ["check the peer and the port", "wrong_port", "cure=0", "cure=1", [0, TEN, 0]],
  ["push before it pops", "pop_first", "cure=0", "cure=1", [TEN, TEN, 0]],
  ["or pop while pushing", "push_first", "cure=0", "cure=1", [sum(5000), sum(5000), 0]],
  ["or pop from port 0 sooner", "late_pop", "cure=0", "cure=1", [0, sum(5000) + TEN, 0]],
  [
    "push before it pops; no asynchronicity degree helps",
    "push_then_pop_first",
    "cure=0",
    "cure=1",
    [TEN, sum(5000) + TEN, 0],
  ],
  ["must make every call of a collective", "skipping", "cure=0", "cure=1", [3 * TEN, 3 * TEN, 3 * TEN]],
  ["the same group on every member", "other_group", "cure=0", "cure=1", [3 * TEN, 3 * TEN, 3 * TEN]],
  ["in the same order on every rank", "crossed", "cure=0", "cure=1", [3 * TEN, 4 * TEN, 3 * TEN]],
  ["open the channel with SMI_Comm_group", "pair", "cure=0", "cure=1", [0, 0, TEN]],
  ["write as many values as are read", "writer reader", "writes=7 reads=10", "writes=10", [TEN, TEN, TEN]],
  ["read as many values as are written", "writer reader", "writes=10 reads=7", "reads=10", [TEN, TEN, TEN]],
  ["write before it reads", "echo caller", "cure=0", "cure=1", [TEN, TEN, TEN]],
];

test("cures in the kernels", async () => {
  const { cureFor, received } = await generate("cures", 3);
  for (const [advice, kernels, args, change, outs] of CHANGES) {
    expect.soft(await cureFor(launch(kernels, args))).toContain(advice);
    const changed = args.replace(new RegExp(`\\b${change.split("=")[0]}=\\S+`), change);
    expect.soft(await received(launch(kernels, changed)), advice).toEqual(outs);
  }
});

test("cures that change the hardware", async () => {
  const flawed = await generate("cures", 3, { defines: ["FLAWED"], p2pRendezvous: false });
  const cured = await generate("cures", 3);
  for (const [advice, options, outs] of [
    [
      "deeper, or read and write the channels in the same order",
      launch("fork join", "cure=0"),
      [TEN, TEN, TEN],
    ],
    ["give the channel both a writer and a reader", launch("lonely"), [TEN, TEN, TEN]],
    ["--p2p-rendezvous on", launch("clog", "n=5000"), [0, 0, sum(5000) + TEN]],
  ] as const) {
    expect.soft(await flawed.cureFor(options)).toContain(advice);
    expect.soft(await cured.received(options), advice).toEqual(outs);
  }
  expect(await flawed.received(launch("fork join", "cure=1"))).toEqual([TEN, TEN, TEN]);
  // Without credits, no message overtakes another.
  expect(await flawed.cureFor(launch("overtaking", "n=9000"))).toContain(
    "in the order that they are pushed; no asynchronicity degree helps",
  );
  expect(await flawed.received(launch("overtaking", "n=9000 cure=1"))).toEqual([0, sum(9000) + TEN, 1]);
});

test("cures on the command line", async () => {
  const { directory, deadlockOf, cureFor, received } = await generate("cures", 3);
  const [, missing] = /^add --kernel (\w+)$/.exec(
    await cureFor(launch("receiver", "source=0 receives=10 for_ever=0")),
  )!;
  const stream = launch(`receiver ${missing}`, "sends=10 source=0 receives=10 for_ever=0");
  expect(await received(stream)).toEqual([0, TEN, 0]);

  for (const [options, outs] of [
    [launch(STREAM, "sends=10 source=0 receives=10 for_ever=1"), [TEN, TEN, 0]],
    [
      { ...launch("spinner writer reader", "writes=10 reads=10"), buffers: ["out=1", "flag=1"] },
      [TEN, TEN, TEN],
    ],
  ] as const) {
    const { cure, waiting } = await deadlockOf(options);
    expect(cure).toContain("is meant to run for ever, name the others with --until");
    const until = options.kernels!.filter((kernel) => kernel !== waiting[0].kernel);
    expect(await received({ ...options, until })).toEqual(outs);
  }

  // Rank 0 sends rank 1's packets to a channel that has no cable.
  const outputDirectory = join(directory, "smi-build");
  for (const channel of [0, 1, 2, 3]) {
    const table = Uint8Array.of(1, channel === 3 ? 0 : 4, 0);
    writeFileSync(join(outputDirectory, `smi-routes/cks-rank0-channel${channel}`), table);
  }
  const [, strategy] = /--strategy (\w+)/.exec(await cureFor(stream))!;
  await routes(join(directory, "topology.json"), { outputDirectory, strategy });
  expect(await received(stream)).toEqual([0, TEN, 0]);
});

test("a message that waits behind another, although its sender has returned", async () => {
  const { deadlockOf, cureFor, received } = await generate("cures", 3);
  const { waiting } = await deadlockOf(launch("overtaking", "n=5000 cure=0"));
  const fitting = waiting[0].call!.done - 2;
  const cure = await cureFor(launch("overtaking", `n=${fitting} cure=0`));
  expect(cure).toMatch(/^open port 0 .*; or pop the messages of port 0 in the order that they are pushed$/);
  expect(Number(/degree of (\d+)/.exec(cure)![1])).toBeGreaterThanOrEqual(fitting + 2);
  expect(await received(launch("overtaking", `n=${fitting} cure=1`))).toEqual([0, sum(fitting) + TEN, 1]);
});

test("an io channel must be named as a cable's end", async () => {
  const { cureFor, received } = await generate("cable", 2);
  expect(await cureFor({ kernels: ["listen"] })).toContain('"kernel_output_chN" to "kernel_input_chN"');
  expect(await received(launch("0:send 1:receive", "sends=10 receives=10 wait=0"))).toEqual([undefined, TEN]);
});

test("the warning of unread data says when a poll came too early", async () => {
  const { finish } = await generate("cures", 3);
  const { warnings } = await finish(launch("early_poll", "cure=0"));
  expect(warnings).toContain("push on port 2 to rank 0 sent 10 elements, of which 10 were never popped");
  expect(warnings).toMatch(/note: rank 0 last polled here, before they could be popped\n.*SMI_Pop_nb/);
  expect(warnings).toContain("tell the receiver how many messages to expect, and poll until it has them");
  const cured = await finish(launch("early_poll", "cure=1"));
  expect(cured.out).toEqual([TEN]);
  expect(cured.diagnostics.map(({ code }) => code)).not.toContain("unread-data");
});
