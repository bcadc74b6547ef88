import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, inject, test } from "vitest";
import { codegen } from "../../src/codegen/codegen.js";
import { routes } from "../../src/routing/routes.js";
import { lineCabling, topologyFile } from "../../src/topology/shapes.js";
import { formatTopology } from "../../src/topology/topology.js";
import { inRepository, smi, workspace } from "../support/workspace.js";
import { compile, RESTRAINT, runningEnvironment } from "./cluster.mjs";
import { INCLUDE_DIRECTORY } from "./platform.mjs";

const platform = inject("platform");

/** Examples whose kernels come from `smi blas`: each module file, and the topology that it is for. */
const BLAS_EXAMPLES = {
  gesummv: [
    ["one-fpga.json", "topology-one.json"],
    ["two-fpgas.json", "topology-two.json"],
  ],
};

/** The compiler mentions every `#pragma ivdep`, right or wrong. */
const warningsIn = (log: string) =>
  log.split("\n").filter((line) => /\bwarning\b/i.test(line) && !line.includes("'#pragma ivdep' is used"));

async function expectAccepted(topology: string) {
  const outputDirectory = workspace();
  const { programs } = codegen(topology, { outputDirectory });
  expect(programs.length).toBeGreaterThan(0);
  for (const { name } of programs) {
    const { log } = await compile(platform, outputDirectory, name);
    expect(warningsIn(log)).toEqual([]);
  }
}

const EXAMPLES = readdirSync(inRepository("examples")).filter((name) => {
  const files = readdirSync(inRepository(`examples/${name}`));
  return (
    name in BLAS_EXAMPLES || (files.includes("topology.json") && files.some((file) => file.endsWith(".cl")))
  );
});

test.each(EXAMPLES)("Intel's compiler accepts %s without a warning", async (name) => {
  const inExample = (file: string) => inRepository(`examples/${name}/${file}`);
  if (!BLAS_EXAMPLES[name]) return expectAccepted(inExample("topology.json"));
  for (const [modules, topology] of BLAS_EXAMPLES[name]) {
    const sources = workspace({ [topology]: readFileSync(inExample(topology)) });
    expect(smi(sources, ["blas", inExample(modules), "-o", "."]).status).toBe(0);
    await expectAccepted(join(sources, topology));
  }
});

test("it refuses a kernel with a mistake, so acceptance means something", async () => {
  const directory = workspace({
    "bad/bad.cl": "__kernel void bad(void) { write_channel_intel(nowhere, 1); }",
  });
  await expect(compile(platform, directory, "bad")).rejects.toThrow(/nowhere/);
});

test("the stencil's MPI host runs unchanged, on images built with SMI_EMULATION_RANK", async () => {
  const cwd = workspace({
    "pair.json": formatTopology(topologyFile(lineCabling(2), { program: "stencil" })),
  });
  const [topology, outputDirectory] = [join(cwd, "pair.json"), join(cwd, "smi-build")];
  codegen(topology, { files: [inRepository("examples/stencil/stencil.cl")], outputDirectory });
  await routes(topology, { outputDirectory });
  const [{ kernels }] = await Promise.all(
    [0, 1].map((rank) => compile(platform, outputDirectory, "stencil", rank)),
  );
  const includes = ["-I", outputDirectory, "-I", INCLUDE_DIRECTORY];
  const warnings = ["-Wall", "-Wextra", "-Werror"];
  execFileSync(
    "mpicxx",
    [inRepository("examples/stencil/host.cpp"), ...includes, ...warnings, "-lOpenCL", "-o", "host"],
    { cwd },
  );

  const settings = Object.entries(runningEnvironment(platform, kernels)).map((entry) => entry.join("="));
  const mpirun = "--allow-run-as-root --oversubscribe --bind-to none --mca btl self,vader -n 2".split(" ");
  const host = [...RESTRAINT, "env", ...settings, "./host", "20", "24", "3"];
  const printed = execFileSync("mpirun", [...mpirun, ...host], { cwd, encoding: "utf8" });

  expect(printed).toMatch(/^20 x 24 cells on 2 rank\(s\): 3 sweeps, residual 0\.\d+, agrees with the CPU$/m);
  expect(readdirSync(cwd)).toContain("emulated_channel_r0c1_r1c0");
});
