// A struct as the numbers that it holds, each with its type and place.
import { type Scalar, scalarNamed } from "../../opencl/language/scalars.js";
import { isScalar, type Layout, layoutOf, type RecordType, type Type } from "../../opencl/language/types.js";

export interface Member {
  /** From the outermost, without the indices of arrays and vectors. */
  readonly names: readonly string[];
  readonly scalar: Scalar;
  readonly offset: number;
}

export interface StructLayout {
  /** Those of a union are left out, since any of them may be meant. */
  readonly members: readonly Member[];
  readonly hasUnion: boolean;
  /** False where an attribute or a pragma decides the offsets, so that these are a guess. */
  readonly isCertain: boolean;
  /** Of the members at every depth, as `pathsTo` spells them. */
  readonly paths: ReadonlySet<string>;
}

interface Part extends Layout {
  readonly members: Member[];
  readonly hasUnion: boolean;
}

const roundUp = (offset: number, to: number): number => Math.ceil(offset / to) * to;

const pathsTo = (names: readonly string[]): string[] =>
  names.map((_, depth) =>
    names
      .slice(0, depth + 1)
      .join(".")
      .toLowerCase(),
  );

function repeated(element: Part, count: number): Member[] {
  return Array.from({ length: count }, (_, i) =>
    element.members.map((member) => ({ ...member, offset: member.offset + i * element.bytes })),
  ).flat();
}

function layOutRecord(record: RecordType, guessesPacked: boolean): Part | undefined {
  if (record.isUnion) return record.layout && { ...record.layout, members: [], hasUnion: true };
  const members: Member[][] = [];
  let [bytes, alignment, hasUnion] = [0, 1, false];
  for (const { name, type } of record.members) {
    const part = layOut(type, guessesPacked);
    if (!part) return undefined;
    const boundary = guessesPacked && !record.layout ? 1 : part.alignment;
    const start = roundUp(bytes, boundary);
    members.push(
      part.members.map(({ names, scalar, offset }) => ({
        names: name ? [name, ...names] : names,
        scalar,
        offset: start + offset,
      })),
    );
    bytes = start + part.bytes;
    alignment = Math.max(alignment, boundary);
    hasUnion ||= part.hasUnion;
  }
  return { members: members.flat(), bytes: roundUp(bytes, alignment), alignment, hasUnion };
}

function layOut(type: Type, guessesPacked: boolean): Part | undefined {
  if (type.kind === "record") return layOutRecord(type, guessesPacked);
  if (isScalar(type) && type.bytes <= 8) {
    const scalar = scalarNamed(type.name === "bool" ? "uchar" : type.name);
    return { ...layoutOf(type)!, members: [{ names: [], scalar, offset: 0 }], hasUnion: false };
  }
  if (type.kind !== "vector" && type.kind !== "array") return undefined;
  const element = layOut(type.element, guessesPacked);
  const count = type.kind === "vector" ? type.lanes : type.length;
  if (!element || count === undefined) return undefined;
  const layout = layoutOf(type) ?? { bytes: count * element.bytes };
  return { ...element, ...layout, members: repeated(element, count) };
}

/** `bytes` is the compiler's size of the struct. Nothing is known of one with bit-fields or pointers. */
export function layOutStruct(struct: RecordType, bytes: number): StructLayout | undefined {
  const packed = layOutRecord(struct, true);
  // A struct that is no larger than its members has room for them in one way only.
  const isPacked = packed?.bytes === bytes;
  const part = isPacked ? packed : layOutRecord(struct, false);
  if (!part || part.bytes > bytes) return undefined;
  const paths = new Set(part.members.flatMap(({ names }) => pathsTo(names)));
  return { ...part, paths, isCertain: isPacked || struct.layout !== undefined };
}

/** Whether a file gives a member the name of another. Otherwise its names are free. */
export function isMisnamed(member: Member, names: readonly string[], { paths }: StructLayout): boolean {
  const own = pathsTo(member.names);
  return paths.has(pathsTo(names).find((path, depth) => path !== own[depth]) ?? "");
}
