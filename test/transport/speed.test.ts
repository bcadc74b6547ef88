// Modelled cycles are deterministic, so the benchmark's runs can be held to their targets here.
import { expect, test } from "vitest";
import { ELEMENTS, workloadsIn } from "../../bench/transport/workloads.mjs";
import { workspace } from "../support/workspace.js";

const workloads = (kernelLatency = 1) => workloadsIn(workspace(), kernelLatency);
const [SMALL, LARGE] = ["torus 2x4", "torus 4x8"];

/** What one more message costs, once the first has been granted. */
const eachOf = (cyclesFor: (messages: number) => number) => (cyclesFor(300) - cyclesFor(100)) / 200;

test.each([
  [{ type: "int" }, 1, 1.03],
  [{ type: "int" }, 12, 1.06],
  [{ type: "double", degree: 2048 }, 1, 1.03],
  [{ type: "float8" }, 1, 2.35],
])(
  "a stream of %j with a kernel latency of %d takes at most %d cycles an element",
  (options, latency, most) => {
    expect(workloads(latency).stream(options) / ELEMENTS).toBeLessThanOrEqual(most);
  },
);

test("where a cable takes a packet every cycle, a stream of float8 takes at most 1.3 cycles an element", () => {
  expect(workloads().withPacketInterval(1).stream({ type: "float8" }) / ELEMENTS).toBeLessThanOrEqual(1.3);
});

test("a ping-pong takes at most 184 cycles one way", () => {
  expect(workloads().oneWay(SMALL)).toBeLessThanOrEqual(184);
});

test.each([1, 8, 23, 150])("successive messages of %d ints over five cables cost at most 1.25 n + 6", (n) => {
  const { stream } = workloads();
  expect(eachOf((messages) => stream({ n, messages, shape: "line 8", to: 5 }))).toBeLessThanOrEqual(
    1.25 * n + 6,
  );
});

test.each(["broadcast", "reduce"])("each successive %s with one root costs at most 1.5 n + 20", (name) => {
  for (const n of [1, 11, 100])
    expect(workloads().collective(name, SMALL, { n, messages: 200 }) / 200).toBeLessThanOrEqual(1.5 * n + 20);
});

test("four ports on the four cables of a pair reach 3.8 times one", () => {
  const [one, four] = [1, 4].map((ports) => workloads().stream({ type: "float8", shape: "pair", ports }));
  expect((4 * one) / four).toBeGreaterThanOrEqual(3.8);
});

test.each([
  ["broadcast", "int", SMALL, 1, 1.1],
  ["broadcast", "int", LARGE, 1, 1.2],
  ["reduce", "int", SMALL, 1, 1.1],
  ["reduce", "int", LARGE, 1, 1.2],
  ["gather", "int", SMALL, 8, 1.03],
  ["allreduce", "int", SMALL, 1, 1.1],
  ["broadcast", "float8", SMALL, 1, 2.6],
  ["reduce", "float8", SMALL, 1, 2.6],
  ["allreduce", "float8", SMALL, 1, 2.6],
  ["allreduce", "float8", LARGE, 1, 3.2],
])(
  "%s of %s on a %s, of %d shares, takes at most %d cycles an element",
  (name, type, shape, shares, most) => {
    expect(workloads().collective(name, shape, { type }) / (shares * ELEMENTS)).toBeLessThanOrEqual(most);
  },
);

test.each([4, 8])("broadcasts in all rows of %d at once take at most 1.2 cycles an element", (row) => {
  expect(workloads().collective("broadcast", LARGE, { row }) / ELEMENTS).toBeLessThanOrEqual(1.2);
});

test.each([
  [SMALL, 1100],
  [LARGE, 2600],
])("allreduces of one int on a %s, each awaiting the last, take at most %d cycles", (shape, most) => {
  expect(workloads().collective("lockstep", shape, { n: 1, messages: 20 }) / 20).toBeLessThanOrEqual(most);
});

test.each([
  [SMALL, 3],
  [LARGE, 6],
])("a one-element gather or all-to-all on a %s waits for no round trip", (shape, farthest) => {
  for (const name of ["gather", "alltoall"])
    expect(workloads().collective(name, shape, { n: 1 })).toBeLessThan(2 * farthest * 163);
});
