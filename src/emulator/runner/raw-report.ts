// What the emulator's process reports, as runtime/emulator/runner/outcome.cpp writes it.
import type { OperationType } from "../../program/operations.js";
import type { KernelId, KernelStanding, RankGroup, RunStatus } from "../result.js";

export interface RawCall {
  readonly operation: OperationType;
  /** As in <smi/device/probe.h>: the whole, the push half or the pop half. */
  readonly half: 0 | 1 | 2;
  readonly port: number;
  /** As the user gave it, counted in the group. */
  readonly peer: number;
  /** Of a push or pop, if there is one and it is known. */
  readonly peerRank?: number;
  readonly isAnySource: boolean;
  readonly hasNoSuchSource: boolean;
  readonly group: RankGroup;
  /** Rather than a plain communicator's. */
  readonly hasOwnGroup: boolean;
  readonly wasDeclined: boolean;
  readonly done: number;
  readonly total: number;
}

export interface RawChannelWait {
  readonly name: string;
  readonly declaration: number;
  readonly direction: "read" | "write";
  readonly cabled: boolean;
  /** Known once that kernel has touched the channel. */
  readonly otherEnd?: KernelId;
}

/** With neither a call nor a channel, it is only where the kernel stands. */
export interface RawWait {
  readonly site: number;
  readonly call?: RawCall;
  readonly channel?: RawChannelWait;
}

/** With neither a channel nor an operation, on memory. */
export interface RawStalls {
  readonly site: number;
  readonly channel?: string;
  readonly operation?: OperationType;
  readonly port: number;
  readonly cycles: number;
}

export interface RawKernel {
  readonly name: string;
  /** Into its program's kernels. */
  readonly index: number;
  readonly state: KernelStanding["state"];
  /** One, unless it polls several things in a deadlock. */
  readonly waits: readonly RawWait[];
  readonly start: number;
  readonly end: number;
  /** Reading, writing, then on memory. */
  readonly stalled: readonly [number, number, number];
  readonly memoryBytes: number;
  readonly stalls: readonly RawStalls[];
  readonly timelines?: readonly [number[], number[], number[]?];
}

export interface RawChannel {
  readonly name: string;
  readonly declaration: number;
  readonly depth: number;
  readonly left: number;
  readonly values: number;
  readonly peak: number;
  readonly valueCycles: number;
  readonly fullCycles: number;
  readonly writer?: string;
  readonly reader?: string;
  readonly timeline?: number[];
}

/** A byte outside one of the job's buffers. */
export interface RawAccess {
  readonly buffer: number;
  readonly offset: number;
}

export interface RawFault extends KernelId {
  readonly code: string;
  readonly site: number;
  readonly message: string;
  readonly cure: string;
  readonly notes: readonly { readonly rank: number; readonly site: number; readonly message: string }[];
  readonly access?: RawAccess;
  readonly instruction?: number;
  /** The port of a wrong communicator that may cause a deadlock. */
  readonly foreignPort?: number;
}

/** Calls begun on one end of a collective's port, with one group. */
export interface RawCollectiveEnd {
  readonly rank: number;
  readonly port: number;
  readonly end: number;
  readonly group: RankGroup;
  readonly messages: number;
  readonly isOpen: boolean;
}

/** Elements moved at the two ends of a point-to-point stream. */
export interface RawStream {
  readonly source: number;
  readonly destination: number;
  readonly port: number;
  readonly pushes: number;
  readonly pops: number;
}

export interface Outcome {
  readonly status: RunStatus;
  readonly cycles: number;
  readonly bucketCycles: number;
  readonly ranks: readonly {
    readonly kernels: readonly RawKernel[];
    readonly channels: readonly RawChannel[];
    /** The system's number for why its waveform could not be written, or 0. */
    readonly waveformError?: number;
  }[];
  readonly faults: readonly RawFault[];
  readonly underruns: readonly RawAccess[];
  readonly warnings: readonly RawFault[];
  /** Both only after a deadlock. */
  readonly collectiveEnds?: readonly RawCollectiveEnd[];
  readonly streams?: readonly RawStream[];
}
