import { expect, test } from "vitest";
import { randomNumbers, runExample, upTo } from "../../examples/support.js";
import { expectCloseCycles } from "./support.js";

const random = randomNumbers(7);
const values = (ranks: number, count: number) => upTo(ranks).map(() => upTo(count).map(() => random() - 0.5));

// `messages` counts those that lie one after another on the longest path through the run.
test.each([
  { topology: "ring/topology.json", args: {}, buffers: { out: 1 }, messages: 8 },
  { topology: "collectives/topology.json", args: {}, buffers: { scaled: 16, total: 1 }, messages: 4 },
  {
    topology: "stencil/topology.json",
    args: { rows: 8, columns: 16, across: 2, max_sweeps: 6, tolerance: 0 },
    buffers: { tile: values(8, 128), sweeps: 1, residual: 1 },
    messages: 6 * 5,
  },
  {
    topology: "summa/topology-4.json",
    args: { rows: 5, columns: 19, inner: 12, across: 2 },
    buffers: { a: values(4, 5 * 6), b: values(4, 6 * 19), c: 5 * 19 },
    messages: 2 * 12,
  },
  {
    topology: "farm/topology.json",
    args: { count: 12 },
    buffers: { numbers: [upTo(12).map((i) => 1000 * 3 ** i)], divisors: 12, done_by: 12 },
    messages: 2 * 12,
  },
])("$topology gives the same buffers as a circuit", ({ topology, messages, ...job }) => {
  const [circuit, model] = [["--rtl"], []].map((flags) => runExample(topology, { ...job, flags }));
  expect(circuit.ranks).toEqual(model.ranks);
  expectCloseCycles(circuit.cycles, model.cycles, messages);
});
