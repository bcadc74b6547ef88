// Runs Yosys and nextpnr. Both are pinned builds for WebAssembly, so any machine gets the same figures.
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { pythonEnvironment } from "../../../scripts/python-environment.mjs";

const REQUIREMENTS = fileURLToPath(new URL("requirements.txt", import.meta.url));

/** Runs a tool in a folder of its own that holds the files, and gives the text of `result` from there. */
export function runOn(files, tool, args, result) {
  const program = join(pythonEnvironment("Yosys and nextpnr", [REQUIREMENTS]), `yowasp-${tool}`);
  const cwd = mkdtempSync(join(tmpdir(), "smi-synthesis-"));
  try {
    for (const { name, text } of files) writeFileSync(join(cwd, name), text);
    const { status, stdout, stderr } = spawnSync(program, args, {
      cwd,
      encoding: "utf8",
      maxBuffer: 1 << 28,
    });
    if (status !== 0) throw new Error(`${tool} failed:\n${`${stdout}${stderr}`.slice(-2000)}`);
    return readFileSync(join(cwd, result), "utf8");
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}

/** Reads the Verilog files, runs the commands, and gives the text that they write to `result.json`. */
export function yosys(files, commands) {
  const read = `read_verilog -sv ${files.map(({ name }) => name).join(" ")}`;
  return runOn(files, "yosys", ["-q", "-p", [read, ...commands].join("; ")], "result.json");
}
