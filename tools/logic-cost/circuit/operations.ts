// LLVM's instructions on numbers, vectors and aggregates.
import { range } from "../collections.js";
import type { Arithmetic } from "../gates/arithmetic.js";
import { bitLength, constant, not, resize, signOf, split, valueOf, type Word } from "../gates/words.js";
import { CASTS, type Instruction } from "../ir/parser.js";
import type { Builder } from "./builder.js";

type Operation = (gates: Arithmetic, a: Word, b: Word, c: Word) => Word;

export const INTEGER_OPERATIONS: Record<string, Operation> = {
  add: (gates, a, b) => gates.add(a, b),
  sub: (gates, a, b) => gates.subtract(a, b),
  mul: (gates, a, b) => gates.multiply(a, b),
  udiv: (gates, a, b) => gates.divide(a, b, false)[0],
  sdiv: (gates, a, b) => gates.divide(a, b, true)[0],
  urem: (gates, a, b) => gates.divide(a, b, false)[1],
  srem: (gates, a, b) => gates.divide(a, b, true)[1],
  and: (gates, a, b) => a.map((bit, place) => gates.and(bit, b[place])),
  or: (gates, a, b) => a.map((bit, place) => gates.or(bit, b[place])),
  xor: (gates, a, b) => a.map((bit, place) => gates.xor(bit, b[place])),
  shl: (gates, a, b) => gates.shiftLeft(a, b),
  lshr: (gates, a, b) => gates.shiftRight(a, b),
  ashr: (gates, a, b) => gates.shiftRight(a, b, signOf(a)),
  select: (gates, [condition], b, c) => gates.mux(condition, b, c),
  fneg: (_, a) => a.with(-1, not(signOf(a))),
};

function compare(gates: Arithmetic, predicate: string, a: Word, b: Word): Word {
  if (predicate === "eq" || predicate === "ne") return [gates.equal(a, b) ^ Number(predicate === "ne")];
  const [first, second] = /lt|ge/.test(predicate) ? [a, b] : [b, a];
  return [gates.less(first, second, predicate[0] === "s") ^ Number(predicate.endsWith("e"))];
}

function operateOnLane(builder: Builder, { opcode, predicate, type }: Instruction, [a, b, c]: Word[]): Word {
  const { gates } = builder;
  if (opcode in INTEGER_OPERATIONS) return INTEGER_OPERATIONS[opcode](gates, a, b, c);
  if (opcode === "icmp") return compare(gates, predicate!, a, b);
  if (CASTS.has(opcode) && !opcode.includes("fp")) return resize(a, type.scalar.bits, opcode === "sext");
  return builder.floatBlock(opcode, a.concat(b ?? []), type.scalar.bits);
}

/** Each operand's lanes. */
export const lanesOf = ({ operands }: Instruction, values: Word[]): Word[][] =>
  values.map((value, index) => split(value, operands[index].type.scalar.bits));

export function operate(builder: Builder, instruction: Instruction, values: Word[]): Word {
  const { gates } = builder;
  const { opcode, type, operands, members } = instruction;
  if (members) {
    let [start, part] = [0, operands[0].type];
    for (const index of members) [start, part] = [start + 8 * part.offsetOf(index), part.member(index)];
    const [whole, inserted] = values;
    return inserted
      ? whole.slice(0, start).concat(inserted, whole.slice(start + part.bits))
      : whole.slice(start, start + part.bits);
  }
  const lanes = lanesOf(instruction, values);
  switch (opcode) {
    case "extractelement":
      return gates.lookUp(values[1], lanes[0]);
    case "insertelement": {
      const index = values[2].slice(0, bitLength(type.count - 1));
      return lanes[0].flatMap((old, i) =>
        gates.mux(gates.equal(index, constant(i, index.length)), values[1], old),
      );
    }
    case "shufflevector": {
      const both = [...lanes[0], ...lanes[1]];
      return lanes[2].flatMap((index) => both[valueOf(index)!]);
    }
    default:
      return range(type.lanes).flatMap((lane) =>
        operateOnLane(
          builder,
          instruction,
          lanes.map((each) => each[lane]),
        ),
      );
  }
}
