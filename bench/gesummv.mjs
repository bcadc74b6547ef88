// Modelled cycles of examples/gesummv, on one FPGA and on two.
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { inRepository, printTable, scratchDirectory, SMI } from "./measure.mjs";

const TILE = 128;
const scratch = scratchDirectory();
export const example = (file) => inRepository(`examples/gesummv/${file}`);
const smi = (...args) =>
  JSON.parse(execFileSync(process.execPath, [SMI, ...args, "--json"], { cwd: scratch, maxBuffer: 1 << 30 }));

/** The cycles do not depend on the values, so the matrices are zeros. */
function modelledCycles(moduleFile, topology, n, wide, more) {
  const modules = { ...JSON.parse(readFileSync(example(moduleFile), "utf8")), "wide channels": wide };
  writeFileSync(join(scratch, "modules.json"), JSON.stringify(modules));
  const { programs } = smi("blas", "modules.json", "-o", "modules");
  const args = {
    ...{ N: n, M: n, lda: n, pad_size: TILE, row_streamed: 1, alpha: 1, beta: 1 },
    ...(programs.length > 1 && { repetitions: 1, source: 1, destination: 0 }),
    "read_x_for_A.repetitions": Math.ceil(n / TILE),
    "read_x_for_B.repetitions": Math.ceil(n / TILE),
  };
  const flags = Object.entries(args).map(([name, value]) => `--arg=${name}=${value}`);
  const files = programs.map(({ path }) => path);
  return smi(
    "run",
    example(topology),
    ...files,
    ...flags,
    ...more,
    `--buffer=data=${n * n}`,
    `--buffer=out=${n}`,
  ).cycles;
}

export function cyclesOnOneAndTwo(n, wide, more = []) {
  return [
    modelledCycles("one-fpga.json", "topology-one.json", n, wide, more),
    modelledCycles("two-fpgas.json", "topology-two.json", n, wide, more),
  ];
}

export function printUnderMemoryLimits(limits) {
  console.log("The wide GESUMMV of 2048. Target: a speed-up of 1.9 at 64 bytes a cycle.\n");
  printTable(
    ["Memory, bytes a cycle", "One FPGA, modelled cycles", "Two FPGAs", "Speed-up"],
    limits.map((limit) => {
      const [one, two] = cyclesOnOneAndTwo(2048, true, [`--memory-bandwidth=${limit}`]);
      return [limit, one.toLocaleString("en"), two.toLocaleString("en"), (one / two).toFixed(2)];
    }),
  );
}
