import { spawn, spawnSync } from "node:child_process";
import { cpSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, onTestFinished } from "vitest";
import { type Cabling, topologyFile } from "../../src/topology/shapes.js";
import { formatTopology } from "../../src/topology/topology.js";
import { inRepository, smi } from "../support/workspace.js";

export const STRICT = ["-Wall", "-Wextra", "-Werror", `-I${inRepository("runtime/include")}`];

export function topologyText(cabling: Cabling, program: string | string[] = "app") {
  return formatTopology(topologyFile(cabling, { program }));
}

/** A copy of the fixtures, shared by the tests of one file. */
export function fixtureFolder() {
  const folder = mkdtempSync(join(tmpdir(), "smi-test-"));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  cpSync(inRepository("test/deploy/fixtures"), folder, { recursive: true });
  return folder;
}

export function run(cwd: string, [program, ...args]: string[], env = process.env) {
  const { status, stdout, stderr } = spawnSync(program, args, {
    cwd,
    env,
    encoding: "utf8",
    timeout: 280_000,
  });
  return { status, stdout, stderr };
}

/** The output of something that must have succeeded. */
export function succeeded({ status, stdout, stderr }: ReturnType<typeof run>) {
  expect(status, stdout + stderr).toBe(0);
  return stdout;
}

/** Writes <name>.json and builds it into the folder <name>. */
export function buildCluster(folder: string, name: string, topology: string, ...flags: string[]) {
  writeFileSync(join(folder, `${name}.json`), topology);
  succeeded(smi(folder, ["build", `${name}.json`, "-o", name, ...flags]));
}

/** The environment of a shell that has evaluated `smi launch --print-env`. */
export function printedEnvironment(): NodeJS.ProcessEnv {
  const exports = succeeded(smi(tmpdir(), ["launch", "--print-env"]));
  const dump = `${exports} exec "$0" -p "JSON.stringify(process.env)"`;
  return JSON.parse(succeeded(run(tmpdir(), ["sh", "-c", dump, process.execPath])));
}

/** Starts a process that ends with the test. */
export function start(cwd: string, [program, ...args]: string[], env: NodeJS.ProcessEnv) {
  const child = spawn(program, args, { cwd, env });
  onTestFinished(() => void child.kill());
  const output = { stdout: "", stderr: "" };
  child.stdout.on("data", (text) => (output.stdout += text));
  child.stderr.on("data", (text) => (output.stderr += text));
  return {
    child,
    output,
    ended: new Promise<typeof output & { status: number | null }>((settle) =>
      child.on("close", (status) => settle({ status, ...output })),
    ),
    printed: (text: string) =>
      expect.poll(() => output.stdout + output.stderr, { timeout: 60_000 }).toContain(text),
  };
}

/** What scripted_host.c prints for n values from a rank. */
export function sumFrom(rank: number, n: number) {
  let sum = 0;
  for (let i = 0; i < n; i++) sum += ((i % 7) + 1) * (1000 * rank + i);
  return `sum ${sum}\n`;
}

export function compileScriptedHost(folder: string, cluster: string) {
  const flags = ["-std=c99", "-pedantic", ...STRICT, `-I${cluster}`];
  succeeded(run(folder, ["cc", ...flags, "scripted_host.c", "-lOpenCL", "-o", "scripted_host"]));
}
