// Joins a kernel's channel calls to their FIFOs, and decides in which cycles an iteration ends.
//
// A blocking write never waits: its FIFO has a spare slot, and no iteration begins while that is in use. So only a
// blocking read holds an iteration up midway. The calls before it have then been made, and each remembers its answer.
// A word that was read stays in its FIFO until the iteration ends, which saves a register for it.
import type { Channel, ChannelCall, Kernel } from "../kernel/kernel.js";
import { excludeEachOther } from "../words/exclusion.js";
import { all, and, any, mux, not, or } from "../words/logic.js";
import type { Span } from "../words/wiring.js";
import { FALSE, named, signal, TRUE, type Word } from "../words/word.js";
import { decidingBits } from "./deciding-bits.js";
import type { Draft } from "./module.js";
import { Pipeline } from "./pipeline.js";

/** What a kernel needs of a channel's FIFO. */
export interface ChannelEnd {
  readonly channel: Channel;
  readonly kind: "read" | "write";
  readonly calls: readonly ChannelCall[];
  /** Whether there is no FIFO, so that the ports are `data`, `valid` and `ready`. */
  readonly isBare: boolean;
  /** Of a write: the cycles of its pipeline, and the word that comes out. */
  readonly latency: number;
  readonly word?: Word;
  /** Of a read: the bits that should come from flip-flops. */
  readonly deciding?: Span;
}

export function findEnds(kernel: Kernel, draft: Draft): ChannelEnd[] {
  const pipeline = new Pipeline(kernel, draft);
  const deciding = decidingBits(kernel);
  const isLike = (a: ChannelCall) => (b: ChannelCall) => a.channel === b.channel && a.kind === b.kind;
  const firstCalls = kernel.calls.filter((call) => kernel.calls.find(isLike(call)) === call);
  return firstCalls.map((first) => {
    const { channel, kind } = first;
    const calls = kernel.calls.filter(isLike(first));
    const isBare = channel.io !== undefined && channel.depth === 0;
    if (kind === "read")
      return { channel, kind, calls, isBare, latency: 0, deciding: deciding(calls.map(({ data }) => data)) };
    const written = calls.slice(1).reduce((others, { when, data }) => mux(when, data, others), first.data);
    const { word, stage } = pipeline.send(written);
    return { channel, kind, calls, isBare: isBare && stage === 0, latency: stage, word };
  });
}

export function spareSlots({ calls, latency }: ChannelEnd): number {
  return latency + (calls.some(({ blocks }) => blocks) ? 1 : 0);
}

/** Gives the signal that an iteration ends. That means nothing while `isHeld`, before the endless loop begins. */
export function joinEnds(kernel: Kernel, ends: readonly ChannelEnd[], draft: Draft, isHeld: Word): Word {
  const endOf = (call: ChannelCall): ChannelEnd => ends.find(({ calls }) => calls.includes(call))!;
  const port = ({ channel }: ChannelEnd, role: string, bits = 1): Word =>
    draft.input(`${channel.name}_${role}`, bits);
  const mayWait = (call: ChannelCall): boolean => call.blocks && (call.kind === "read" || endOf(call).isBare);
  const posting = ends.filter(
    (end) => end.kind === "write" && !end.isBare && end.calls.some(({ blocks }) => blocks),
  );
  // In a reset the FIFOs ignore the kernel, so only what lies outside needs to be spared it.
  const isRunning = isHeld === draft.reset && !ends.some(({ isBare }) => isBare) ? TRUE : not(isHeld);
  const begins = all(posting.map((end) => not(port(end, "overfull"))));
  const advances = signal("advances", 1);
  const clear = { when: or(isHeld, advances), value: FALSE };
  const remember = (now: Word, happens: Word): void => {
    if (now !== FALSE) draft.registers.push({ now, next: or(now, happens), enable: TRUE, clear });
  };
  const strobes = new Map<ChannelCall, Word>();

  let reached = named(begins, "begins", "declared");
  kernel.calls.forEach((call, i) => {
    const end = endOf(call);
    const { channel, kind, when, blocks } = call;
    const isEarly = kernel.calls
      .slice(i + 1)
      .some((later) => mayWait(later) && !excludeEachOther(when, later.when));
    const role = kind === "read" ? (end.isBare ? "valid" : "has_word") : end.isBare ? "ready" : "has_room";
    const canMove = blocks && !mayWait(call) ? TRUE : port(end, role);
    const isAsked = and(reached, when);
    const waitsInFifo = kind === "read" && !end.isBare;
    const missed = isEarly && !blocks ? signal(`${channel.name}_missed`, 1) : FALSE;
    const moved = isEarly && !waitsInFifo ? signal(`${channel.name}_moved`, 1) : FALSE;
    const movesNow = and(not(missed), canMove);
    remember(missed, all([isAsked, not(moved), not(canMove)]));
    remember(moved, and(isAsked, movesNow));
    const succeeds = or(moved, movesNow);
    draft.meanings.set(call.succeeds, succeeds);

    if (waitsInFifo) strobes.set(call, all([advances, when, blocks ? TRUE : succeeds]));
    else {
      const isOffered = all([isAsked, not(moved), not(missed)]);
      strobes.set(call, end.isBare ? isOffered : and(isOffered, canMove));
    }
    if (kind === "read") {
      const word = port(end, end.isBare ? "data" : "head", channel.bits);
      const held = (now: Word): Word => mux(moved, now, word);
      draft.meanings.set(
        call.data,
        moved === FALSE ? word : held(draft.register(`${channel.name}_held`, word.bits, held)),
      );
    }
    if (mayWait(call)) reached = named(and(reached, or(not(when), succeeds)), `past_${channel.name}`);
  });
  draft.meanings.set(advances, named(reached, "advances", "declared"));

  for (const { channel, kind, calls, isBare, latency, word } of ends) {
    let strobe = and(isRunning, any(calls.map((call) => strobes.get(call)!)));
    for (let stage = 1; stage <= latency; stage++) {
      const earlier = strobe;
      strobe = draft.register(`${channel.name}_in_stage${stage}`, 1, () => earlier, {
        when: draft.reset,
        value: FALSE,
      });
    }
    const roles = isBare ? { read: "ready", write: "valid" } : { read: "pop", write: "push" };
    if (word) draft.outputs.set(`${channel.name}_${isBare ? "data" : "word"}`, word);
    draft.outputs.set(`${channel.name}_${roles[kind]}`, strobe);
  }
  return advances;
}
