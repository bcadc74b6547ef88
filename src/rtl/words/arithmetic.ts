// Sums, shifts and comparisons of words of one width. C computes in 32 bits; each of these takes only those that matter.
import { and, mux, not, or, pick, xor } from "./logic.js";
import {
  concat,
  repeat,
  resize,
  seamsOf,
  signExtend,
  significantBits,
  slice,
  topBit,
  trimmed,
} from "./wiring.js";
import {
  bitLength,
  constant,
  FALSE,
  isConstant,
  isOnes,
  isZero,
  make,
  type Operation,
  partsOf,
  same,
  TRUE,
  type Word,
} from "./word.js";

const widest = (a: Word, b: Word): number => Math.max(significantBits(a), significantBits(b));

/** For a result that is known to fit `bits`. */
function within(bits: number, operation: Operation, a: Word, b: Word): Word {
  const needed = Math.min(bits, a.bits);
  return resize(make(operation, needed, [resize(a, needed), resize(b, needed)]), a.bits);
}

/** The exponent, if the word is a constant power of two. */
function exponentOf(word: Word): number | undefined {
  const isPower = isConstant(word) && word.value > 0n && (word.value & (word.value - 1n)) === 0n;
  return isPower ? bitLength(word.value) - 1 : undefined;
}

export function add(a: Word, b: Word): Word {
  if (isConstant(a)) return isConstant(b) ? constant(a.value + b.value, a.bits) : add(b, a);
  return isZero(b) ? a : within(widest(a, b) + 1, "add", a, b);
}

export function subtract(a: Word, b: Word): Word {
  if (isConstant(a) && isConstant(b)) return constant(a.value - b.value, a.bits);
  if (a === b) return constant(0, a.bits);
  return isZero(b) ? a : make("subtract", a.bits, [a, b]);
}

export const negate = (word: Word): Word => subtract(constant(0, word.bits), word);

export function multiply(a: Word, b: Word): Word {
  if (isConstant(a)) return isConstant(b) ? constant(a.value * b.value, a.bits) : multiply(b, a);
  if (isZero(b)) return b;
  const exponent = exponentOf(b);
  if (exponent !== undefined) return shiftLeft(a, constant(exponent, 32));
  if (significantBits(a) === 1) return mux(slice(a, 0, 1), b, constant(0, a.bits));
  return within(significantBits(a) + significantBits(b), "multiply", a, b);
}

export function divide(a: Word, b: Word): Word {
  if (isConstant(a) && isConstant(b)) return constant(b.value && a.value / b.value, a.bits);
  const exponent = exponentOf(b);
  return exponent === undefined
    ? within(widest(a, b), "divide", a, b)
    : shiftRight(a, constant(exponent, 32));
}

export function remainder(a: Word, b: Word): Word {
  if (isConstant(a) && isConstant(b)) return constant(b.value && a.value % b.value, a.bits);
  const exponent = exponentOf(b);
  if (exponent === undefined) return within(widest(a, b), "remainder", a, b);
  return exponent === 0 ? constant(0, a.bits) : resize(truncate(a, exponent), a.bits);
}

export function shiftLeft(word: Word, count: Word): Word {
  if (isZero(word)) return word;
  if (!isConstant(count)) return make("shiftLeft", word.bits, [word, trimmed(count)]);
  const places = Number(count.value);
  if (places >= word.bits) return constant(0, word.bits);
  return concat([constant(0, places), truncate(word, word.bits - places)]);
}

export function shiftRight(word: Word, count: Word): Word {
  if (isZero(word)) return word;
  if (!isConstant(count)) {
    return resize(make("shiftRight", significantBits(word), [trimmed(word), trimmed(count)]), word.bits);
  }
  const places = Number(count.value);
  if (places >= word.bits) return constant(0, word.bits);
  return resize(slice(word, places, word.bits - places), word.bits);
}

export function shiftRightSigned(word: Word, count: Word): Word {
  if (isZero(topBit(word))) return shiftRight(word, count);
  if (!isConstant(count)) return make("shiftRightSigned", word.bits, [word, trimmed(count)]);
  const places = Math.min(Number(count.value), word.bits - 1);
  return signExtend(slice(word, places, word.bits - places), word.bits);
}

export function equal(a: Word, b: Word): Word {
  if (same(a, b)) return TRUE;
  if (isConstant(a)) return isConstant(b) ? FALSE : equal(b, a);
  if (a.bits === 1) return not(xor(a, b));
  if (isConstant(b) && partsOf(a).some(isConstant)) {
    const seams = seamsOf(a);
    const pairs = partsOf(a).map((part, i) => [part, slice(b, seams[i] - part.bits, part.bits)]);
    if (pairs.some(([x, y]) => isConstant(x) && !same(x, y))) return FALSE;
    const open = pairs.filter(([x]) => !isConstant(x));
    return equal(concat(open.map(([x]) => x)), concat(open.map(([, y]) => y)));
  }
  const bits = widest(a, b);
  return bits < a.bits ? equal(resize(a, bits), resize(b, bits)) : make("equal", 1, [a, b]);
}

export const isNonZero = (word: Word): Word => not(equal(word, constant(0, word.bits)));

export function less(a: Word, b: Word): Word {
  if (isConstant(a) && isConstant(b)) return a.value < b.value ? TRUE : FALSE;
  if (a === b || isZero(b) || isOnes(a)) return FALSE;
  if (isZero(a)) return isNonZero(b);
  if (isConstant(b) && bitLength(b.value) > significantBits(a)) return TRUE;
  if (isConstant(a) && bitLength(a.value) > significantBits(b)) return FALSE;
  const exponent = exponentOf(b);
  if (exponent !== undefined) return not(isNonZero(slice(a, exponent, a.bits - exponent)));
  const bits = widest(a, b);
  return bits < a.bits ? less(resize(a, bits), resize(b, bits)) : make("less", 1, [a, b]);
}

export function lessSigned(a: Word, b: Word): Word {
  const [aSign, bSign] = [topBit(a), topBit(b)];
  if (isZero(b)) return aSign;
  if (isConstant(aSign) && isConstant(bSign)) return same(aSign, bSign) ? less(a, b) : aSign;
  return make("lessSigned", 1, [a, b]);
}

/** The low bits of these depend only on the low bits of their operands. */
const FROM_THE_BOTTOM: Partial<Record<Operation, (a: Word, b: Word) => Word>> = {
  add,
  subtract,
  multiply,
  and,
  or,
  xor,
};

/** The low bits of a word. An expression that no variable holds is computed in just those. */
export function truncate(word: Word, bits: number): Word {
  if (bits === word.bits || word.name !== undefined) return slice(word, 0, bits);
  const [first, ...others] = word.operands;
  const low = (operand: Word): Word => truncate(operand, bits);
  switch (word.operation) {
    case "concat": {
      const seams = seamsOf(word);
      const last = seams.findIndex((seam) => seam >= bits);
      const cut = truncate(word.operands[last], bits - (seams[last - 1] ?? 0));
      return concat([...word.operands.slice(0, last), cut]);
    }
    case "repeat":
      return repeat(first, bits);
    case "not":
      return not(low(first));
    case "mux":
      return mux(first, low(others[0]), low(others[1]));
    case "pick":
      return pick(first, others.map(low));
    case "shiftLeft":
      return shiftLeft(low(first), others[0]);
    default:
      return FROM_THE_BOTTOM[word.operation]?.(low(first), low(others[0])) ?? slice(word, 0, bits);
  }
}
