// Compiles generated programs and runs every rank of their topology under the cycle model.
import { dirname, join } from "node:path";
import type { CodegenResult } from "../codegen/codegen.js";
import { fail, SmiError } from "../diagnostics/diagnostic.js";
import { requireWhole } from "../diagnostics/require-whole.js";
import { type StrictOptions, throwIfRefused, withVerdict } from "../diagnostics/strict.js";
import { ROUTES_DIRECTORY } from "../program/layout.js";
import { planWires } from "./runner/cables.js";
import { compileProgram } from "./compile/compile-program.js";
import { searchDegrees } from "./explain/degree-search.js";
import { conclude } from "./explain/explain-run.js";
import { execute, type Observers } from "./runner/run-job.js";
import { checkCircuitOptions, type CircuitOptions, waveformErrors, withCircuits } from "./runner/circuits.js";
import { explore } from "./runner/explore-seeds.js";
import type { Job, Scheduling } from "./runner/job.js";
import { type LaunchOptions, planLaunches } from "./inputs/launches.js";
import {
  DEFAULT_MODEL,
  MAX_CABLE_CYCLES,
  MAX_KERNEL_LATENCY,
  MAX_MEMORY_BANDWIDTH,
} from "./runner/cycle-model.js";
import { usableCores } from "./runner/usable-cores.js";
import type { CycleModel, RunResult } from "./result.js";
import { prepareToSave } from "./buffers/save-buffers.js";

export interface EmulateOptions
  extends LaunchOptions, CircuitOptions, Observers, StrictOptions, Partial<CycleModel> {
  /** Adds random stalls to kernels and cables. The same seed gives the same run. */
  readonly seed?: number;
  /** Tries this many seeds, and gives the first run that differs from the one with no stalls. */
  readonly explore?: number;
  readonly maxCycles?: number;
  /** The most threads to run ranks on; by default, one for each core. The result is the same for any. */
  readonly threads?: number;
  /** A folder to write each buffer to, as `<name>.rank<r>.npy`. */
  readonly saveDirectory?: string;
  /** Adds timelines to the profile, as reports and traces need. */
  readonly timelines?: boolean;
  /** Holds the programs to `-Wall -Wextra -Werror`. */
  readonly strictWarnings?: boolean;
}

/** Generated code, and its routing tables by name unless they are to be read from the output folder. */
export type RoutedCode = CodegenResult & { readonly tables?: ReadonlyMap<string, Uint8Array> };

function modelOf(options: EmulateOptions): CycleModel {
  const {
    clockMhz = DEFAULT_MODEL.clockMhz,
    cableLatency = DEFAULT_MODEL.cableLatency,
    packetInterval = DEFAULT_MODEL.packetInterval,
    kernelLatency = DEFAULT_MODEL.kernelLatency,
    memoryBandwidth,
  } = options;
  requireWhole("cableLatency", cableLatency, 1, MAX_CABLE_CYCLES);
  requireWhole("packetInterval", packetInterval, 1, MAX_CABLE_CYCLES);
  requireWhole("kernelLatency", kernelLatency, 1, MAX_KERNEL_LATENCY);
  requireWhole("memoryBandwidth", memoryBandwidth, 1, MAX_MEMORY_BANDWIDTH);
  if (!(clockMhz > 0 && Number.isFinite(clockMhz)))
    fail("bad-option", `clockMhz is ${clockMhz}`, { cure: "give a number above 0" });
  return {
    clockMhz,
    cableLatency,
    packetInterval,
    kernelLatency,
    ...(memoryBandwidth && { memoryBandwidth }),
  };
}

async function planJob(generated: RoutedCode, options: EmulateOptions, scheduling: Scheduling): Promise<Job> {
  const { seed, maxCycles = Number.MAX_SAFE_INTEGER, timelines = false, strictWarnings } = options;
  requireWhole("seed", seed, 0);
  requireWhole("explore", options.explore, 1);
  requireWhole("maxCycles", maxCycles, 0);
  requireWhole("threads", options.threads, 1);
  const model = modelOf(options);
  checkCircuitOptions(options);
  const countsAccesses = model.memoryBandwidth !== undefined;
  const compiled = await Promise.all(
    generated.programs.map((program) =>
      compileProgram(program, { strictWarnings, countsAccesses, quick: !options.explore }),
    ),
  );
  const programs = generated.topology.fpgas.map((fpga) =>
    compiled.find(({ name }) => name === fpga.program)!,
  );
  const plan = planLaunches(
    programs,
    join(dirname(generated.hostPath), ROUTES_DIRECTORY),
    options,
    generated.tables,
  );
  return {
    ...plan,
    programs,
    metadata: programs.map(
      ({ name }) => generated.programs.find((program) => program.name === name)!.metadata,
    ),
    wires: planWires(generated.topology, programs),
    model,
    seed,
    maxCycles,
    timelines,
    threads: Math.min(options.threads ?? Infinity, usableCores()),
    scheduling,
    lookAhead: searchDegrees,
  };
}

/** The last step of `run` alone, on whatever code and tables stand in the output folder. */
export function emulate(generated: CodegenResult, options: EmulateOptions = {}): Promise<RunResult> {
  return emulateWith({}, generated, options);
}

export async function emulateWith(
  scheduling: Scheduling,
  generated: RoutedCode,
  options: EmulateOptions,
): Promise<RunResult> {
  const planned = await planJob(generated, options, scheduling).catch((failure: unknown) => {
    // A warning about the source often holds the cure for what the compiler then says.
    throw failure instanceof SmiError
      ? new SmiError([...generated.diagnostics, ...failure.diagnostics])
      : failure;
  });
  throwIfRefused([...generated.diagnostics, ...planned.warnings], options);
  const save =
    options.saveDirectory === undefined
      ? undefined
      : prepareToSave(options.saveDirectory, planned, generated.inputs);
  const job = options.rtl ? await withCircuits(planned, generated, options) : planned;
  const { execution, exploration } = options.explore
    ? await explore(job, options.explore, options)
    : { execution: await execute(job, options), exploration: undefined };
  save?.(execution.contents);
  if (exploration && options.onPrint) execution.printed.forEach((line) => options.onPrint!(line));
  const result = await conclude(execution, generated);
  const diagnostics = result.status === "ok" ? withVerdict(result.diagnostics, options) : result.diagnostics;
  return {
    ...result,
    diagnostics: [...diagnostics, ...waveformErrors(execution)],
    ...(exploration && { exploration }),
  };
}
