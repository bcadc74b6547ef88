import { type Command, Option } from "commander";
import { DEFAULT_AOC_FLAGS, DEFAULT_BOARD } from "../deploy/aoc.js";
import { build, BUILD_TARGETS, type BuildResult, type BuildTarget } from "../deploy/build.js";
import { DEPFILE_FORMATS, type DepfileFormat } from "../deploy/depfile.js";
import { STRATEGIES, type Strategy } from "../routing/search/choose-exits.js";
import {
  addExample,
  addOutputFlag,
  addSourceFlags,
  addStrictFlag,
  addTransportFlags,
  repeatable,
  type SourceFlags,
  sourceOptions,
  type TransportFlags,
  transportOptions,
} from "./flags.js";
import { abortOnSignals } from "./interrupt.js";
import { printDiagnostics } from "./output.js";

interface Flags extends SourceFlags, TransportFlags {
  output: string;
  target: BuildTarget;
  strategy: Strategy;
  program?: string[];
  board: string;
  aoc: string;
  aocFlag?: string[];
  defaultAocFlags: boolean;
  dryRun?: boolean;
  force?: boolean;
  depfile?: string;
  depfileFormat: DepfileFormat;
}

function summarize({ hostPath, images, routesDirectory, aocRuns }: BuildResult): string[] {
  const range = images.length > 1 ? `${images[0]} to ${images.at(-1)}` : images.at(0);
  return [
    `host code  ${hostPath}`,
    ...(routesDirectory ? [`routes     ${routesDirectory}`] : []),
    ...(range ? [`images     ${range}`] : []),
    ...aocRuns.map(({ output, isUpToDate }) => `${isUpToDate ? "up to date" : "compiled  "} ${output}`),
  ];
}

export function configure(command: Command): void {
  command
    .description("Generate code and build it, for a host program on the emulator or for FPGAs.")
    .argument("<topology>", "the topology file")
    .argument("[files...]", "OpenCL sources (default: <program>.cl beside the topology)")
    .addOption(
      new Option(
        "--target <target>",
        "images and routes; aoc's report; aoc's bitstream; or code and routes alone",
      )
        .choices(BUILD_TARGETS)
        .default("emulator"),
    );
  addOutputFlag(command);
  addSourceFlags(command);
  addStrictFlag(command);
  addTransportFlags(command);
  command
    .addOption(new Option("--strategy <name>", "how routes are chosen").choices(STRATEGIES).default("safe"))
    .option("--program <name>", "give aoc only this program", repeatable)
    .option("--board <name>", "the board that aoc compiles for", DEFAULT_BOARD)
    .option("--aoc <path>", "Intel's offline compiler", "aoc")
    .option(
      "--aoc-flag <flag>",
      "one more argument for aoc; emulation honours those that change the program's meaning",
      repeatable,
    )
    .option("--no-default-aoc-flags", `leave out ${DEFAULT_AOC_FLAGS.join(" and ")}`)
    .option("--dry-run", "generate the code and print aoc's command, without running it")
    .option("--force", "run aoc even if nothing has changed")
    .option(
      "--depfile <file>",
      "write a Make rule by which this file depends on every input, the images and the hostfile",
    )
    .addOption(
      new Option("--depfile-format <reader>", "who reads that rule; cmake also suits Ninja")
        .choices(DEPFILE_FORMATS)
        .default("make"),
    )
    .action(async (topology: string, files: string[], flags: Flags) => {
      const runsAoc = flags.target === "report" || flags.target === "hardware";
      const result = await build(topology, {
        ...flags,
        ...sourceOptions(flags),
        ...transportOptions(flags),
        files,
        outputDirectory: flags.output,
        programs: flags.program,
        aocFlags: flags.aocFlag,
        signal: runsAoc ? abortOnSignals() : undefined,
      });
      printDiagnostics(result.diagnostics);
      const lines = flags.dryRun ? result.aocRuns.map(({ commandLine }) => commandLine) : summarize(result);
      process.stdout.write(`${lines.join("\n")}\n`);
    });
  addExample(
    command,
    "smi build topology.json --target emulator",
    "smi build topology.json --target hardware --aoc-flag=-seed=3 --dry-run",
  );
}
