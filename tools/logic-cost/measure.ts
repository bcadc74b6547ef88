import { setImmediate } from "node:timers/promises";
import { largest, sum, unique } from "./collections.js";
import { buildHardware, type Hardware, type Pipeline } from "./hardware.js";
import { compile } from "./ir/compile.js";
import type { Module } from "./ir/module.js";
import { CostError } from "./programs.js";
import { type Blocks, countBlocks, describeRams, type Ram } from "./rams.js";
import { checkSpeedRules } from "./rules/aoc-rules.js";
import { formatLocation, formatViolation } from "./rules/violation.js";
import { type Mapping, mapToLuts, type Recurrence } from "./timing/mapping.js";
import { feedbackPart, livePart, type Part } from "./timing/parts.js";

export interface CostOptions {
  /** For clang: `-I` and `-D`. */
  flags?: string[];
  /** Measures only the kernels whose names match. */
  kernels?: RegExp;
  /** Optimises harder before mapping, for every figure. That takes over ten times as long. */
  thorough?: boolean;
  /** Does so only where the recurrence is otherwise deeper than this, and only for the recurrence. */
  thoroughAbove?: number;
}

/** Of a kernel that has an endless loop. */
export interface KernelCost extends Mapping {
  name: string;
  rams: Ram[];
  /** Loops inside the endless one. With any, an iteration takes several clocks. */
  innerLoops: number;
}

/** Of a finite loop that should start an iteration every clock. */
export interface LoopCost extends Recurrence {
  kernel: string;
  /** `file:line` */
  location: string;
  rams: Ram[];
}

export interface CostReport {
  kernels: KernelCost[];
  loops: LoopCost[];
  /** Over `kernels`, but the recurrence is the deepest of `loops` too, and the channels are the whole file's. */
  totals: Record<"luts" | "recurrence" | "m20k", number> & Record<"channels" | "rams", Blocks>;
  /** Each reads `file:line: rule: kernel what it does`. */
  violations: string[];
}

type Findings = Omit<CostReport, "totals">;

async function map(part: Part, { distances }: Pipeline, options: CostOptions): Promise<Mapping> {
  const { thorough, thoroughAbove = Infinity } = options;
  const first = await mapToLuts(part, distances, thorough ? "thorough" : "quick");
  if (thorough || first.recurrence <= thoroughAbove) return first;
  const { recurrence, through, effort } = await mapToLuts(part, distances, "thorough");
  return { ...first, recurrence, through, effort };
}

async function measureEndless(name: string, pipeline: Pipeline, options: CostOptions): Promise<KernelCost> {
  const { flow } = pipeline.circuit;
  const part = livePart(pipeline.circuit);
  const rams = describeRams(pipeline, part.ports, pipeline.circuit);
  const innerLoops =
    [...flow.latches.keys()].filter((head) => flow.endless.has(head)).length - flow.endlessHeads.length;
  return { name, ...(await map(part, pipeline, options)), rams, innerLoops };
}

async function measureFinite(
  hardware: Hardware,
  pipeline: Pipeline,
  options: CostOptions,
): Promise<LoopCost> {
  const { circuit, graph, components, loop, ports } = pipeline;
  const { recurrence, through, effort } = await map(
    feedbackPart(circuit, graph, components),
    pipeline,
    options,
  );
  return {
    kernel: hardware.kernel.name,
    location: formatLocation(loop.location),
    recurrence,
    through,
    effort,
    rams: describeRams(pipeline, ports, hardware.circuit),
  };
}

async function measureKernel(module: Module, name: string, options: CostOptions): Promise<Findings> {
  const hardware = buildHardware(module, name);
  const { pipelines } = hardware;
  const [kernels, loops] = await Promise.all([
    Promise.all(
      pipelines.filter(({ isEndless }) => isEndless).map((each) => measureEndless(name, each, options)),
    ),
    Promise.all(
      pipelines.filter(({ isEndless }) => !isEndless).map((each) => measureFinite(hardware, each, options)),
    ),
  ]);
  return { kernels, loops, violations: unique(checkSpeedRules(hardware).map(formatViolation)) };
}

function addUp(module: Module, kernels: KernelCost[], loops: LoopCost[]): CostReport["totals"] {
  const channels = countBlocks([...module.channels.values()]);
  const rams = countBlocks(kernels.flatMap(({ rams }) => rams).filter(({ isGlobal }) => !isGlobal));
  return {
    luts: sum(kernels.map(({ luts }) => luts)),
    recurrence: largest([...kernels, ...loops].map(({ recurrence }) => recurrence)),
    m20k: channels.m20k + rams.m20k,
    channels,
    rams,
  };
}

/** Estimates the logic of an OpenCL file. Throws a `CostError` if a kernel cannot be translated. */
export async function measureLogic(path: string, options: CostOptions = {}): Promise<CostReport> {
  const module = compile(path, options.flags);
  const names = module.kernelNames.filter((name) => name.search(options.kernels ?? /./) >= 0);
  if (names.length === 0)
    throw new CostError(`${path} has no kernel${options.kernels ? ` that matches ${options.kernels}` : ""}`);
  // Pausing between kernels lets ABC start on the next while this thread translates.
  let turn = Promise.resolve();
  const findings = await Promise.all(
    names.map((name) =>
      (turn = turn.then(() => setImmediate())).then(() => measureKernel(module, name, options)),
    ),
  );
  const [kernels, loops] = [findings.flatMap((each) => each.kernels), findings.flatMap((each) => each.loops)];
  return {
    kernels,
    loops,
    totals: addUp(module, kernels, loops),
    violations: findings.flatMap((each) => each.violations),
  };
}
