// The figures mean something only if the circuits do what the kernels do.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { randomNumbers, upTo } from "../examples/support.js";
import { inRepository, workspace } from "../support/workspace.js";
import { runBothWays } from "./support/both-ways.js";

const PROGRAM = readFileSync(inRepository("test/logic-cost/programs/language.cl"), "utf8");

test("circuits compute what compiled kernels do", async () => {
  const edges = [
    [0, 0],
    [1, 0],
    [0xffffffff, 0xffffffff],
    [0x80, 0],
    [0x80008000, 0x80000000],
    [0x7fffff7f, 0],
  ];
  const random = randomNumbers(13);
  const cases = [
    ...edges.flatMap((a) => edges.map((b) => [...a, ...b])),
    ...upTo(40).map(() =>
      upTo(4).map(() => Math.floor(random() * 2 ** 16) * 2 ** 16 + Math.floor(random() * 2 ** 16)),
    ),
  ];
  const inputs = join(workspace({ "in.json": JSON.stringify(cases.flat()) }), "in.json");
  const kernels = ["of_char", "of_ushort", "of_int", "of_ulong", "vectors", "memories", "branches", "client"];
  const { emulated, simulated } = await runBothWays(PROGRAM, {
    args: [`n=${cases.length}`],
    buffers: [`in=${inputs}`, ...kernels.map((kernel) => `${kernel}.out=${32 * cases.length}`)],
  });
  for (const buffer of kernels.map((kernel) => `${kernel}.out`)) {
    expect(new Set(emulated[buffer]).size, buffer).toBeGreaterThan(10);
    expect(simulated[buffer], buffer).toEqual([...emulated[buffer]]);
  }
});
