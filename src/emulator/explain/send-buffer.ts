// The FIFOs that a port's senders write, which its asynchronicity degree deepens.
import { bufferSizes, SHALLOW_DEPTH } from "../../codegen/buffer-sizes.js";
import { BLOCK_DEPTH } from "../../codegen/memory.js";
import { dataTypeNamed, elementsInPackets } from "../../program/data-types.js";
import { MAX_DEGREE } from "../../program/limits.js";
import type { OperationType } from "../../program/operations.js";
import type { Job } from "../runner/job.js";
import type { RawChannel } from "../runner/raw-report.js";
import type { Deepening, Standstill } from "../runner/sequels.js";

/** The most that a degree gives room for. */
export const MOST_HELD = { elements: MAX_DEGREE, openings: BLOCK_DEPTH };

type Held = keyof typeof MOST_HELD;

/** As templates/device/operations names them. */
const ROLES: Partial<Record<OperationType, Record<string, Held>>> = {
  push: { pushed: "elements" },
  broadcast: { source: "elements", jobs: "openings" },
  reduce: { own: "elements", jobs: "openings" },
  scatter: { shares: "elements" },
  gather: { own: "elements" },
  allreduce: { own: "elements", up_jobs: "openings" },
  allgather: { own: "elements", up_jobs: "openings" },
  reduce_scatter: { own: "elements", up_jobs: "openings" },
  alltoall: { shares: "elements" },
};

export interface Fifo {
  readonly rank: number;
  readonly declaration: number;
  readonly holds: Held;
  /** The degree that it was generated for, and the one that it now stands for. */
  readonly generated: number;
  degree: number;
}

export function degreeOf(job: Job, rank: number, type: OperationType, port: number): number | undefined {
  const operation = job.metadata[rank].operations.find((other) => other.type === type && other.port === port);
  if (!operation) return undefined;
  const element = dataTypeNamed(operation.data_type);
  const { buffer_size: packets } = operation;
  return bufferSizes(type, element, packets ? elementsInPackets(packets, element) : undefined).degree;
}

/** Nothing, if it has never been written. */
export const stateOf = ({ rank, declaration }: Fifo, { ranks }: Standstill): RawChannel | undefined =>
  ranks[rank].channels.find((channel) => channel.declaration === declaration);

/** One port's FIFOs on all ranks. */
export class SendBuffer {
  private readonly fifos: readonly Fifo[];

  constructor(
    private readonly job: Job,
    readonly type: OperationType,
    readonly port: number,
  ) {
    this.fifos = job.programs.flatMap(({ channels }, rank) =>
      Object.entries(ROLES[type] ?? {}).flatMap(([role, holds]) => {
        const declaration = channels.findIndex(({ name }) => name === `smi_${type}${port}_${role}`);
        if (declaration < 0) return [];
        const degree = Math.max(degreeOf(job, rank, type, port)!, SHALLOW_DEPTH);
        return { rank, declaration, holds, generated: degree, degree };
      }),
    );
  }

  get isDeepened(): boolean {
    return this.fifos.some(({ degree, generated }) => degree > generated);
  }

  fullOn(rank: number, standstill: Standstill): Fifo[] {
    return this.fifos.filter((fifo) => {
      const state = fifo.rank === rank ? stateOf(fifo, standstill) : undefined;
      return state !== undefined && state.left === state.depth;
    });
  }

  /** Makes every FIFO stand for at least this degree. */
  deepen(degree: number): Deepening[] {
    return this.fifos.flatMap((fifo) => {
      const extra = Math.min(degree, MOST_HELD[fifo.holds]) - fifo.degree;
      if (extra <= 0) return [];
      fifo.degree += extra;
      return {
        rank: fifo.rank,
        channel: this.job.programs[fifo.rank].channels[fifo.declaration].first,
        extra,
      };
    });
  }

  /** The degree that gives as much room as has been used. */
  degreeUsed(standstill: Standstill): number {
    const used = this.fifos.map((fifo) => {
      const state = stateOf(fifo, standstill);
      return state ? fifo.degree - (state.depth - state.peak) : 0;
    });
    return Math.max(...used);
  }

  /** Whether the transport has taken anything from a FIFO that was full. */
  hasDrained(before: Standstill, after: Standstill): boolean {
    return this.fifos.some((fifo) => {
      const [earlier, later] = [stateOf(fifo, before), stateOf(fifo, after)];
      if (!earlier || !later || earlier.left < earlier.depth) return false;
      return later.values - later.left > earlier.values - earlier.left;
    });
  }
}
