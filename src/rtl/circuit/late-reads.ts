// Block RAM answers a cycle late. That is no loss where an iteration only leaves the word to the next one: the RAM's
// output register then takes the place of the variable's.
import { type Carried, controlWords, type Kernel, sentWords } from "../kernel/kernel.js";
import { excludeEachOther } from "../words/exclusion.js";
import { reachable, rewriter } from "../words/graph.js";
import { mux, not, or } from "../words/logic.js";
import { concat, seamsOf, slice, spansBetween } from "../words/wiring.js";
import {
  constant,
  FALSE,
  isFixed,
  isZero,
  named,
  same,
  signal,
  TRUE,
  unknown,
  type Word,
} from "../words/word.js";

/** LUT memory suits a RAM up to this depth, and answers at once. */
const LUT_DEPTH = 32;

export interface LateRead {
  readonly load: Word;
  readonly when: Word;
  /** The RAM's output register. */
  readonly word: Word;
  /** Whether that must be 0 when the loop begins. */
  readonly clears: boolean;
}

/** A value in the form `when ? loaded : other`, where `loaded` depends on the load alone, and nothing else on it. */
interface Split {
  readonly when: Word;
  readonly loaded: Word;
  readonly other: Word;
}

function splitter(load: Word, roots: readonly Word[]): (word: Word) => Split | undefined {
  const [depends, isPure] = [new Set([load]), new Set([load])];
  for (const word of reachable(roots)) {
    if (!word.operands.some((operand) => depends.has(operand))) continue;
    depends.add(word);
    if (
      word.operation !== "load" &&
      word.operands.every((operand) => isFixed(operand) || isPure.has(operand))
    )
      isPure.add(word);
  }
  const choice = (condition: Word, then: Word, otherwise: Word): Split | undefined => {
    const [a, b] = [split(then), split(otherwise)];
    if (!a || !b || depends.has(condition)) return undefined;
    if (!isZero(a.when) && !isZero(b.when) && a.loaded !== b.loaded) return undefined;
    const loaded = isZero(a.when) ? b.loaded : a.loaded;
    return { when: mux(condition, a.when, b.when), loaded, other: mux(condition, a.other, b.other) };
  };
  const split = (word: Word): Split | undefined => {
    if (!depends.has(word)) return { when: FALSE, loaded: unknown(word.bits), other: word };
    if (isPure.has(word)) return { when: TRUE, loaded: word, other: unknown(word.bits) };
    const [a, b, c] = word.operands;
    if (word.operation === "mux") return choice(a, b, c);
    if (word.operation === "slice") {
      const whole = split(a);
      const part = (of: Word): Word => slice(of, word.detail, word.bits);
      return whole && { when: whole.when, loaded: part(whole.loaded), other: part(whole.other) };
    }
    if (word.bits > 1 || (word.operation !== "and" && word.operation !== "or")) return undefined;
    const [plain, rest] = depends.has(a) ? [b, a] : [a, b];
    return word.operation === "and" ? choice(plain, rest, FALSE) : choice(plain, TRUE, rest);
  };
  return split;
}

const areEquivalent = (a: Word, b: Word): boolean =>
  a === b || (excludeEachOther(a, not(b)) && excludeEachOther(not(a), b));

/** Gives the read, and the variables that the loop carries with it. What the old ones stand for goes to `meanings`. */
function delay(
  load: Word,
  name: string,
  carried: readonly Carried[],
  meanings: Map<Word, Word>,
): { read: LateRead; carried: Carried[] } | undefined {
  const takers = carried.filter(({ next }) => reachable([next]).has(load));
  const split = splitter(
    load,
    takers.map(({ next }) => next),
  );
  const pieces: (Split & { now: Word; initial: Word; owner: Carried })[] = [];
  for (const owner of takers) {
    for (const { from, bits } of spansBetween(seamsOf(owner.next), owner.now.bits)) {
      const parts = split(slice(owner.next, from, bits));
      if (!parts) return undefined;
      pieces.push({
        ...parts,
        now: slice(owner.now, from, bits),
        initial: slice(owner.initial, from, bits),
        owner,
      });
    }
  }
  const taking = pieces.filter((piece) => !isZero(piece.when));
  const when = taking[0]?.when;
  if (!when || !taking.every((piece) => areEquivalent(piece.when, when))) return undefined;

  const word = signal(`${name}_word`, load.bits);
  const [late, ofZero] = [word, constant(0, load.bits)].map((value) =>
    rewriter((part) => (part === load ? value : undefined)),
  );
  const onlyLoads = taking.every(({ other, now }) => other === now || other.operation === "unknown");
  const startsAtZero = taking.every(
    ({ initial, loaded }) => initial.operation === "unknown" || same(initial, ofZero(loaded)),
  );
  const isFresh = signal(`${name}_was_read`, 1);
  const kept = carried.filter((variable) => !takers.includes(variable));
  const clears = onlyLoads && startsAtZero;
  if (!clears) kept.push({ now: isFresh, initial: FALSE, next: onlyLoads ? or(isFresh, when) : when });

  const valueOf = (piece: (typeof pieces)[number]): Word => {
    const takes = !isZero(piece.when);
    if (takes && onlyLoads)
      return clears ? late(piece.loaded) : mux(isFresh, late(piece.loaded), piece.initial);
    const now = signal(`${piece.owner.now.name}_kept`, piece.now.bits);
    kept.push({ now, initial: piece.initial, next: piece.other });
    return takes ? mux(isFresh, late(piece.loaded), now) : now;
  };
  for (const taker of takers) {
    meanings.set(
      taker.now,
      named(concat(pieces.filter(({ owner }) => owner === taker).map(valueOf)), taker.now.name, "declared"),
    );
  }
  return { read: { load, when, word, clears }, carried: kept };
}

/** Takes from the endless loop each read of a RAM that can be late. */
export function takeLateReads(
  kernel: Kernel,
  meanings: Map<Word, Word>,
): { kernel: Kernel; reads: LateRead[] } {
  const [setUp, last] = [kernel.loops.slice(0, -1), kernel.loops.at(-1)!];
  const nextWords = setUp.flatMap((loop) => loop.carried.map(({ next }) => next));
  const loads = [...reachable(last.carried.map(({ next }) => next))].filter(
    ({ operation }) => operation === "load",
  );
  const neededAtOnce = reachable([
    ...controlWords(kernel),
    ...sentWords(kernel),
    ...nextWords,
    ...loads.flatMap(({ operands }) => operands),
  ]);
  const reads: LateRead[] = [];
  let { carried } = last;
  for (const load of loads) {
    const { name, depth, isTable } = kernel.rams[load.detail];
    const delayed =
      !isTable && !neededAtOnce.has(load) && depth > LUT_DEPTH && delay(load, name, carried, meanings);
    if (!delayed) continue;
    reads.push(delayed.read);
    carried = delayed.carried;
  }
  return { kernel: { ...kernel, loops: [...setUp, { ...last, carried }] }, reads };
}
