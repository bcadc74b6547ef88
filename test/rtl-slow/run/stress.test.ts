// The transport's stress test on the circuit. A program takes long to build, so each gets many draws.
// SMI_STRESS_PROGRAMS and SMI_STRESS_DRAWS set how many: `npm run test:stress:rtl` makes 42 draws on each of 12.
import { expect, test } from "vitest";
import { upTo } from "../../../src/topology/shapes.js";
import { drawCabling, drawPort, drawSteps } from "../../transport/support/draws.js";
import { seededRandom } from "../../transport/support/random.js";
import { OPERATION_NAMES, type PortSpec } from "../../transport/support/script-program.js";
import { scriptedCluster } from "../../transport/support/script.js";
import { expectCloseCycles } from "./support.js";

// What each program's ports must have. The rest is drawn.
const PROGRAMS: Partial<PortSpec>[][] = [
  [
    { operation: "stream", groups: true, anySource: true, polls: true },
    { operation: "reduce_scatter", type: "double", op: "prod" },
  ],
  [{ operation: "allreduce", type: "float", op: "add", groups: true }, { operation: "alltoall" }],
  [{ operation: "broadcast", groups: true }, { operation: "barrier" }],
  [
    { operation: "reduce", type: "half", op: "add" },
    { operation: "scatter", groups: true },
  ],
  [{ operation: "gather", groups: true }, { operation: "allgather" }],
  [
    { operation: "stream", type: "char", degree: 1 },
    { operation: "stream", type: "float8" },
  ],
  [
    { operation: "allreduce", type: "double", op: "max" },
    { operation: "barrier", groups: true },
  ],
  [{ operation: "reduce", type: "long", op: "prod", groups: true }, { operation: "gather" }],
  [
    { operation: "alltoall", groups: true },
    { operation: "stream", anySource: true },
  ],
  [{ operation: "reduce_scatter", type: "short", op: "min", groups: true }, { operation: "broadcast" }],
  [{ operation: "allgather", groups: true }, { operation: "scatter" }],
  [
    { operation: "allreduce", type: "float4", op: "prod" },
    { operation: "reduce", type: "uint", op: "bxor" },
  ],
];
const PROGRAM_COUNT = Number(process.env.SMI_STRESS_PROGRAMS ?? 2);
const DRAWS = Number(process.env.SMI_STRESS_DRAWS ?? 5);

test("the programs have every operation", () => {
  expect(new Set(PROGRAMS.flat().map(({ operation }) => operation))).toEqual(new Set(OPERATION_NAMES));
});

const cases = upTo(PROGRAM_COUNT).flatMap((program) => upTo(DRAWS).map((draw) => [program, draw]));

test.each(cases)("program %i, draw %i", async (program, draw) => {
  const forProgram = seededRandom(2_000_000 + program);
  const ports = PROGRAMS[program % PROGRAMS.length].map((port) => ({
    ...drawPort(forProgram, port.operation),
    ...port,
  }));
  const random = seededRandom(1000 * program + draw);
  const cabling = drawCabling(random, [4, 4, 6, 12]);
  const { check } = await scriptedCluster(ports, cabling);
  const steps = drawSteps(ports, cabling.ranks, random);
  const options = { kernelLatency: random.pick([1, 1, 1, 12]), seed: draw % 2 === 0 ? undefined : draw };
  const [circuit, model] = [await check(steps, { ...options, rtl: true }), await check(steps, options)];
  expect(circuit.ranks.map(({ buffers }) => buffers.out)).toEqual(
    model.ranks.map(({ buffers }) => buffers.out),
  );
  // Stalls and the kernel latency reach only the user's kernels of a circuit.
  if (options.seed === undefined && options.kernelLatency === 1)
    expectCloseCycles(circuit.cycles, model.cycles, steps.length);
});
