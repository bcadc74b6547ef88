// From a topology to what a host program loads.
import { join, parse } from "node:path";
import {
  type CodegenOptions,
  type CodegenResult,
  type GeneratedProgram,
  planCode,
  type PlannedCode,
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
import { aocFolder, type AocOptions, type AocRun, type AocTarget, planAoc } from "./aoc.js";
import { isFile, placeAocFlags } from "./aoc-paths.js";
import { type DepfileFormat, writeDepfile } from "./depfile.js";
import { buildDriver } from "./driver.js";
import { compileEmulatorImages } from "./images.js";
import { synthesize } from "./synthesize.js";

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
  /** Who reads that rule. The default is `make`; `cmake` also suits Ninja. */
  readonly depfileFormat?: DepfileFormat;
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

async function buildWithAoc(
  code: PlannedCode,
  target: AocTarget,
  inputs: readonly string[],
  options: BuildOptions,
): Promise<BuildResult> {
  const { outputDirectory = DEFAULT_OUTPUT_DIRECTORY, aocFlags = [], depfile } = options;
  const placed = placeAocFlags(aocFlags, aocFolder(outputDirectory, target));
  const diagnostics = [...code.generated.diagnostics, ...placed.diagnostics];
  throwIfRefused(diagnostics, options);
  if (depfile) writeDepfile(depfile, [...inputs, ...placed.files.filter(isFile)], options.depfileFormat);
  const aocRuns: AocRun[] = [];
  for (const program of choosePrograms(code.generated, options)) {
    const plan = planAoc(program, target, outputDirectory, placed, options);
    writeFiles(plan.entryFiles, inputs);
    const isUpToDate = await synthesize(plan, [...code.filesOf(program), ...plan.entryFiles], options);
    const { output, command, commandLine } = plan;
    aocRuns.push({ program: program.name, output, command, commandLine, isUpToDate });
  }
  return { hostPath: code.generated.hostPath, images: [], aocRuns, diagnostics };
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
  const inputs = [topologyPath, ...generated.inputs];
  if (usesAoc) return buildWithAoc(code, target, inputs, options);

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
  // Products are listed too, so that deleting one sets off the rule that makes it.
  const products = [join(routes.report.directory, HOSTFILE), ...images];
  if (options.depfile) writeDepfile(options.depfile, [...inputs, ...products], options.depfileFormat);
  return {
    hostPath: generated.hostPath,
    images,
    routesDirectory: routes.report.directory,
    aocRuns: [],
    diagnostics: [...routes.report.diagnostics, ...(emulator?.diagnostics ?? [])],
  };
}
