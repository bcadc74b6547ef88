// `smi run --range`: the cycle model, the order at channels, and faults.
import { describe, expect, test } from "vitest";
import { succeeded } from "../../deploy/support.js";
import { smi, workspace } from "../../support/workspace.js";
import { program, project, projectFiles } from "../support.js";

const open = (ranks = 1) => project(program("ranges"), ranks);

test("the command starts a range with no host", () => {
  const folder = workspace(
    projectFiles("kernel void k(global int *v) { v[get_global_id(0)] = get_local_id(0); }"),
  );
  const printed = succeeded(
    smi(folder, ["run", "topology.json", "--range", "6/3", "--buffer", "v=6", "--json"]),
  );
  expect(JSON.parse(printed)).toMatchObject({
    diagnostics: [],
    ranks: [{ buffers: { v: [0, 1, 2, 0, 1, 2] } }],
  });
});

test("a work-item enters each cycle, and each rank has its own range", async () => {
  const { finish } = await open(2);
  const options = { kernels: ["fill"], buffers: ["out=1000"], strictWarnings: true };
  const { ranks, profile } = await finish({ ...options, ranges: ["1:fill=30/3", "1000"] });
  expect(profile.kernels.map(({ end }) => end)).toEqual([1000, 30]);
  expect(ranks.map(({ buffers }) => [buffers.out[29], buffers.out[999]])).toEqual([
    [1, 1],
    [10, 0],
  ]);
});

test("barriers add no cycle, and ranks do not share __local memory", async () => {
  const { finish } = await open(2);
  const options = { kernels: ["rotate_left"], buffers: ["out=8"], args: ["n=301", "1:n=302"], ranges: ["8"] };
  const { ranks, profile } = await finish(options);
  expect(profile.kernels.map(({ end }) => end)).toEqual([8 * 301, 8 * 302]);
  expect(ranks.map(({ buffers }) => buffers.out)).toEqual([
    [1, 2, 3, 0, 5, 6, 7, 4],
    [2, 3, 0, 1, 6, 7, 4, 5],
  ]);
});

describe("work-items reach a channel", () => {
  test.each([
    ["by group, then by local id", "once=4x2/2x2", [0, 1, 10, 11, 2, 3, 12, 13]],
    ["by global id, if the local size is open", "once=3x2", [0, 1, 2, 10, 11, 12]],
    ["an iteration of a loop at a time", "rounds=4/2", [0, 1, 10, 11, 90, 91, 2, 3, 12, 13, 92, 93]],
    ["with the iterations that are unrolled together", "in_pairs=2", [0, 10, 1, 11, 20, 30, 21, 31]],
    ["in order after a barrier", "reversed=6/3", [2, 1, 0, 5, 4, 3]],
  ])("%s", async (_, range, expected) => {
    const { finish } = await open();
    const { length } = expected;
    const kernels = ["collect", range.split("=")[0]];
    const options = { kernels, ranges: [range], args: [`n=${length}`], buffers: [`out=${length}`] };
    expect((await finish(options)).out).toEqual(expected);
    expect((await finish({ ...options, seed: 3 })).out).toEqual(expected);
  });

  test("without waiting for each other between two calls", async () => {
    const { finish } = await open();
    const { out } = await finish({ kernels: ["two_channels", "add_up"], ranges: ["4"], buffers: ["out=4"] });
    expect(out).toEqual([0, 11, 22, 33]);
  });
});

test("work-items keep their variables, however unevenly they take turns", async () => {
  const { finish } = await open();
  const options = { kernels: ["uneven", "discard"], until: ["uneven"], ranges: ["8/4"], buffers: ["out=16"] };
  expect((await finish(options)).out).toEqual([0, 2, 2, 6, 4, 10, 6, 14, 2, 2, 8, 8, 14, 14, 20, 20]);
});

test("a group that changes only __local memory is not taken for stuck, unless it is", async () => {
  const { run } = await open();
  const options = { kernels: ["count_down"], ranges: ["2/2"], buffers: ["out=1"] };
  expect((await run({ ...options, args: ["n=20000", "step=1"] })).status).toBe("ok");
  expect((await run({ ...options, args: ["n=1", "step=0"], maxCycles: 100_000 })).status).toBe("deadlock");
});

test.each([
  ["first=0x7f", "second=0", /^app\.cl:68:42: .*work-item 4 waits here .* but work-item 7 returns instead/],
  ["first=0", "second=0xe", /^app\.cl:69:43: .*work-item 1 waits here .* but work-item 0 returns instead/],
  [
    "first=3",
    "second=0xc",
    /^app\.cl:68:42: .*work-item 0 .* waits elsewhere[^]*^app\.cl:69:43: note: work-item 2/m,
  ],
])("a barrier that only some reach is a fault at its line: %s %s", async (first, second, message) => {
  const { run } = await open();
  const { status, explanation } = await run({ kernels: ["diverge"], ranges: ["8/4"], args: [first, second] });
  expect([status, explanation]).toEqual(["fault", expect.stringMatching(message)]);
});

test("an overrun names its work-item", async () => {
  const { run } = await open();
  const { explanation } = await run({ kernels: ["fill"], ranges: ["8x2"], buffers: ["out=5"] });
  expect(explanation).toMatch(/^app\.cl:40:.*element 5 is past the end[^]*it happens in work-item \(5, 0\)/);
});

test.each([
  ["sends", "2", "kernel sends calls SMI, so it must be a single work-item: a port carries one message"],
  ["once", "8/3", "--range 8/3: the local size 3 does not divide 8"],
  ["once", "0", 'cannot read --range "0"'],
  ["once", "8x8/4", 'cannot read --range "8x8/4"'],
  ["once", "4294967296x4294967296", "cannot read --range"],
  ["once", "2097152/2097152", "has at most 1,048,576 work-items"],
  ["once", "onse=8", "no kernel onse is started"],
  ["once", "1:8", "names rank 1"],
  ["rotate_left", "8/2", "kernel rotate_left requires work-groups of 4"],
  ["rotate_left", "6", "the local size 4 does not divide 6"],
  ["sends collect", "8", "no kernel that is started asks for its work-item's id"],
])("--kernel %s --range %s is refused", async (kernels, range, message) => {
  const { refusal } = await open();
  expect(await refusal({ kernels: kernels.split(" "), ranges: [range] })).toContain(message);
});
