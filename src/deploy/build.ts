// From a topology to what a host program loads.
import { join, parse, resolve } from "node:path";
import {
  type CodegenOptions,
  type CodegenResult,
  type GeneratedProgram,
  planCode,
} from "../codegen/codegen.js";
import { type Diagnostic, fail } from "../diagnostics/diagnostic.js";
import { throwIfRefused } from "../diagnostics/strict.js";
import { requireClang } from "../toolchain/compilers.js";
import { privateCopy } from "../emulator/compile/private-copy.js";
import { withFolderLock } from "../files/folder-lock.js";
import { quote, suggestChoice } from "../files/json-wording.js";
import { writeFiles } from "../files/write-files.js";
import { DEFAULT_OUTPUT_DIRECTORY } from "../program/layout.js";
import type { Strategy } from "../routing/search/choose-exits.js";
import { planProjectRoutes } from "../routing/routes.js";
import { HOSTFILE } from "../routing/tables/host-files.js";
import { type AocOptions, type AocRun, planAoc, runAoc } from "./aoc.js";
import { buildDriver } from "./driver.js";
import { compileEmulatorImages } from "./images.js";

export const BUILD_TARGETS = ["emulator", "report", "hardware", "sources"] as const;
export type BuildTarget = (typeof BUILD_TARGETS)[number];

export interface BuildOptions extends CodegenOptions, AocOptions {
  /** The default is `emulator`. */
  readonly target?: BuildTarget;
  readonly strategy?: Strategy;
  /** The programs to give to aoc. The default is all. */
  readonly programs?: readonly string[];
  /** Where to write a Make rule by which this file depends on every input, the images and the hostfile. */
  readonly depfile?: string;
}

export interface BuildResult {
  readonly hostPath: string;
  /** The emulator's images, by rank. */
  readonly images: readonly string[];
  readonly routesDirectory?: string;
  readonly aocRuns: readonly AocRun[];
  readonly diagnostics: readonly Diagnostic[];
}

function choosePrograms(
  { programs }: CodegenResult,
  { programs: wanted, files = [] }: BuildOptions,
): GeneratedProgram[] {
  const names = programs.map(({ name }) => name);
  // A topology's only program also goes by the name of its file.
  const aliases = programs.length === 1 ? files.map((file) => parse(file).name) : [];
  const unknown = wanted?.find((name) => !names.includes(name) && !aliases.includes(name));
  if (unknown !== undefined) {
    fail("missing-program", `the topology has no program ${quote(unknown)}`, {
      cure: suggestChoice(unknown, names),
    });
  }
  return programs.filter(({ name }) => !wanted || programs.length === 1 || wanted.includes(name));
}

/** Products are listed too, so that deleting one sets off the rule that makes it. */
function writeDepfile(path: string, inputs: readonly string[], products: readonly string[]): void {
  const files = [...inputs, ...products];
  const word = (file: string): string => resolve(file).replace(/[ #]/g, "\\$&").replaceAll("$", "$$$$");
  writeFiles([{ path, content: `${[`${word(path)}:`, ...files.map(word)].join(" \\\n  ")}\n` }], files);
}

/** Runs `codegen`, then makes the target. `emulator` and `sources` write the routes too. */
export async function build(topologyPath: string, options: BuildOptions = {}): Promise<BuildResult> {
  const { target = "emulator", outputDirectory = DEFAULT_OUTPUT_DIRECTORY, strategy } = options;
  if (!BUILD_TARGETS.includes(target)) {
    fail("bad-option", `unknown target ${quote(target)}`, { cure: suggestChoice(target, BUILD_TARGETS) });
  }
  const usesAoc = target === "report" || target === "hardware";
  if (!usesAoc && (options.dryRun || options.programs)) {
    fail(
      "bad-option",
      `--${options.dryRun ? "dry-run" : "program"} is about aoc, which the target ${target} does not run`,
      {
        cure: "add --target report or --target hardware",
      },
    );
  }
  if (target === "emulator") requireClang();
  const code = planCode(topologyPath, options);
  code.write();
  const { generated } = code;
  const { hostPath, diagnostics } = generated;
  const inputs = [...new Set([topologyPath, ...generated.inputs])];

  if (usesAoc) {
    if (options.depfile) writeDepfile(options.depfile, inputs, []);
    const aocRuns = choosePrograms(generated, options).map((program) =>
      planAoc(program, target, outputDirectory, options),
    );
    for (const run of aocRuns) if (!options.dryRun && !run.isUpToDate) await runAoc(run, options.signal);
    return { hostPath, images: [], aocRuns, diagnostics };
  }

  const routes = planProjectRoutes(generated, { outputDirectory, strategy });
  throwIfRefused(routes.report.diagnostics, options);
  const [emulator] =
    target === "emulator"
      ? await Promise.all([compileEmulatorImages(await privateCopy(code), outputDirectory), buildDriver()])
      : [];
  throwIfRefused(emulator?.diagnostics ?? [], options);
  // The code once more, so that the folder is all this build's even if another command has written there meanwhile.
  withFolderLock(outputDirectory, () => [code, routes, emulator].forEach((part) => part?.write()));
  const images = emulator?.paths ?? [];
  if (options.depfile)
    writeDepfile(options.depfile, inputs, [join(routes.report.directory, HOSTFILE), ...images]);
  return {
    hostPath,
    images,
    routesDirectory: routes.report.directory,
    aocRuns: [],
    diagnostics: [...routes.report.diagnostics, ...(emulator?.diagnostics ?? [])],
  };
}
