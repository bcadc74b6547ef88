import { resolve } from "node:path";
import { type Command, InvalidArgumentError, Option } from "commander";
import { fail, hasErrors, SmiError } from "../diagnostics/diagnostic.js";
import { DEFAULT_MODEL, MAX_KERNEL_LATENCY, MAX_MEMORY_BANDWIDTH } from "../emulator/runner/cycle-model.js";
import type { RunResult } from "../emulator/result.js";
import type { RunOptions } from "../emulator/generate-and-emulate.js";
import { type OutputFile, writeFiles } from "../files/write-files.js";
import {
  addExample,
  addOutputFlag,
  addSourceFlags,
  addCableTimingFlags,
  addStrictFlag,
  addTransportFlags,
  integerBetween,
  repeatable,
  type SourceFlags,
  sourceOptions,
  type TransportFlags,
  transportOptions,
} from "./flags.js";
import { EXIT, printDiagnostics } from "./output.js";
import { formatRunJson } from "./run-json.js";
import { ProgressLine } from "./run-progress.js";
import { formatPrinted, formatSummary } from "./run-summary.js";

const EXIT_INTERRUPTED = 130;
/** npx and timeout pass on a signal that this process has also had directly. */
const SAME_INTERRUPT_MS = 500;

interface RunFlags
  extends
    SourceFlags,
    TransportFlags,
    Pick<
      RunOptions,
      | "strategy"
      | "rtl"
      | "until"
      | "seed"
      | "explore"
      | "maxCycles"
      | "threads"
      | "cableLatency"
      | "packetInterval"
      | "kernelLatency"
      | "memoryBandwidth"
    > {
  output: string;
  arg?: string[];
  aocFlag?: string[];
  buffer?: string[];
  kernel?: string[];
  range?: string[];
  clock?: number;
  save?: string;
  waveform?: string;
  report?: string;
  trace?: string;
  json?: boolean;
}

function megahertz(text: string): number {
  if (/^\d+(\.\d+)?$/.test(text) && Number(text) > 0) return Number(text);
  throw new InvalidArgumentError("Give a number of megahertz, such as 312.5.");
}

export function configure(command: Command): void {
  command
    .description("Generate code and routes, then run every rank on emulated FPGAs.")
    .argument("<topology>", "the topology file")
    .argument("[files...]", "OpenCL files (default: <program>.cl beside the topology)")
    .option(
      "--arg <[rank:][kernel.]name=value>",
      "set the scalar or vector parameters of this name",
      repeatable,
    )
    .option(
      "--buffer <[rank:][kernel.]name=count|file>",
      "give the pointer parameters of this name zeroed elements, or a .npy, .json, text or raw file",
      repeatable,
    )
    .option("--kernel <[rank:]name>", "start only this kernel (default: all)", repeatable)
    .option("--until <[rank:]name>", "end when this kernel has returned (default: all)", repeatable)
    .option(
      "--range <[rank:][kernel=]global[/local]>",
      "start an NDRange kernel over this range, such as 1024 or 64x64/8x8",
      repeatable,
    )
    .option("--seed <n>", "add repeatable random stalls to kernels and cables", integerBetween(0))
    .option(
      "--explore <k>",
      "try k seeds, and show the first whose outcome or buffers differ",
      integerBetween(1),
    )
    .option("--max-cycles <n>", "stop after this many modelled cycles", integerBetween(0))
    .option("--threads <n>", "run ranks on at most n threads (default: one for each core)", integerBetween(1))
    .option("--rtl", "run each rank's transport as Verilog, under Verilator")
    .option("--waveform <dir>", "with --rtl, write each rank's signals there, as rank<r>.vcd")
    .option("--json", "print the result as JSON")
    .option("--save <dir>", "write each buffer there, as <name>.rank<r>.npy")
    .option("--report <file.html>", "write a page of cable use, timelines and FIFOs")
    .option("--trace <file.json>", "write a trace for Perfetto");
  addCableTimingFlags(command);
  command
    .option(
      "--kernel-latency <cycles>",
      `from a kernel's write until the value can be read (default: ${DEFAULT_MODEL.kernelLatency})`,
      integerBetween(1, MAX_KERNEL_LATENCY),
    )
    .option(
      "--memory-bandwidth <bytes>",
      "what an FPGA's kernels may read and write in global memory in a cycle (default: no limit)",
      integerBetween(1, MAX_MEMORY_BANDWIDTH),
    )
    .option(
      "--clock <mhz>",
      `the kernel clock, for modelled time (default: ${DEFAULT_MODEL.clockMhz})`,
      megahertz,
    )
    .addOption(
      new Option("--strategy <name>", "how routes are chosen").choices(["safe", "shortest"]).default("safe"),
    );
  addOutputFlag(command);
  addSourceFlags(command);
  addStrictFlag(command);
  command.option(
    "--aoc-flag <flag>",
    "an argument that aoc will get, such as -cl-single-precision-constant",
    repeatable,
  );
  addTransportFlags(command);
  addExample(
    command,
    "smi run examples/ring/topology.json --buffer out=1",
    "smi run topology.json app.cl --arg n=1000 --buffer 0:in=a.npy --buffer in=1000 --explore 20",
  );
  command.action(runAndPrint);
}

function libraryOptions(files: string[], flags: RunFlags): RunOptions {
  const { strategy, until, seed, explore, maxCycles, cableLatency, packetInterval, kernelLatency } = flags;
  return {
    ...{ files, strategy, until, seed, explore, maxCycles, cableLatency, packetInterval, kernelLatency },
    ...sourceOptions(flags),
    ...transportOptions(flags),
    threads: flags.threads,
    aocFlags: flags.aocFlag,
    outputDirectory: flags.output,
    args: flags.arg,
    buffers: flags.buffer,
    kernels: flags.kernel,
    memoryBandwidth: flags.memoryBandwidth,
    ranges: flags.range,
    clockMhz: flags.clock,
    saveDirectory: flags.save,
    rtl: flags.rtl,
    waveformDirectory: flags.waveform,
    timelines: flags.report !== undefined || flags.trace !== undefined,
  };
}

async function writePictures(result: RunResult, { report, trace }: RunFlags): Promise<void> {
  const files: OutputFile[] = [];
  if (report !== undefined) {
    const { renderReport } = await import("../report/report-page.js");
    files.push({ path: report, content: await renderReport(result, result.topology) });
  }
  if (trace !== undefined) {
    const { renderTrace } = await import("../report/trace.js");
    files.push({ path: trace, content: renderTrace(result) });
  }
  writeFiles(files, result.inputs);
}

/** The first Ctrl-C asks the emulator where its kernels stand, and a second ends the command. */
async function runInterruptibly(topology: string, options: RunOptions, isJson: boolean): Promise<RunResult> {
  const { run } = await import("../emulator/generate-and-emulate.js");
  const interruption = new AbortController();
  const interrupt = (): void => {
    interruption.abort();
    setTimeout(() => process.off("SIGINT", interrupt), SAME_INTERRUPT_MS).unref();
  };
  const progress = new ProgressLine();
  process.on("SIGINT", interrupt);
  try {
    return await run(topology, {
      ...options,
      signal: interruption.signal,
      onBuildStep: (step) => process.stderr.write(`${step}...\n`),
      onProgress: (update) => progress.show(update),
      onPrint: isJson
        ? undefined
        : (line) => {
            progress.clear();
            process.stdout.write(formatPrinted(line));
          },
    });
  } catch (failure) {
    // The terminal's signal also reaches a compiler, whose death is then no news.
    if (
      interruption.signal.aborted &&
      !(failure instanceof SmiError && failure.diagnostics[0].code === "emulator-stopped")
    )
      process.exit(EXIT_INTERRUPTED);
    throw failure;
  } finally {
    progress.clear();
    if (!interruption.signal.aborted) process.off("SIGINT", interrupt);
  }
}

function printResult(result: RunResult, isJson: boolean): void {
  printDiagnostics(result.diagnostics);
  for (const piece of isJson ? formatRunJson(result) : [formatSummary(result)]) process.stdout.write(piece);
  process.stderr.write(result.explanation);
}

async function runAndPrint(topology: string, files: string[], flags: RunFlags): Promise<void> {
  const { json = false, report, trace } = flags;
  if (report !== undefined && trace !== undefined && resolve(report) === resolve(trace))
    fail("bad-option", `--report and --trace both name ${report}`, { cure: "give each a file of its own" });
  const result = await runInterruptibly(topology, libraryOptions(files, flags), json);
  // Files come first, since the reader of a pipe may leave; but a bad path must not lose a long run's result.
  try {
    await writePictures(result, flags);
  } finally {
    printResult(result, json);
  }
  if (result.status === "interrupted") process.exitCode = EXIT_INTERRUPTED;
  else if (result.status !== "ok" || result.exploration?.difference) process.exitCode = EXIT.programFailed;
  else if (hasErrors(result.diagnostics)) process.exitCode = EXIT.badInput;
}
