// A word is a value of so many bits, made from other words. Equal expressions are one object, so `===` compares them.
import type { Location } from "../../diagnostics/diagnostic.js";

export type FloatOperation = "floatAdd" | "floatMultiply" | "floatMax" | "floatMin" | "floatLess";

export type Operation =
  | "constant"
  /** What C leaves undefined, and so may be whatever is cheapest. */
  | "unknown"
  /** A port, a register or the output of an instance. */
  | "signal"
  | "load"
  | "slice"
  /** Lowest part first. */
  | "concat"
  | "repeat"
  | "not"
  | "and"
  | "or"
  | "xor"
  | "mux"
  /** An index, then the options. */
  | "pick"
  | "add"
  | "subtract"
  | "multiply"
  | "divide"
  | "remainder"
  | "shiftLeft"
  | "shiftRight"
  | "shiftRightSigned"
  | "equal"
  | "less"
  | "lessSigned"
  | FloatOperation;

/** How a word came by its name. A declared one always gets a wire, and a part gives its name up for a better. */
export type Naming = "declared" | "assigned" | "part";

export interface Word {
  readonly operation: Operation;
  readonly bits: number;
  readonly operands: readonly Word[];
  /** Of a constant. */
  readonly value: bigint;
  /** A slice's lowest bit, or the number of a load's RAM. */
  readonly detail: number;
  readonly key: string;
  /** The first variable that held it. */
  name?: string;
  naming?: Naming;
  /** Set where it may have to be refused. */
  origin?: Location;
  /** The words made from it, by their recipes. */
  derived?: Map<string, Word>;
}

let wordsMade = 0;

export function ones(bits: number): bigint {
  return (1n << BigInt(bits)) - 1n;
}

export function bitLength(value: bigint): number {
  return value === 0n ? 0 : value.toString(2).length;
}

/** The width of an index among so many things. */
export function indexBits(count: number): number {
  return Math.max(1, bitLength(BigInt(count - 1)));
}

export function constant(value: bigint | number, bits: number): Word {
  const kept = BigInt.asUintN(bits, BigInt(value));
  return { operation: "constant", bits, operands: [], value: kept, detail: 0, key: `${bits}'${kept}` };
}

export const FALSE = constant(0, 1);
export const TRUE = constant(1, 1);

export function unknown(bits: number): Word {
  return { operation: "unknown", bits, operands: [], value: 0n, detail: 0, key: `${bits}?` };
}

export function signal(name: string, bits: number): Word {
  return { operation: "signal", bits, operands: [], value: 0n, detail: 0, key: `${wordsMade++}`, name };
}

export function isConstant(word: Word): boolean {
  return word.operation === "constant";
}

/** Whether it takes no wire. */
export function isFixed(word: Word): boolean {
  return word.operation === "constant" || word.operation === "unknown";
}

export function isZero(word: Word): boolean {
  return isConstant(word) && word.value === 0n;
}

export function isOnes(word: Word): boolean {
  return isConstant(word) && word.value === ones(word.bits);
}

/** Unlike `===`, this also holds for equal constants. */
export function same(a: Word, b: Word): boolean {
  return a.key === b.key;
}

/** Makes a word as it is asked for. The other files of this folder simplify first. */
export function make(operation: Operation, bits: number, operands: readonly Word[], detail = 0): Word {
  const recipe = `${operation} ${bits} ${detail} ${operands.map(({ key }) => key).join()}`;
  const owner = operands.find((operand) => !isFixed(operand));
  let word = owner?.derived?.get(recipe);
  if (word) return word;
  word = { operation, bits, operands, value: 0n, detail, key: `${wordsMade++}` };
  if (owner) (owner.derived ??= new Map()).set(recipe, word);
  return word;
}

export function partsOf(word: Word): readonly Word[] {
  return word.operation === "concat" ? word.operands : [word];
}

/** Names a word that has no name yet. Its parts are named too, since they are often used apart. */
export function named(word: Word, name: string | undefined, naming: Naming = "assigned"): Word {
  if (name === undefined || isFixed(word)) return word;
  const parts = partsOf(word);
  const isExtended = parts.length === 2 && isZero(parts[1]);
  if (isExtended) named(parts[0], name, naming);
  else if (word.name === undefined || (word.naming === "part" && naming !== "part")) {
    Object.assign(word, { name, naming });
    if (parts.length > 1) for (const part of parts) named(part, name, "part");
  }
  return word;
}
