// What the benchmarks share: timing whole processes, and printing tables.
import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const inRepository = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));
export const SMI = inRepository("dist/smi.cjs");

export const median = (values) => values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];

/** A folder that is removed when the benchmark ends. */
export function scratchDirectory() {
  const directory = mkdtempSync(join(tmpdir(), "smi-bench-"));
  process.on("exit", () => rmSync(directory, { recursive: true, force: true }));
  return directory;
}

/** The JSON of `smi run` for a topology in examples/. */
export function runExample(topology, { args, buffers, cwd, more = [] }) {
  const flags = (flag, values) => Object.entries(values).flatMap((entry) => [flag, entry.join("=")]);
  const command = [SMI, "run", inRepository(`examples/${topology}`), "--json", ...more];
  command.push(...flags("--arg", args), ...flags("--buffer", buffers));
  return JSON.parse(execFileSync(process.execPath, command, { cwd, maxBuffer: 1 << 28, stdio: "pipe" }));
}

/** Wall seconds of one Node process. The environment is empty unless given, as under `env -i`. */
export function timeNode(args, env = {}) {
  const start = performance.now();
  const { status, stderr } = spawnSync(process.execPath, args, { env, stdio: ["ignore", "ignore", "pipe"] });
  if (status !== 0) throw new Error(`node ${args.join(" ")} failed:\n${stderr}`);
  return (performance.now() - start) / 1000;
}

/** Times `smi ARGS` in turn with `node -e 0`, so that a noisy machine slows both alike. */
export function timeAgainstStartUp(args, pairs = 15) {
  const samples = Array.from({ length: pairs }, () => [timeNode([SMI, ...args]), timeNode(["-e", "0"])]);
  const seconds = median(samples.map(([command]) => command));
  return { seconds, ratio: seconds / median(samples.map(([, startUp]) => startUp)) };
}

/** Peak resident megabytes of `smi ARGS` or its largest child, from GNU time. */
export function peakMegabytes(args, env = {}) {
  const { stderr } = spawnSync("/usr/bin/time", ["-f", "%M", process.execPath, SMI, ...args], {
    env,
    stdio: ["ignore", "ignore", "pipe"],
    encoding: "utf8",
  });
  return Number(stderr.trim().split("\n").at(-1)) / 1024;
}

/** Prints a Markdown table, ready for the manual. */
export function printTable(headings, rows) {
  const widths = headings.map((_, i) => Math.max(...[headings, ...rows].map((row) => `${row[i]}`.length)));
  const line = (cells) => `| ${cells.map((cell, i) => `${cell}`.padEnd(widths[i])).join(" | ")} |`;
  console.log([headings, widths.map((width) => "-".repeat(width)), ...rows].map(line).join("\n"), "\n");
}
