// The calls that remain after inlining: channels, fences, copies, and built-in functions.
import { range } from "../collections.js";
import { constant, not, resize, signOf, split, valueOf, type Word } from "../gates/words.js";
import type { Instruction } from "../ir/parser.js";
import { Unsupported } from "./circuit.js";
import { exactly, integerFunction } from "./integer-functions.js";
import { lanesOf } from "./operations.js";
import { undefinedBytes } from "./storage.js";
import type { Translation, Value } from "./translation.js";

const CHANNEL_FENCE = 4;

/** A built-in function's plain name, and whether its first parameter is signed. */
export function demangle(callee: string): { name: string; isSigned: boolean } {
  const [, length, rest] = /^_Z(\d+)(.*)/.exec(callee) ?? [];
  if (rest) return { name: rest.slice(0, +length), isSigned: /^(Dv\d+_)?[acsil]/.test(rest.slice(+length)) };
  if (!callee.startsWith("llvm.")) throw new Unsupported("the function is recursive or has no body");
  const name = callee.slice("llvm.".length).replace(/(\.(v\d+)?(p\d+)?([if]\d+)?)+$/, "");
  return {
    name: name.replace(/^[su](?=(min|max|add|sub|mul)\b)/, "").replace(".sat", "_sat"),
    isSigned: name[0] === "s" || name === "abs",
  };
}

function callChannel(translation: Translation, { callee, operands }: Instruction): Word {
  const [[place, other], buffer] = operands.slice(0, 2).map(translation.pointer);
  const [size, form] = operands.slice(2).map((operand) => valueOf(translation.word(operand))!);
  const channel = translation.module.channels.get(place.memory.id);
  if (other || !channel) throw new Unsupported("the channel is not known at compile time");
  const element = place.indices.length === 0 ? place.offset / size : undefined;
  const call = { kind: "channel", channel, element, form } as const;
  const attempt = [translation.control.runs(translation.block), ...place.indices.flatMap(({ word }) => word)];
  if (callee === "cost_write") {
    return translation.port(
      { ...call, direction: "write" },
      attempt,
      translation.storage.load(buffer, size),
      1,
    );
  }
  const [succeeded, ...data] = translation.port({ ...call, direction: "read" }, attempt, [], 1 + 8 * size);
  // The buffer is the call's own temporary.
  buffer[0].memory.content!.splice(0, size, ...split(data, 8));
  return [succeeded];
}

function copy(
  translation: Translation,
  name: string,
  { operands: [target, source, length] }: Instruction,
): void {
  const { storage, pointer, word } = translation;
  const size = valueOf(word(length));
  if (size === undefined) throw new Unsupported("the copy has a variable length");
  const places = pointer(target);
  storage.store(
    places,
    name === "memset" ? range(size).flatMap(() => word(source)) : storage.load(pointer(source), size),
  );
}

/** `vloadn` and `vstoren`. */
function moveVector(translation: Translation, lanes: number, { type, operands }: Instruction): Word | void {
  const { storage, gates } = translation;
  const stored = operands.length === 3 ? translation.word(operands[0]) : undefined;
  const [offset, base] = [translation.word(operands.at(-2)!), translation.pointer(operands.at(-1)!)];
  const size = (stored?.length ?? type.bits) / 8;
  const index = gates.multiply(offset, constant(lanes, offset.length));
  const places = base.map((place) => storage.advance(place, index, size / lanes));
  return stored ? storage.store(places, stored) : storage.load(places, size);
}

function callPure(translation: Translation, name: string, isSigned: boolean, instruction: Instruction): Word {
  const { gates } = translation;
  const { type, operands } = instruction;
  if (operands.length === 0 || type.kind === "void")
    throw new Unsupported("the built-in function is unknown");
  const values = operands.map(translation.word);
  const lanes = lanesOf(instruction, values);
  if (name === "any" || name === "all") return resize([gates[name](lanes[0].map(signOf))], type.bits);
  if (name === "shuffle" || name === "shuffle2") {
    return lanes.at(-1)!.flatMap((index) => gates.lookUp(index, lanes.slice(0, -1).flat()));
  }
  if (name.endsWith(".with.overflow")) {
    const exact = exactly(gates, name.slice(0, 3), isSigned, values[0], values[1]);
    const low = exact.slice(0, values[0].length);
    const overflows = not(gates.equal(exact, resize(low, exact.length, isSigned)));
    return resize([...resize(low, 8 * type.offsetOf(1)), overflows], type.bits);
  }
  const isFloat =
    !name.endsWith("select") && [instruction, ...operands].some(({ type }) => type.scalar.kind === "float");
  const joinsLanes = lanes.some(({ length }) => length > type.lanes);
  if (isFloat && joinsLanes) return translation.floatBlock(name, values.flat(), type.bits);
  return range(type.lanes).flatMap((lane) => {
    const inputs = lanes.map((each) => each[lane % each.length]);
    if (isFloat) return translation.floatBlock(name, inputs.flat(), type.scalar.bits);
    return integerFunction(gates, name, isSigned, type, inputs);
  });
}

export function call(translation: Translation, instruction: Instruction): Value | void {
  const { callee, operands } = instruction;
  if (callee === "cost_read" || callee === "cost_write") return callChannel(translation, instruction);
  const { name, isSigned } = demangle(callee!);
  if (name.endsWith("mem_fence")) {
    const [flags] = operands;
    if (flags.kind === "number" && Number(flags.value) & CHANNEL_FENCE)
      translation.port({ kind: "fence" }, []);
    return;
  }
  if (/^v(load|store)\d+$/.test(name)) return moveVector(translation, Number(/\d+/.exec(name)), instruction);
  switch (name) {
    case "assume":
    case "lifetime.end":
      return;
    case "lifetime.start":
      for (const { memory } of translation.pointer(operands[1])) {
        if (memory.isTemporary && !memory.isRam) memory.content = undefinedBytes(memory);
      }
      return;
    case "ptr.annotation":
      return translation.pointer(operands[0]);
    case "memcpy":
    case "memmove":
    case "memset":
      return copy(translation, name, instruction);
    default:
      return callPure(translation, name, isSigned, instruction);
  }
}
