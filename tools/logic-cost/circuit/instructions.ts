// Sends each instruction to its translation, and translates those that steer control.
import { entry } from "../collections.js";
import { type Bit, not, TRUE } from "../gates/words.js";
import type { Block } from "../ir/control-flow.js";
import { type Instruction, nameOf, type Operand } from "../ir/parser.js";
import type { Type } from "../ir/types.js";
import { call } from "./calls.js";
import { Unsupported } from "./circuit.js";
import { operate } from "./operations.js";
import type { Translation, Value } from "./translation.js";

function branch(translation: Translation, { opcode, operands }: Instruction): void {
  const { gates, word } = translation;
  const taken = new Map<Block, Bit[]>();
  const take = (target: Operand, condition: Bit): unknown =>
    entry(taken, nameOf(target), () => []).push(condition);
  if (operands.length === 1) {
    take(operands[0], TRUE);
  } else if (opcode === "br") {
    const [condition] = word(operands[0]);
    take(operands[1], condition);
    take(operands[2], not(condition));
  } else {
    for (let i = 2; i < operands.length; i += 2)
      take(operands[i + 1], gates.equal(word(operands[0]), word(operands[i])));
    take(operands[1], not(gates.any([...taken.values()].flat())));
  }
  for (const [target, conditions] of taken)
    translation.control.setBranch(translation.block, target, gates.any(conditions));
}

/** The operand whose condition holds. An undefined one may be any of the others. */
function merge(translation: Translation, type: Type, conditions: Bit[], operands: Operand[]): Value {
  const all = operands.map((operand, index) => ({ operand, when: conditions[index] }));
  const defined = all.filter(({ operand }) => operand.kind !== "undef");
  const options = defined.length > 0 ? defined : all.slice(0, 1);
  if (type.kind !== "pointer")
    return translation.gates.choose(options.map(({ operand, when }) => [when, translation.word(operand)]));
  return options.flatMap(({ operand, when }) =>
    translation
      .pointer(operand)
      .map((place) => ({ ...place, condition: translation.gates.and(when, place.condition) })),
  );
}

function phi(translation: Translation, instruction: Instruction): Value {
  const { flow, control, block } = translation;
  if (flow.isState(block)) return translation.carried.add(instruction);
  const [start] = flow.strictDominators(block);
  const conditions = instruction.sources!.map((source) => control.edge(start, source, block));
  return merge(translation, instruction.type, conditions, instruction.operands);
}

export function evaluate(translation: Translation, instruction: Instruction): Value | void {
  const { opcode, type, operands, pointee } = instruction;
  const { storage, word, pointer } = translation;
  const [first, second, third] = operands;
  switch (opcode) {
    case "alloca":
    case "ret":
    case "unreachable":
      return;
    case "br":
    case "switch":
      return branch(translation, instruction);
    case "phi":
      return phi(translation, instruction);
    case "call":
      return call(translation, instruction);
    case "bitcast":
    case "addrspacecast":
    case "freeze":
      return translation.value(first);
    case "getelementptr":
      return storage.elementPointer(pointer(first), pointee!, operands.slice(1).map(word));
    case "load":
      if (type.kind === "pointer") throw new Unsupported("a pointer is used as data");
      return storage.load(pointer(first), Math.ceil(type.bits / 8)).slice(0, type.bits);
    case "store": {
      const data = word(first);
      return storage.store(pointer(second), data);
    }
  }
  if (opcode !== "select" || first.type.kind === "vector")
    return operate(translation, instruction, operands.map(word));
  const [condition] = word(first);
  return merge(translation, type, [condition, not(condition)], [second, third]);
}
