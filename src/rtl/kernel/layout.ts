// Where the bits of a C value lie: as in memory, so that unions and casts of pointers mean what they do there.
import { layoutOf, type RecordType, type Type } from "../../opencl/language/types.js";
import type { Field } from "../design.js";

export interface Member {
  readonly name: string;
  readonly type: Type;
  readonly from: number;
}

/** Whether it has a size, and holds only numbers. */
export function isData(type: Type): boolean {
  if (type.kind === "array") return Boolean(type.length) && isData(type.element);
  if (type.kind === "record")
    return type.members.length > 0 && type.members.every((member) => isData(member.type));
  return type.kind === "integer" || type.kind === "float" || type.kind === "vector";
}

/** The front end gives a packed record no layout. `readSource` refuses the other attributes that do so. */
function alignmentOf(type: Type): number {
  if (type.kind === "array") return alignmentOf(type.element);
  return 8 * (layoutOf(type)?.alignment ?? 1);
}

export function membersOf(record: RecordType): Member[] {
  let end = 0;
  return record.members.map(({ name, type }) => {
    const alignment = record.layout ? alignmentOf(type) : 8;
    const from = record.isUnion ? 0 : Math.ceil(end / alignment) * alignment;
    end = from + bitsOf(type);
    return { name, type, from };
  });
}

export function bitsOf(type: Type): number {
  if (type.kind === "array") return type.length! * bitsOf(type.element);
  if (type.kind !== "record" || type.layout) return 8 * layoutOf(type)!.bytes;
  return Math.max(...membersOf(type).map((member) => member.from + bitsOf(member.type)));
}

/** The members or elements of an aggregate, in order. */
export function componentsOf(type: Type): Member[] {
  if (type.kind === "record") return membersOf(type);
  if (type.kind !== "array" && type.kind !== "vector") return [];
  const bits = bitsOf(type.element);
  const length = type.kind === "array" ? type.length! : type.lanes;
  return Array.from({ length }, (_, i) => ({ name: `${i}`, type: type.element, from: i * bits }));
}

/** The pieces that get a register or a wire each. A union, or a struct that only wraps an array, is one piece. */
export function fieldsOf(type: Type, name = "", lowestBit = 0): Field[] {
  const wrapsArray =
    type.kind === "record" && type.members.length === 1 && type.members[0].type.kind === "array";
  const isWhole = type.kind === "record" ? type.isUnion || wrapsArray : type.kind !== "array";
  if (isWhole) return [{ name, lowestBit, bits: bitsOf(type) }];
  return componentsOf(type).flatMap((part) => {
    const path =
      type.kind === "array" ? `${name}[${part.name}]` : [name, part.name].filter(Boolean).join(".");
    return fieldsOf(part.type, path, lowestBit + part.from);
  });
}
