// The transport's budgets for area and logic depth (docs/internals/transport.md), as tools/logic-cost estimates them.
// SMI_EVERY_TYPE holds every size of element to the depth, at both numbers of ranks.
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { codegen } from "../../src/codegen/codegen.js";
import { DEVICE_FILE } from "../../src/program/layout.js";
import { measureLogic } from "../../tools/logic-cost/index.js";
import { inRepository, workspace } from "../support/workspace.js";
import { everyOperation, type Settings } from "./support/every-operation.js";

const DEEPEST = 8;
const flags = ["-I", inRepository("runtime/include")];

async function measureExample(name: string, maxRanks: number) {
  const { programs } = codegen(inRepository(`examples/${name}/topology.json`), {
    outputDirectory: workspace(),
    maxRanks,
  });
  const { kernels, totals } = await measureLogic(join(dirname(programs[0].kernelPath), DEVICE_FILE), {
    flags,
  });
  expect([programs[0].kernels, programs[0].memoryBlocks]).toEqual([kernels.length, totals.m20k]);
  return totals;
}

test.each([
  ["ring", 21_000, 26],
  ["stencil", 40_000, 204],
  ["collectives", 30_000, 158],
])(
  "the transport of the %s takes at most %d LUTs and %d blocks, and little more logic at 255 ranks",
  async (name, luts, blocks) => {
    const [small, large] = [await measureExample(name, 32), await measureExample(name, 255)];
    expect(small.luts).toBeLessThanOrEqual(luts);
    expect(small.m20k).toBeLessThanOrEqual(blocks);
    expect(large.luts).toBeLessThanOrEqual(1.2 * small.luts);
  },
);

const ELEMENTS = [
  ["char", "max"],
  ["half", "min"],
  ["int", "prod"],
  ["long", "prod"],
  ["uint4", "add"],
  ["float8", "add"],
  ["ulong8", "min"],
];

const EVERY_SETTING: Settings[] = ELEMENTS.flatMap(([element, reduction]) => [
  { element, reduction, ranks: 32 },
  { element, reduction, ranks: 255 },
  { element, reduction, ranks: 32, everyForm: true, rendezvous: false },
  { element, reduction, ranks: 255, everyForm: true },
]);

const SOME_SETTINGS: Settings[] = [
  { element: "char", reduction: "max", ranks: 255, everyForm: true },
  { element: "double", reduction: "add", ranks: 32 },
];

test.each(process.env.SMI_EVERY_TYPE ? EVERY_SETTING : SOME_SETTINGS)(
  "no loop of the transport, or of a caller, feeds back through more than 8 LUTs: %j",
  async (settings) => {
    const { path, users } = everyOperation(settings);
    const thoroughAbove = process.env.SMI_EVERY_TYPE ? 0 : DEEPEST;
    const { kernels, violations } = await measureLogic(path, { flags, thoroughAbove });
    expect(violations).toEqual([]);
    expect(kernels.filter(({ name }) => name.startsWith("user_"))).toHaveLength(users);
    const tooDeep = kernels.filter(({ recurrence }) => recurrence > DEEPEST);
    expect(tooDeep.map(({ name, recurrence, through }) => `${name}: ${recurrence} (${through})`)).toEqual([]);
  },
  1_800_000,
);

// The thorough mapping is usually the shallower one, but not always, and the budget is set for it.
test("nor in the ring's transport, mapped thoroughly", async () => {
  const { programs } = codegen(inRepository("examples/ring/topology.json"), { outputDirectory: workspace() });
  const { totals } = await measureLogic(programs[0].kernelPath, { flags, thorough: true });
  expect(totals.recurrence).toBeLessThanOrEqual(DEEPEST);
});
