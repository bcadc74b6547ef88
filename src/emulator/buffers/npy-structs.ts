// Whether a NumPy array's bytes are those of a kernel's structs. Nothing is converted.
import type { BufferFile } from "./buffer-file.js";
import { type ItemType, type NpyArray, productOf } from "./npy-header.js";
import { type Member, isMisnamed, type StructLayout } from "./struct-members.js";

const SAVE_RECORDS =
  "save records with the struct's members in order, as numpy.dtype([('a', 'i4'), ('b', 'f4')], align=True) describes them";

/** One number of an item, or a run of bytes. */
interface Field {
  readonly names: readonly string[];
  readonly type: ItemType;
  readonly offset: number;
}

function* fieldsOf(type: ItemType, names: readonly string[], offset: number): Generator<Field> {
  if (type.kind === "c") {
    const half = { ...type, kind: "f", bytes: type.bytes / 2 };
    yield* [0, half.bytes].map((step) => ({ names, type: half, offset: offset + step }));
  } else if (!type.fields) yield { names, type, offset };
  for (const field of type.fields ?? []) {
    for (let i = 0; i < field.count; i++, offset += field.type.bytes)
      yield* fieldsOf(field.type, [...names, field.name], offset);
  }
}

/** Signed and unsigned integers of one size share their bits. Bytes and strings may stand for anything that they cover. */
function suits({ type, offset }: Field, { scalar, ...member }: Member): boolean {
  if ("VS".includes(type.kind)) return member.offset + scalar.bytes <= offset + type.bytes;
  const isInteger = "iubmM".includes(type.kind);
  return (
    offset === member.offset &&
    type.bytes === scalar.bytes &&
    (scalar.kind === "f" ? type.kind === "f" : isInteger)
  );
}

interface Mismatch {
  readonly problem: string;
  readonly isPadding: boolean;
}

/** Items that are smaller than the struct follow each other through it. */
function findMismatch(type: ItemType, layout: StructLayout, { typeName }: BufferFile): Mismatch | undefined {
  const fields = [...fieldsOf(type, [], 0)];
  let mismatch: Mismatch | undefined;
  let at = 0;
  for (const member of layout.members) {
    const offset = member.offset % type.bytes;
    if (offset < fields[at].offset) at = 0;
    while (fields[at].offset + fields[at].type.bytes <= offset) at++;
    const field = fields[at];
    const isPadding = field.names.at(-1) === "";
    // The members that follow are then not where they were guessed to be.
    if (isPadding && !layout.isCertain) return undefined;
    if (!isPadding && suits(field, { ...member, offset }) && !isMisnamed(member, field.names, layout))
      continue;
    const held = isPadding
      ? "padding"
      : `${field.type.name} ${type.fields ? field.names.join(".") : "numbers"}`;
    const wanted = `${member.scalar.name} ${member.names.join(".")}`;
    const problem = `has ${held} at byte ${member.offset}, where ${typeName} has ${wanted}`;
    if (!isPadding) return { problem, isPadding };
    mismatch ??= { problem, isPadding };
  }
  return mismatch;
}

export function checkFitsStruct({ type, shape }: NpyArray, file: BufferFile): void {
  const { typeName, element, layout } = file;
  const refuse = (what: string, bytes: number): never =>
    file.refuse(`has ${what} of ${bytes} bytes, but ${typeName} has ${element.bytes}`, SAVE_RECORDS);
  if (type.kind === "V" && type.bytes !== element.bytes) refuse("records", type.bytes);
  if (element.bytes % type.bytes !== 0) refuse(`${type.name} items`, type.bytes);
  const rowBytes = shape.map((_, axis) => productOf(shape.slice(axis + 1)) * type.bytes);
  if (shape.length > 1 && !rowBytes.some((bytes) => bytes % element.bytes === 0)) refuse("rows", rowBytes[0]);
  // Plain bytes are how --save writes structs.
  if (type.bytes === 1 && !type.fields) return;

  const mismatch = layout && findMismatch(type, layout, file);
  // Plain numbers may be a view of records, and a member in the padding may be unused.
  if (mismatch && type.fields && layout.isCertain && !mismatch.isPadding)
    file.refuse(mismatch.problem, SAVE_RECORDS);
  const isOneNumberEach = type.bytes === element.bytes && !"Vc".includes(type.kind) && shape.at(-1) !== 1;
  const showsElements = (rowBytes.includes(element.bytes) || shape.length === 0) && !isOneNumberEach;
  if (mismatch) file.doubt(mismatch.problem, SAVE_RECORDS);
  else if (!showsElements)
    file.doubt(
      `holds ${type.name} numbers, whose bytes fill each ${typeName} with no conversion`,
      SAVE_RECORDS,
    );
}
