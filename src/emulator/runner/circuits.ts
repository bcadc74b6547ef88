// Changes a job so that each rank's transport runs as Verilog.
import { join } from "node:path";
import { getSystemErrorName } from "node:util";
import type { GeneratedProgram } from "../../codegen/codegen.js";
import { type Diagnostic, error, fail } from "../../diagnostics/diagnostic.js";
import { cureSystemError, describeSystemError } from "../../files/system-error.js";
import { requireVerilator } from "../../toolchain/verilator.js";
import { prepareFolder } from "../buffers/save-buffers.js";
import { buildCircuit, type BuiltCircuit } from "../compile/build-circuit.js";
import type { Circuit, Job } from "./job.js";
import type { Execution, Observers } from "./run-job.js";

export interface CircuitOptions {
  /** Runs each rank's transport as the Verilog of `rtl`, under Verilator. */
  readonly rtl?: boolean;
  /** With `rtl`, a folder to write each rank's signals to, as `rank<r>.vcd`. */
  readonly waveformDirectory?: string;
}

export function checkCircuitOptions({
  rtl,
  waveformDirectory,
  explore,
}: CircuitOptions & { readonly explore?: number }): void {
  if (waveformDirectory !== undefined && !rtl)
    fail("bad-option", "only the Verilog has a waveform", {
      cure: "add --rtl, or use --trace for the emulator's kernels",
    });
  if (waveformDirectory !== undefined && explore)
    fail("bad-option", "a waveform shows one run, and --explore makes many", {
      cure: "explore first, then give the seed that it finds with --seed",
    });
  if (rtl) requireVerilator();
}

/** The table that the job would have given a kernel of the transport. */
function tableOf({ launches, buffers }: Job, rank: number, kernel: string): Uint8Array {
  const launch = launches.find((other) => other.rank === rank && other.kernel === kernel)!;
  return buffers[launch.arguments.find((given) => "buffer" in given)!.buffer].content!;
}

export async function withCircuits(
  job: Job,
  {
    programs,
    inputs,
  }: { readonly programs: readonly GeneratedProgram[]; readonly inputs: readonly string[] },
  { waveformDirectory, onBuildStep }: CircuitOptions & Observers,
): Promise<Job> {
  const hasWaveform = waveformDirectory !== undefined;
  const paths = hasWaveform ? job.programs.map((_, rank) => join(waveformDirectory, `rank${rank}.vcd`)) : [];
  if (hasWaveform) prepareFolder(waveformDirectory, paths, [...inputs, ...job.inputs]);

  const built = new Map<string, BuiltCircuit>();
  for (const program of programs)
    built.set(program.name, await buildCircuit(program, hasWaveform, onBuildStep));
  const circuits = job.programs.map(({ name }, rank): Circuit => {
    const { path, tables } = built.get(name)!;
    const inOrder = [...tables].sort((a, b) => a.select - b.select);
    return {
      library: path,
      tables: inOrder.map(({ kernel }) => tableOf(job, rank, kernel)),
      waveformPath: paths[rank],
    };
  });
  const launches = job.launches.filter(
    ({ rank, kernel }) => !job.programs[rank].kernels.find(({ name }) => name === kernel)!.transport,
  );
  return { ...job, circuits, launches };
}

/** The run's result still stands, so this is returned and not thrown. */
export function waveformErrors({ job, outcome }: Execution): Diagnostic[] {
  const rank = outcome.ranks.findIndex(({ waveformError }) => waveformError);
  if (rank < 0) return [];
  const errno = -outcome.ranks[rank].waveformError!;
  const cause = { errno, code: getSystemErrorName(errno), message: getSystemErrorName(errno) };
  return [
    error(
      "unwritable-file",
      `cannot write ${job.circuits![rank].waveformPath}: ${describeSystemError(cause)}`,
      {
        cure: cureSystemError(cause, "choose another place for the waveforms"),
      },
    ),
  ];
}
