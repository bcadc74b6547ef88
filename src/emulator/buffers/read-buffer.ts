// Reads the file of a `--buffer`: .npy, JSON, a table of numbers, or the raw bytes of anything else.
import { constants } from "node:buffer";
import { closeSync, openSync, readFileSync, readSync, statSync } from "node:fs";
import { extname } from "node:path";
import { fail } from "../../diagnostics/diagnostic.js";
import { SourceFile } from "../../diagnostics/source-file.js";
import { decodeText, readTextFile } from "../../files/read-text.js";
import { describeSystemError } from "../../files/system-error.js";
import type { BufferFile } from "./buffer-file.js";
import { refuseForeignFormat } from "./foreign-formats.js";
import { readNpy } from "./npy.js";
import { isNpy } from "./npy-header.js";
import { isText } from "./text/detect-text.js";
import { readJsonNumbers } from "./text/read-json.js";
import { readTable } from "./text/read-table.js";

/** Node reads less than 2 GiB in one call. */
const BYTES_AT_ONCE = 1 << 30;
const MOST_TEXT_MIB = 64;

function readLarge(path: string, size: number): Buffer {
  if (size > constants.MAX_LENGTH)
    throw new Error(`this version of Node holds at most ${constants.MAX_LENGTH} bytes in a buffer`);
  const content = Buffer.allocUnsafe(size);
  const descriptor = openSync(path, "r");
  try {
    let filled = 0;
    for (let got = 1; got > 0 && filled < size; filled += got)
      got = readSync(descriptor, content.subarray(filled, filled + BYTES_AT_ONCE));
    return content.subarray(0, filled);
  } finally {
    closeSync(descriptor);
  }
}

function readBinary(path: string): Buffer {
  try {
    const stats = statSync(path);
    if (stats.isCharacterDevice()) throw new Error("it is a device, which may never end");
    return stats.size > BYTES_AT_ONCE ? readLarge(path, stats.size) : readFileSync(path);
  } catch (cause) {
    fail("unreadable-file", `cannot read ${path}: ${describeSystemError(cause)}`, {
      cure: "give --buffer a count of elements, or the path of a .npy, .json, text or raw file",
    });
  }
}

function readText(content: Buffer, file: BufferFile): Uint8Array {
  if (content.length > MOST_TEXT_MIB << 20)
    file.refuse(`is text of more than ${MOST_TEXT_MIB} MiB`, "save numpy.loadtxt(...) with numpy.save");
  const source = new SourceFile(file.path, decodeText(content));
  return (/^\s*\[\s*[-\d[]/.test(source.text) && !file.element.isOpaque ? readJsonNumbers : readTable)(
    source,
    file,
  );
}

function readContent(file: BufferFile): Uint8Array {
  const extension = extname(file.path).toLowerCase();
  if (extension === ".json") return readJsonNumbers(readTextFile(file.path), file);
  const content = readBinary(file.path);
  if (isNpy(content)) return readNpy(content, file);
  refuseForeignFormat(content, file);
  if (extension === ".npy") return readNpy(content, file);
  return !file.takesBytes && isText(content, file) ? readText(content, file) : content;
}

export function readBufferFile(file: BufferFile): Uint8Array {
  const content = readContent(file);
  const { bytes } = file.element;
  if (content.length % bytes !== 0)
    file.refuse(
      `gives ${content.length} bytes, which is not a whole number of ${file.typeName} elements of ${bytes} bytes`,
      "check that the file was written for this parameter's type, or pad it",
    );
  return content;
}
