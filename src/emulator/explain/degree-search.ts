// Finds the asynchronicity degrees that end a deadlock. They depend on what the senders would push next, so the
// job runs on: whenever a cycle holds a sender that lacks room, its port's room is doubled.
import { MAX_DEGREE } from "../../program/limits.js";
import { operationKind, type OperationType } from "../../program/operations.js";
import type { Job } from "../runner/job.js";
import type { PortDegree, Prospect, RunSequel, Sequel, Standstill } from "../runner/sequels.js";
import { degreeOf, type Fifo, MOST_HELD, SendBuffer, stateOf } from "./send-buffer.js";
import { WaitGraph, type Waiter } from "./wait-graph.js";

const FIRST_DEGREE_TRIED = 1024;

/** A sender's full FIFO. */
interface Shortage {
  readonly buffer: SendBuffer;
  readonly fifo: Fifo;
  /** The elements that the sender is known to be ahead by. */
  readonly lead: number;
}

/** Up, to two digits: the last ones only tell of one run's timing. */
function portDegree(type: OperationType, port: number, needed: number): PortDegree {
  const unit = 10 ** Math.max(0, String(needed).length - 2);
  const degree = Math.min(Math.ceil(needed / unit) * unit, MAX_DEGREE);
  return { port, opener: `${operationKind(type).opener}_ad`, degree };
}

const unpopped = ({ streams = [] }: Standstill, rank: number, port: number): number =>
  streams.reduce(
    (sum, stream) => sum + (stream.source === rank && stream.port === port ? stream.pushes - stream.pops : 0),
    0,
  );

class DegreeSearch {
  private readonly buffers = new Map<string, SendBuffer>();
  private latest: Standstill & Partial<Sequel>;

  constructor(
    private readonly job: Job,
    private readonly deadlock: Standstill,
  ) {
    this.latest = deadlock;
  }

  async run(runSequel: RunSequel): Promise<Prospect | undefined> {
    while (this.latest.status === "deadlock") {
      const graph = new WaitGraph(this.job, this.latest);
      const shortages = this.shortagesInCycle(graph);
      if (shortages.length === 0) return this.judgeStandstill(graph);
      const chosen = this.choose(shortages);
      if (!chosen) return { kind: "too-many", port: shortages[0].buffer.port, what: shortages[0].fifo.holds };
      const sequel = await runSequel(
        chosen.buffer.deepen(Math.max(2 * chosen.fifo.degree, FIRST_DEGREE_TRIED)),
      );
      if (!sequel) break;
      this.latest = sequel;
    }
    return this.latest.status === "ok"
      ? { kind: "cured", degrees: this.degrees(), afterwards: "finishes" }
      : this.judgeCutShort();
  }

  private bufferOf(type: OperationType, port: number): SendBuffer {
    const key = `${type} ${port}`;
    if (!this.buffers.has(key)) this.buffers.set(key, new SendBuffer(this.job, type, port));
    return this.buffers.get(key)!;
  }

  private get deepened(): SendBuffer[] {
    return [...this.buffers.values()].filter(({ isDeepened }) => isDeepened);
  }

  private shortagesOf(waiter: Waiter): Shortage[] {
    return waiter.raw.waits.flatMap(({ call }) => {
      if (!call || call.half === 2) return [];
      const buffer = this.bufferOf(call.operation, call.port);
      return buffer.fullOn(waiter.rank, this.latest).map((fifo) => {
        const lead = Math.max(
          stateOf(fifo, this.latest)!.left,
          unpopped(this.latest, waiter.rank, call.port),
        );
        return { buffer, fifo, lead };
      });
    });
  }

  /** Senders that are only held up behind a cycle need no more room. */
  private shortagesInCycle(graph: WaitGraph): Shortage[] {
    const senders = graph.holdingUpRun().filter((waiter) => this.shortagesOf(waiter).length > 0);
    return graph.findCycle(senders).flatMap((waiter) => this.shortagesOf(waiter));
  }

  /** Keeps to the ports that it has begun with, and otherwise takes the one that seems to need least. */
  private choose(shortages: readonly Shortage[]): Shortage | undefined {
    return shortages
      .filter(({ fifo }) => fifo.degree < MOST_HELD[fifo.holds])
      .sort((a, b) => Number(b.buffer.isDeepened) - Number(a.buffer.isDeepened) || a.lead - b.lead)[0];
  }

  /** A collective's degree is its FIFO. A push's is promised for all that is not popped, wherever that lies. */
  private needed(buffer: SendBuffer): number {
    if (buffer.type !== "push") return buffer.degreeUsed(this.latest);
    const { leads } = this.latest;
    return leads
      ? (leads.find(({ port }) => port === buffer.port)?.elements ?? 0)
      : Math.max(...this.job.programs.map((_, rank) => unpopped(this.latest, rank, buffer.port)));
  }

  private degrees(
    buffers = this.deepened,
    needed = (buffer: SendBuffer) => this.needed(buffer),
  ): PortDegree[] {
    return buffers
      .map((buffer) => portDegree(buffer.type, buffer.port, needed(buffer)))
      .sort((a, b) => a.port - b.port);
  }

  /** No sender in a cycle lacks room. */
  private judgeStandstill(graph: WaitGraph): Prospect | undefined {
    // A FIFO keeps one destination's elements behind another's, but within its degree a port does not.
    const jammed = graph
      .heldBack()
      .filter(
        ({ source, port }) =>
          this.job.metadata[source].p2p_rendezvous !== false &&
          unpopped(this.latest, source, port) > degreeOf(this.job, source, "push", port)!,
      )
      .map(({ port }) => this.bufferOf("push", port));
    if (jammed.length > 0) {
      const degrees = this.degrees([...new Set([...this.deepened, ...jammed])]);
      return { kind: "cured", degrees, afterwards: "unknown" };
    }
    if (this.deepened.length === 0) return undefined;
    return this.deepened.some((buffer) => buffer.hasDrained(this.deadlock, this.latest))
      ? { kind: "cured", degrees: this.degrees(), afterwards: "deadlocks" }
      : { kind: "futile", standstill: this.latest };
  }

  /** A sender whose new room was still filling is taken to need the rest of its message too. */
  private judgeCutShort(): Prospect {
    const calls = this.latest.ranks.flatMap(({ kernels }) =>
      kernels.flatMap(({ waits }) => waits[0].call ?? []),
    );
    const needed = (buffer: SendBuffer): number => {
      const rests = calls
        .filter(
          ({ operation, port, half }) => operation === buffer.type && port === buffer.port && half !== 2,
        )
        .map(({ done, total }) => total - done);
      const isFilling = !buffer.hasDrained(this.deadlock, this.latest);
      return this.needed(buffer) + (isFilling ? Math.max(0, ...rests) : 0);
    };
    const beyond = this.deepened.find((buffer) => needed(buffer) > MAX_DEGREE);
    return beyond
      ? { kind: "too-many", port: beyond.port, what: "elements" }
      : { kind: "cured", degrees: this.degrees(this.deepened, needed), afterwards: "unknown" };
  }
}

/** Gives nothing if no sender's lack of room is part of the deadlock. */
export const searchDegrees = (
  job: Job,
  deadlock: Standstill,
  runSequel: RunSequel,
): Promise<Prospect | undefined> => new DegreeSearch(job, deadlock).run(runSequel);
