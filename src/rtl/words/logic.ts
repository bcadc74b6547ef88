// Bitwise operations and choices. Each works part by part, so that constant bits stay plain to see.
import { concat, resize, runsOf, seamsOf, significantBits, slice, spansBetween } from "./wiring.js";
import {
  constant,
  FALSE,
  indexBits,
  isConstant,
  isOnes,
  isZero,
  make,
  partsOf,
  same,
  TRUE,
  type Word,
} from "./word.js";

export function not(word: Word): Word {
  if (isConstant(word)) return constant(~word.value, word.bits);
  if (word.operation === "not") return word.operands[0];
  return partsOf(word).some(isConstant) ? concat(word.operands.map(not)) : make("not", word.bits, [word]);
}

function partByPart(a: Word, b: Word, cuts: number[], combine: (a: Word, b: Word) => Word): Word | undefined {
  const spans = spansBetween(cuts, a.bits);
  if (spans.length === 1) return undefined;
  return concat(spans.map(({ from, bits }) => combine(slice(a, from, bits), slice(b, from, bits))));
}

/** Where its constant zeros and ones begin and end. */
function edgesOfConstants(word: Word): number[] {
  const seams = seamsOf(word);
  return partsOf(word).flatMap((part, i) => {
    if (!isConstant(part)) return [];
    const start = seams[i] - part.bits;
    return [
      start,
      seams[i],
      ...runsOf(part.value).flatMap(({ from, bits }) => [start + from, start + from + bits]),
    ];
  });
}

const areOpposite = (a: Word, b: Word): boolean =>
  (a.operation === "not" && a.operands[0] === b) || (b.operation === "not" && b.operands[0] === a);

function bitwise(operation: "and" | "or" | "xor", a: Word, b: Word): Word {
  const { bits } = a;
  if (isConstant(a) && isConstant(b)) {
    const [x, y] = [a.value, b.value];
    return constant(operation === "and" ? x & y : operation === "or" ? x | y : x ^ y, bits);
  }
  if (isConstant(a)) return bitwise(operation, b, a);
  if (isZero(b)) return operation === "and" ? b : a;
  if (isOnes(b)) return operation === "and" ? a : operation === "or" ? b : not(a);
  if (a === b) return operation === "xor" ? constant(0, bits) : a;
  if (areOpposite(a, b)) return constant(operation === "and" ? 0 : -1, bits);
  const cuts = [...edgesOfConstants(a), ...edgesOfConstants(b)];
  return partByPart(a, b, cuts, (x, y) => bitwise(operation, x, y)) ?? make(operation, bits, [a, b]);
}

export const and = (a: Word, b: Word): Word => bitwise("and", a, b);
export const or = (a: Word, b: Word): Word => bitwise("or", a, b);
export const xor = (a: Word, b: Word): Word => bitwise("xor", a, b);
export const all = (bits: readonly Word[]): Word => bits.reduce(and, TRUE);
export const any = (bits: readonly Word[]): Word => bits.reduce(or, FALSE);

export function mux(condition: Word, then: Word, otherwise: Word): Word {
  if (isConstant(condition)) return condition.value ? then : otherwise;
  if (otherwise.operation === "unknown" || same(then, otherwise)) return then;
  if (then.operation === "unknown") return otherwise;
  if (condition.operation === "not") return mux(condition.operands[0], otherwise, then);
  if (then === condition) return or(condition, otherwise);
  if (otherwise === condition) return and(condition, then);
  if (then.operation === "mux" && same(then.operands[2], otherwise)) {
    return mux(and(condition, then.operands[0]), then.operands[1], otherwise);
  }
  const asksAgain = (arm: Word): boolean => arm.operation === "mux" && arm.operands[0] === condition;
  if (asksAgain(then)) return mux(condition, then.operands[1], otherwise);
  if (asksAgain(otherwise)) return mux(condition, then, otherwise.operands[2]);

  if (then.bits === 1 && isConstant(then))
    return then.value ? or(condition, otherwise) : and(not(condition), otherwise);
  if (then.bits === 1 && isConstant(otherwise))
    return otherwise.value ? or(not(condition), then) : and(condition, then);
  const cuts = [
    ...seamsOf(then),
    ...seamsOf(otherwise),
    Math.max(significantBits(then), significantBits(otherwise)),
  ];
  return (
    partByPart(then, otherwise, cuts, (a, b) => mux(condition, a, b)) ??
    make("mux", then.bits, [condition, then, otherwise])
  );
}

/** An index beyond the options may give any of them. */
export function pick(index: Word, options: readonly Word[]): Word {
  const reachable = options.slice(0, 2 ** Math.min(significantBits(index), 30));
  const [first] = reachable;
  if (reachable.every((option) => same(option, first))) return first;
  const narrowIndex = resize(index, indexBits(reachable.length));
  if (isConstant(narrowIndex)) return reachable[Number(narrowIndex.value)] ?? first;
  if (reachable.length === 2) return mux(narrowIndex, reachable[1], first);
  const bits = Math.max(...reachable.map(significantBits));
  return resize(
    make("pick", bits, [narrowIndex, ...reachable.map((option) => resize(option, bits))]),
    first.bits,
  );
}
