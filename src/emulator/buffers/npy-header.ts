// The header of NumPy's .npy format: a Python dictionary of the array's type, order and shape.
import { fail } from "../../diagnostics/diagnostic.js";

const MAGIC = Buffer.from("\x93NUMPY", "latin1");
const HEADER_ALIGNMENT = 64;

export const isNpy = (file: Buffer): boolean => file.subarray(0, MAGIC.length).equals(MAGIC);

export interface ItemType {
  /** As NumPy spells it, or "records". */
  readonly name: string;
  /** NumPy's letter, such as "f" or "c"; "V" for a record. */
  readonly kind: string;
  /** NaN for Python objects, which have no layout. */
  readonly bytes: number;
  readonly isBigEndian: boolean;
  /** Padding has an empty name. */
  readonly fields?: readonly { readonly name: string; readonly type: ItemType; readonly count: number }[];
}

export interface NpyArray {
  readonly type: ItemType;
  readonly isFortranOrder: boolean;
  readonly shape: readonly number[];
  readonly data: Buffer;
}

type Description =
  string | [name: string | [title: string, name: string], type: Description, shape?: number[]][];

export const productOf = (sizes: readonly number[]): number =>
  sizes.reduce((product, size) => product * size, 1);

const PYTHON_PIECE = /'((?:[^'\\]|\\.)*)'|"((?:[^"\\]|\\.)*)"|,(?=\s*[)\]}])|(?<=\d)L|[()]|True|False/g;
const AS_JSON: Readonly<Record<string, string>> = { "(": "[", ")": "]", True: "true", False: "false" };

function parsePython(literal: string): unknown {
  return JSON.parse(
    literal.replace(PYTHON_PIECE, (piece, single?: string, double?: string) =>
      (single ?? double) === undefined ? (AS_JSON[piece] ?? "") : JSON.stringify(single ?? double),
    ),
  );
}

function itemTypeOf(description: Description): ItemType {
  if (typeof description === "string") {
    const [, order, kind = "O", size] = /^([<>|=]?)([a-zA-Z])(\d*)/.exec(description) ?? [];
    const bytes = kind === "O" ? NaN : Number(size) * (kind === "U" ? 4 : 1);
    return { name: description, kind, bytes, isBigEndian: order === ">" };
  }
  const fields = description.map(([name, type, shape = []]) => ({
    name: String(typeof name === "string" ? name : name[1]),
    type: itemTypeOf(type),
    count: productOf(shape),
  }));
  const bytes = fields.reduce((sum, { type, count }) => sum + type.bytes * count, 0);
  return {
    name: "records",
    kind: "V",
    bytes,
    isBigEndian: fields.some(({ type }) => type.isBigEndian),
    fields,
  };
}

export function parseNpy(file: Buffer, path: string): NpyArray {
  const lengthBytes = file[MAGIC.length] === 1 ? 2 : 4;
  const start = MAGIC.length + 2 + lengthBytes;
  try {
    const end = start + file.readUIntLE(start - lengthBytes, lengthBytes);
    const header = parsePython(file.toString("latin1", start, end)) as {
      descr: Description;
      fortran_order: boolean;
      shape: number[];
    };
    const { descr, fortran_order: isFortranOrder, shape } = header;
    if (isNpy(file) && end <= file.length && shape.every((size) => Number.isInteger(size) && size >= 0))
      return { type: itemTypeOf(descr), isFortranOrder, shape, data: file.subarray(end) };
  } catch {
    // Whatever is wrong with the header, the advice is the same.
  }
  fail("bad-buffer-file", `${path} is not a .npy file`, {
    cure: "write it with numpy.save; a raw file needs another extension",
  });
}

/** Reverses, in place, the bytes of every big-endian number among `count` items. */
export function makeLittleEndian(data: Uint8Array, type: ItemType, count: number, from = 0): void {
  if (!type.isBigEndian) return;
  const word = type.kind === "c" ? type.bytes / 2 : type.kind === "U" ? 4 : type.bytes;
  for (let at = from; at < from + count * type.bytes;) {
    if (!type.fields) data.subarray(at, (at += word)).reverse();
    for (const field of type.fields ?? []) {
      makeLittleEndian(data, field.type, field.count, at);
      at += field.count * field.type.bytes;
    }
  }
}

export function formatNpyHeader(descr: string, shape: readonly number[]): Uint8Array {
  const fields = `{'descr': '${descr}', 'fortran_order': False, 'shape': (${shape.join(", ")}${shape.length === 1 ? "," : ""}), }`;
  const prefix = Buffer.from([...MAGIC, 1, 0, 0, 0]);
  const length =
    Math.ceil((prefix.length + fields.length + 1) / HEADER_ALIGNMENT) * HEADER_ALIGNMENT - prefix.length;
  prefix.writeUInt16LE(length, prefix.length - 2);
  return Buffer.concat([prefix, Buffer.from(`${fields.padEnd(length - 1)}\n`)]);
}
