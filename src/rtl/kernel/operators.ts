// C's conversions and operators, on words.
import { commonType, promote } from "../../opencl/language/arithmetic.js";
import { BOOL, INT, isScalar, type ScalarType, type Type, typeName } from "../../opencl/language/types.js";
import type { SyntaxNode } from "../../opencl/parse/syntax.js";
import * as words from "../words/arithmetic.js";
import { and, mux, not, or, xor } from "../words/logic.js";
import { concat, resize, signExtend, slice, topBit } from "../words/wiring.js";
import {
  bitLength,
  constant,
  FALSE,
  type FloatOperation,
  isConstant,
  isZero,
  make,
  ones,
  unknown,
  type Word,
} from "../words/word.js";
import { bitsOf, fieldsOf } from "./layout.js";
import { refuse } from "./refuse.js";

export interface Value {
  readonly type: Type;
  readonly word: Word;
}

/** By the width of a floating-point number. */
export const EXPONENT_BITS: Readonly<Record<number, number>> = { 16: 5, 32: 8, 64: 11 };

const FLOAT_CURE = "of floating point, only the sums, products, maxima and minima of reductions have units";

export const truthValue = (bit: Word): Value => ({ type: INT, word: resize(bit, 32) });

export function truthOf({ type, word }: Value, node: SyntaxNode): Word {
  if (type.kind !== "integer") refuse(node, `${node.quoted} as a condition`, "test an integer");
  return words.isNonZero(word);
}

export function convert(value: Value, type: Type, node: SyntaxNode): Word {
  const { type: from, word } = value;
  if (from === type || (from.kind === "vector" && typeName(from) === typeName(type))) return word;
  if (type === BOOL) return resize(truthOf(value, node), 8);
  if (from.kind === "integer" && type.kind === "integer") {
    const bits = bitsOf(type);
    return bits <= word.bits
      ? words.truncate(word, bits)
      : from.signed
        ? signExtend(word, bits)
        : resize(word, bits);
  }
  if (isScalar(from) && type.kind === "vector") {
    const lane = convert(value, type.element, node);
    return concat(Array.from({ length: bitsOf(type) / lane.bits }, () => lane));
  }
  if (isScalar(from) && isScalar(type) && isZero(word)) return constant(0, bitsOf(type));
  return refuse(
    node,
    `the conversion from ${typeName(from)} to ${typeName(type)}`,
    "keep the value in its own type",
  );
}

function scalarOf({ type }: Value, node: SyntaxNode): ScalarType {
  return isScalar(type)
    ? type
    : refuse(node, `${node.quoted} on a ${typeName(type)}`, "compute lane by lane");
}

export function applyUnary(operator: string, operand: Value, node: SyntaxNode): Value {
  if (operator === "!") return truthValue(not(truthOf(operand, node)));
  const type = promote(scalarOf(operand, node));
  if (type.kind === "float") refuse(node, node.quoted, FLOAT_CURE);
  const word = convert(operand, type, node);
  return { type, word: operator === "-" ? words.negate(word) : operator === "~" ? not(word) : word };
}

function floatOperation(operation: FloatOperation, a: Word, b: Word, node: SyntaxNode): Word {
  const word = make(operation, operation === "floatLess" ? 1 : a.bits, [a, b]);
  word.origin ??= node.location;
  return word;
}

export function isNan(word: Word): Word {
  const exponentBits = EXPONENT_BITS[word.bits];
  const fractionBits = word.bits - 1 - exponentBits;
  const exponent = slice(word, fractionBits, exponentBits);
  return and(
    words.equal(exponent, constant(-1, exponentBits)),
    words.isNonZero(slice(word, 0, fractionBits)),
  );
}

function applyToFloats(operator: string, type: Type, a: Word, b: Word, node: SyntaxNode): Value {
  if (operator === "+") return { type, word: floatOperation("floatAdd", a, b, node) };
  if (operator === "*") return { type, word: floatOperation("floatMultiply", a, b, node) };
  if (operator === "<") return truthValue(floatOperation("floatLess", a, b, node));
  if (operator === ">") return truthValue(floatOperation("floatLess", b, a, node));
  return refuse(node, node.quoted, FLOAT_CURE);
}

/** C rounds a quotient towards zero, and gives a remainder the sign of the dividend. */
function applyDivision(operator: string, isSigned: boolean, a: Word, b: Word): Word {
  const [aSign, bSign] = [a, b].map((word) => (isSigned ? topBit(word) : FALSE));
  const negatedIf = (sign: Word, word: Word): Word => mux(sign, words.negate(word), word);
  const [dividend, divisor] = [negatedIf(aSign, a), negatedIf(bSign, b)];
  return operator === "/"
    ? negatedIf(xor(aSign, bSign), words.divide(dividend, divisor))
    : negatedIf(aSign, words.remainder(dividend, divisor));
}

/** A mask also shows that the bits above it need not be computed. */
function masked(a: Word, b: Word): Word {
  const bits = isConstant(b) ? bitLength(b.value) : 0;
  return bits > 0 && b.value === ones(bits) ? resize(words.truncate(a, bits), a.bits) : and(a, b);
}

const ON_INTEGERS: Readonly<Record<string, (a: Word, b: Word) => Word>> = {
  "+": words.add,
  "-": words.subtract,
  "*": words.multiply,
  "&": masked,
  "|": or,
  "^": xor,
};

/** Every binary operator but `&&`, `||` and the comma. */
export function applyBinary(operator: string, left: Value, right: Value, node: SyntaxNode): Value {
  const isShift = operator === "<<" || operator === ">>";
  const [leftType, rightType] = [scalarOf(left, node), scalarOf(right, node)];
  const type = isShift ? promote(leftType) : commonType(leftType, rightType);
  const [a, b] = [convert(left, type, node), convert(right, type, node)];
  if (type.kind === "float") return applyToFloats(operator, type, a, b, node);
  if (isShift) {
    // OpenCL takes the count modulo the width.
    const count = words.truncate(b, Math.log2(a.bits));
    const shift =
      operator === "<<" ? words.shiftLeft : type.signed ? words.shiftRightSigned : words.shiftRight;
    return { type, word: shift(a, count) };
  }
  const less = type.signed ? words.lessSigned : words.less;
  switch (operator) {
    case "==":
      return truthValue(words.equal(a, b));
    case "!=":
      return truthValue(not(words.equal(a, b)));
    case "<":
      return truthValue(less(a, b));
    case ">":
      return truthValue(less(b, a));
    case "<=":
      return truthValue(not(less(b, a)));
    case ">=":
      return truthValue(not(less(a, b)));
    case "/":
    case "%":
      return { type, word: applyDivision(operator, type.signed, a, b) };
    default:
      return { type, word: ON_INTEGERS[operator](a, b) };
  }
}

/** The unit for `x > y || isnan(x) ? x : y`, or for the same with `<`. */
function floatChoice(condition: Word, x: Word, y: Word, node: SyntaxNode): Word | undefined {
  const picksX = (low: Word, high: Word): Word => or(make("floatLess", 1, [low, high]), isNan(x));
  if (condition === picksX(y, x)) return floatOperation("floatMax", x, y, node);
  return condition === picksX(x, y) ? floatOperation("floatMin", x, y, node) : undefined;
}

export function choose(condition: Word, then: Value, otherwise: Value, node: SyntaxNode): Value {
  const type =
    isScalar(then.type) && isScalar(otherwise.type) ? commonType(then.type, otherwise.type) : then.type;
  const [a, b] = [convert(then, type, node), convert(otherwise, type, node)];
  if (a.bits === 0) return then;
  const unit = type.kind === "float" && floatChoice(condition, a, b, node);
  if (unit) return { type, word: unit };
  let end = 0;
  const parts = fieldsOf(type).flatMap(({ lowestBit, bits }) => {
    const padding = unknown(lowestBit - end);
    end = lowestBit + bits;
    return [padding, mux(condition, slice(a, lowestBit, bits), slice(b, lowestBit, bits))];
  });
  return { type, word: concat([...parts, unknown(a.bits - end)]) };
}
