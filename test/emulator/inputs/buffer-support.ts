import { join } from "node:path";
import { BufferFile } from "../../../src/emulator/buffers/buffer-file.js";
import { elementOf } from "../../../src/emulator/buffers/elements.js";
import { readBufferFile } from "../../../src/emulator/buffers/read-buffer.js";
import { analyzeProgram } from "../../../src/extract/analyze.js";
import { workspace } from "../../support/workspace.js";

export const bytesOf = (array: ArrayBufferView) =>
  Buffer.from(array.buffer, array.byteOffset, array.byteLength);

/** As numpy.save writes it. */
export function npy(descr: string, shape: string, data: Uint8Array, order = "False") {
  const type = descr.startsWith("[") ? descr : `'${descr}'`;
  const header = `${`{'descr': ${type}, 'fortran_order': ${order}, 'shape': ${shape}, }`.padEnd(117)}\n`;
  return Buffer.concat([
    Buffer.from([...Buffer.from("\x93NUMPY", "latin1"), 1, 0, header.length, 0]),
    Buffer.from(header),
    data,
  ]);
}

export const floats = (...values: number[]) => bytesOf(Float32Array.from(values));

/** Reads a file for a pointer to a type of so many bytes, where `S` is a struct, which `source` may declare. */
export function read(type: string, bytes: number, content: string | Uint8Array, name = "a.npy", source = "") {
  const directory = workspace({ [name]: content, "app.cl": source });
  const path = join(directory, name);
  const struct = source ? analyzeProgram([join(directory, "app.cl")]).program.structs.get(type) : undefined;
  const element = elementOf({ name: "a", type, kind: "global", bytes, element: type === "S" ? "" : type });
  const file = new BufferFile(path, element, type, struct);
  const data = Buffer.from(readBufferFile(file));
  return { data, warnings: file.warnings.map(({ message }) => message.slice(path.length + 1)) };
}
export const silently = (data: Buffer) => ({ data, warnings: [] });
