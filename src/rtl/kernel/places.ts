// What an lvalue names, and so what a pointer points at. Pointers exist only while the code is followed.
import { BOOL, type Type } from "../../opencl/language/types.js";
import type { SyntaxNode } from "../../opencl/parse/syntax.js";
import { equal } from "../words/arithmetic.js";
import { mux, pick } from "../words/logic.js";
import { resize, significantBits } from "../words/wiring.js";
import { constant, indexBits, isConstant, unknown, type Word } from "../words/word.js";
import { bitsOf, componentsOf } from "./layout.js";
import type { Value } from "./operators.js";
import { refuse } from "./refuse.js";
import type { Storage } from "./state.js";

/** An array that is not in registers, of which only one word at a time can be reached. */
export interface Memory {
  readonly element: Type;
  wordAt(address: Word, node: SyntaxNode): Storage;
}

export interface Place {
  readonly within: Storage | Memory;
  readonly type: Type;
  readonly from: number;
  /** The end of the array or variable that it lies in, up to which an index may reach. */
  readonly end: number;
}

export function wholeOf(within: Storage, type: Type): Place {
  return { within, type, from: 0, end: bitsOf(type) };
}

function storageOf({ within }: Place, node: SyntaxNode): Storage {
  return "wordAt" in within
    ? refuse(node, `${node.quoted}, which is a whole RAM`, "give it an index")
    : within;
}

export function load(place: Place, node: SyntaxNode): Value {
  const { type, from } = place;
  const storage = storageOf(place, node);
  return { type, word: type === BOOL ? resize(storage.read(from, 1), 8) : storage.read(from, bitsOf(type)) };
}

export function store(place: Place, word: Word, node: SyntaxNode): void {
  storageOf(place, node).write(place.from, word);
}

/** The place of an array's first element. */
export function decayed(array: Place, element: Type): Place {
  return { ...array, type: element, end: "wordAt" in array.within ? 0 : array.from + bitsOf(array.type) };
}

const LANE_NAME = /^(?:[xyzw]|s[\da-f])$/i;

export function memberOf(whole: Place, name: string, node: SyntaxNode): Place {
  const lane = name.length === 1 ? "xyzw".indexOf(name) : parseInt(name[1], 16);
  const wanted = whole.type.kind === "vector" && LANE_NAME.test(name) ? `${lane}` : name;
  const member = componentsOf(whole.type).find((component) => component.name === wanted);
  if (!member) refuse(node, `the member '${name}'`, "name one member of a struct, or one lane of a vector");
  return { ...whole, type: member.type, from: whole.from + member.from };
}

/** `first[index]` */
export function elementAt(first: Place, index: Word, node: SyntaxNode): Place {
  const { within, type, from, end } = first;
  const stride = bitsOf(type);
  if ("wordAt" in within) {
    if (stride !== bitsOf(within.element))
      refuse(node, `${node.quoted}, a RAM seen as another type`, "drop the cast");
    return wholeOf(within.wordAt(index, node), type);
  }
  const count = Math.floor((end - from) / stride);
  if (isConstant(index)) {
    if (index.value < count) return { ...first, from: from + Number(index.value) * stride };
    // Unrolled code may lie beyond its array in a branch that is never taken.
    return wholeOf({ read: (_, bits) => unknown(bits), write: () => {} }, type);
  }
  const starts = Array.from({ length: count }, (_, i) => from + i * stride);
  const number = resize(index, Math.min(indexBits(count), significantBits(index)));
  const storage: Storage = {
    read: (offset, bits) =>
      pick(
        index,
        starts.map((start) => within.read(start + offset, bits)),
      ),
    write: (offset, word) =>
      starts.slice(0, 2 ** number.bits).forEach((start, i) => {
        const isHit = equal(number, constant(i, number.bits));
        within.write(start + offset, mux(isHit, word, within.read(start + offset, word.bits)));
      }),
  };
  return wholeOf(storage, type);
}
