// A kernel as words: what one iteration of each of its loops does, before any question of stalls or timing.
import type { Location } from "../../diagnostics/diagnostic.js";
import type { Type } from "../../opencl/language/types.js";
import type { Rewrite } from "../words/graph.js";
import type { Word } from "../words/word.js";

export interface Channel {
  readonly name: string;
  readonly type: Type;
  readonly bits: number;
  readonly depth: number;
  /** The name in its `io` attribute. */
  readonly io?: string;
}

export interface ChannelCall {
  readonly channel: Channel;
  readonly kind: "read" | "write";
  readonly blocks: boolean;
  readonly when: Word;
  /** What is written, or a signal that stands for what is read. */
  readonly data: Word;
  /** A signal that stands for the answer of a call that does not block. */
  readonly succeeds: Word;
  readonly location: Location;
}

/** A load's `detail` is the place of its RAM in `Kernel.rams`. */
export interface Ram {
  readonly name: string;
  readonly bits: number;
  readonly depth: number;
  /** Whether it is a table that the host fills. */
  readonly isTable: boolean;
}

export interface Store {
  readonly ram: number;
  readonly when: Word;
  readonly address: Word;
  readonly data: Word;
  readonly location: Location;
}

/** A value that one iteration leaves for the next. */
export interface Carried {
  readonly now: Word;
  readonly initial: Word;
  readonly next: Word;
}

export interface Loop {
  /** Whether another iteration follows. Without it there is just one, as for a store between two loops. */
  readonly continues?: Word;
  readonly carried: readonly Carried[];
  readonly stores: readonly Store[];
}

export interface Gauge {
  readonly name: string;
  readonly value: Word;
}

export interface Kernel {
  readonly name: string;
  readonly location: Location;
  /** The lines of the comment above it. */
  readonly comment: readonly string[];
  /** Its parameters that are values. */
  readonly settings: readonly Word[];
  readonly gauges: readonly Gauge[];
  readonly rams: readonly Ram[];
  /** The loops that set it up, and last the endless one. */
  readonly loops: readonly Loop[];
  /** Of the endless loop, in order. */
  readonly calls: readonly ChannelCall[];
}

export function rewriteLoop({ continues, carried, stores }: Loop, rewrite: Rewrite): Loop {
  return {
    continues: continues && rewrite(continues),
    carried: carried.map(({ now, initial, next }) => ({
      now,
      initial: rewrite(initial),
      next: rewrite(next),
    })),
    stores: stores.map((store) => ({
      ...store,
      when: rewrite(store.when),
      address: rewrite(store.address),
      data: rewrite(store.data),
    })),
  };
}

export function rewriteKernel(kernel: Kernel, rewrite: Rewrite): Kernel {
  return {
    ...kernel,
    gauges: kernel.gauges.map(({ name, value }) => ({ name, value: rewrite(value) })),
    loops: kernel.loops.map((loop) => rewriteLoop(loop, rewrite)),
    calls: kernel.calls.map((call) => ({
      ...call,
      when: rewrite(call.when),
      data: call.kind === "write" ? rewrite(call.data) : call.data,
    })),
  };
}

/** The words that steer it or reach its RAMs and gauges: all that it does, but for what it carries and sends. */
export function controlWords({ loops, calls, gauges }: Kernel): Word[] {
  return [
    ...loops.flatMap(({ continues, stores }) => [
      ...(continues ? [continues] : []),
      ...stores.flatMap(({ when, address, data }) => [when, address, data]),
    ]),
    ...calls.map(({ when }) => when),
    ...gauges.map(({ value }) => value),
  ];
}

export function sentWords({ calls }: Kernel): Word[] {
  return calls.filter(({ kind }) => kind === "write").map(({ data }) => data);
}

export function allCarried({ loops }: Kernel): Carried[] {
  return loops.flatMap(({ carried }) => carried);
}
