// Hands a job to the emulator's process, in the order that runtime/emulator/runner/job.cpp reads it.
import type { Wire } from "./cables.js";
import type { CompiledProgram } from "../compile/compile-program.js";
import type { LaunchPlan } from "../inputs/launches.js";
import { TASK } from "../inputs/ranges.js";
import type { CycleModel } from "../result.js";
import type { ProgramMetadata } from "../../program/metadata.js";
import type { Prospect, RunSequel, Standstill } from "./sequels.js";

/** Ways of scheduling that must change no result. Only tests choose them. */
export interface Scheduling {
  /** Starts this many threads, however few the cores and however little there is to do. */
  readonly eagerThreads?: number;
  readonly shortcuts?: boolean;
  readonly reverseOrder?: boolean;
}

/** A rank's transport as Verilog. */
export interface Circuit {
  readonly library: string;
  /** By `table_select`. */
  readonly tables: readonly Uint8Array[];
  readonly waveformPath?: string;
}

export interface Job extends LaunchPlan {
  /** Both by rank. */
  readonly programs: readonly CompiledProgram[];
  readonly metadata: readonly ProgramMetadata[];
  /** By rank, if they run in place of the transport's kernels. */
  readonly circuits?: readonly Circuit[];
  readonly wires: readonly Wire[];
  readonly model: CycleModel;
  readonly seed?: number;
  readonly maxCycles: number;
  /** The process gives up after this much processor time, with no outcome. */
  readonly budgetSeconds?: number;
  readonly timelines: boolean;
  /** At most. */
  readonly threads: number;
  readonly scheduling: Scheduling;
  /** Called after a deadlock, while the process can still run on. */
  readonly lookAhead: (job: Job, deadlock: Standstill, runSequel: RunSequel) => Promise<Prospect | undefined>;
}

type Field = number | boolean | string | Uint8Array;

function fieldsOf({
  programs,
  circuits,
  wires,
  model,
  seed,
  maxCycles,
  budgetSeconds = 0,
  timelines,
  threads,
  scheduling,
  buffers,
  launches,
}: Job): Field[] {
  const distinct = [...new Set(programs)];
  const list = <T>(items: readonly T[], fields: (item: T) => Field[]): Field[] => [
    items.length,
    ...items.flatMap(fields),
  ];
  return [
    ...[
      programs.length,
      model.kernelLatency,
      model.memoryBandwidth ?? 0,
      seed !== undefined,
      seed ?? 0,
      timelines,
      circuits !== undefined,
      scheduling.eagerThreads ?? threads,
      scheduling.eagerThreads !== undefined,
      scheduling.shortcuts ?? true,
      scheduling.reverseOrder ?? false,
      maxCycles,
      Math.ceil(1000 * budgetSeconds),
    ],
    ...list(distinct, ({ path }) => [path]),
    ...programs.map((program) => distinct.indexOf(program)),
    ...(circuits ?? []).flatMap(({ library, waveformPath = "", tables }) => [
      library,
      waveformPath,
      tables.length,
      ...tables,
    ]),
    ...[model.cableLatency, model.packetInterval],
    ...list(wires, ({ from, to, output, input }) => [
      from.rank,
      programs[from.rank].channels[output].first,
      to.rank,
      programs[to.rank].channels[input].first,
    ]),
    ...list(buffers, ({ bytes, isTable, content = "" }) => [bytes, !isTable, content]),
    ...list(launches, (launch) => [
      ...[launch.rank, launch.kernel, launch.isAwaited],
      ...list(launch.range ?? TASK, ({ global, local = 0 }) => [global, local]),
      ...launch.arguments.map((given) =>
        "value" in given ? given.value : "buffer" in given ? given.buffer : given.localBytes,
      ),
    ]),
  ];
}

const LARGE_BYTES = 1 << 16;
/** Node writes less than 2 GiB in one call. */
const BYTES_AT_ONCE = 1 << 30;

/** A number is eight bytes, and text or data follows its length. Large data is passed on without a copy. */
export function encodeJob(job: Job): Uint8Array[] {
  const chunks: Uint8Array[] = [];
  let small: Uint8Array[] = [];
  for (const field of fieldsOf(job)) {
    const data =
      typeof field === "string" ? Buffer.from(field) : typeof field === "object" ? field : undefined;
    const number = Buffer.allocUnsafe(8);
    number.writeBigUInt64LE(BigInt(data?.length ?? Number(field)));
    small.push(number);
    if (data && data.length < LARGE_BYTES) small.push(data);
    else if (data) {
      chunks.push(Buffer.concat(small));
      for (let at = 0; at < data.length; at += BYTES_AT_ONCE)
        chunks.push(data.subarray(at, at + BYTES_AT_ONCE));
      small = [];
    }
  }
  return [...chunks, Buffer.concat(small)];
}
