// Words that take no logic.
import { bitLength, constant, isConstant, make, partsOf, unknown, type Word } from "./word.js";

export function slice(word: Word, from: number, bits: number): Word {
  if (from === 0 && bits === word.bits) return word;
  if (bits === 0) return constant(0, 0);
  switch (word.operation) {
    case "constant":
      return constant(word.value >> BigInt(from), bits);
    case "unknown":
      return unknown(bits);
    case "slice":
      return slice(word.operands[0], word.detail + from, bits);
    case "repeat":
      return repeat(word.operands[0], bits);
    case "concat": {
      const parts: Word[] = [];
      let at = 0;
      for (const part of word.operands) {
        const [low, high] = [Math.max(from, at), Math.min(from + bits, at + part.bits)];
        if (low < high) parts.push(slice(part, low - at, high - low));
        at += part.bits;
      }
      return concat(parts);
    }
    default:
      return make("slice", bits, [word], from);
  }
}

/** Two neighbours as one part, if they can be. */
function joined(low: Word, high: Word): Word | undefined {
  if (low.operation !== high.operation) return undefined;
  const bits = low.bits + high.bits;
  if (isConstant(low)) return constant(low.value | (high.value << BigInt(low.bits)), bits);
  if (low.operation === "unknown") return unknown(bits);
  const continues =
    low.operation === "slice" &&
    low.operands[0] === high.operands[0] &&
    low.detail + low.bits === high.detail;
  return continues ? slice(low.operands[0], low.detail, bits) : undefined;
}

/** Lowest first. */
export function concat(words: readonly Word[]): Word {
  const parts: Word[] = [];
  let bits = 0;
  for (const part of words.flatMap(partsOf)) {
    if (part.bits === 0) continue;
    const whole = parts.length > 0 && joined(parts.at(-1)!, part);
    if (whole) parts[parts.length - 1] = whole;
    else parts.push(part);
    bits += part.bits;
  }
  return parts.length > 1 ? make("concat", bits, parts) : (parts[0] ?? constant(0, 0));
}

export function repeat(bit: Word, bits: number): Word {
  if (isConstant(bit)) return constant(-bit.value, bits);
  return bits === 1 ? bit : make("repeat", bits, [bit]);
}

/** Cuts a word, or fills it up with zeros. */
export function resize(word: Word, bits: number): Word {
  return bits <= word.bits ? slice(word, 0, bits) : concat([word, constant(0, bits - word.bits)]);
}

export function topBit(word: Word): Word {
  return slice(word, word.bits - 1, 1);
}

export function signExtend(word: Word, bits: number): Word {
  return bits === word.bits ? word : concat([word, repeat(topBit(word), bits - word.bits)]);
}

/** Its width without the zeros that plainly lead it, and at least 1. */
export function significantBits(word: Word): number {
  const top = partsOf(word).at(-1)!;
  return isConstant(top) ? Math.max(1, word.bits - top.bits + bitLength(top.value)) : word.bits;
}

export function trimmed(word: Word): Word {
  return slice(word, 0, significantBits(word));
}

export interface Span {
  readonly from: number;
  readonly bits: number;
}

/** The spans between these places. */
export function spansBetween(cuts: Iterable<number>, bits: number): Span[] {
  const edges = [...new Set([0, ...cuts, bits])].sort((a, b) => a - b);
  return edges.slice(1).map((to, i) => ({ from: edges[i], bits: to - edges[i] }));
}

/** Where its parts meet. */
export function seamsOf(word: Word): number[] {
  let at = 0;
  return partsOf(word).map((part) => (at += part.bits));
}

/** The runs of ones in a mask. */
export function runsOf(mask: bigint): Span[] {
  const digits = [...mask.toString(2)].reverse().join("");
  return [...digits.matchAll(/1+/g)].map((run) => ({ from: run.index, bits: run[0].length }));
}
