// What the stand-in for aoc warns of: its command line, and the sources as `smi run` reads them.
import { parse } from "node:path";
import { isAocName } from "../deploy/aoc.js";
import { type Diagnostic, warning } from "../diagnostics/diagnostic.js";
import { analyzeProgram } from "../extract/analyze.js";
import { type AocFlags, depthModelWarnings } from "../opencl/aoc-flags.js";
import { REAL_SDK_CURE } from "./answer.js";

/** Later versions of Intel's emulator read the depth model from here. */
const DEPTH_VARIABLE = "CL_CONFIG_CHANNEL_DEPTH_EMULATION_MODE";

export function commandWarnings({ diagnostics, given, files }: AocFlags): Diagnostic[] {
  const noReport = warning("ignored-flag", "smi's stand-in for aoc ignores -report", { cure: REAL_SDK_CURE });
  const cure = "rename it: use letters, digits and -_. only, and not kernel, Verilog or VHDL";
  const badNames = files
    .filter((file) => !isAocName(parse(file).name))
    .map((file) => warning("bad-name", `Intel's aoc forbids the name of ${file}`, { cure }));
  const model = process.env[DEPTH_VARIABLE];
  return [
    ...diagnostics,
    ...(model ? depthModelWarnings(`${DEPTH_VARIABLE}=${model}`, model) : []),
    ...(given.has("-report") ? [noReport] : []),
    ...badNames,
  ];
}

const asError = (found: Diagnostic): Diagnostic => ({
  ...found,
  severity: "error",
  notes: [...(found.notes ?? []), { message: "-Werror makes this warning an error" }],
});

/** Errors are left to clang. Units that share a header would each repeat its warnings. */
export function sourceWarnings(paths: readonly string[], flags: AocFlags): Diagnostic[] {
  if (flags.given.has("-w") || flags.given.has("-W")) return [];
  const all = paths.flatMap((path) => analyzeProgram([path], flags).diagnostics);
  const distinct = new Map(all.map((found) => [JSON.stringify(found), found]));
  const warnings = [...distinct.values()].filter(({ severity }) => severity === "warning");
  return flags.given.has("-Werror") ? warnings.map(asError) : warnings;
}
