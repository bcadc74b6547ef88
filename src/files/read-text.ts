import { isUtf8 } from "node:buffer";
import { closeSync, openSync, readSync } from "node:fs";
import { fail, type Location } from "../diagnostics/diagnostic.js";
import { SourceFile } from "../diagnostics/source-file.js";
import { describeSystemError } from "./system-error.js";

export const MAX_TEXT_FILE_BYTES = 16 * 1024 * 1024;
const CHUNK_BYTES = 64 * 1024;

/** Reads in chunks, so that a pipe works and an endless device stops at the limit. */
function readBounded(path: string): Buffer {
  const descriptor = openSync(path, "r");
  try {
    const chunks: Buffer[] = [];
    for (let total = 0; total <= MAX_TEXT_FILE_BYTES;) {
      const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
      const length = readSync(descriptor, chunk);
      if (length === 0) break;
      chunks.push(chunk.subarray(0, length));
      total += length;
    }
    return Buffer.concat(chunks);
  } finally {
    closeSync(descriptor);
  }
}

export interface Encoding {
  readonly unitBytes: 1 | 2 | 4;
  readonly isBigEndian: boolean;
  readonly isMarked: boolean;
}

/** Without a byte-order mark, UTF-16 and UTF-32 show by the zero bytes of their first, ASCII, character. */
export function encodingOf(bytes: Buffer): Encoding {
  for (const unitBytes of [4, 2] as const) {
    for (const isBigEndian of bytes.length >= unitBytes ? [false, true] : []) {
      const first = isBigEndian ? bytes.readUIntBE(0, unitBytes) : bytes.readUIntLE(0, unitBytes);
      if (first === 0xfeff || (first > 0 && first <= 0xff))
        return { unitBytes, isBigEndian, isMarked: first === 0xfeff };
    }
  }
  return { unitBytes: 1, isBigEndian: false, isMarked: false };
}

function decode(bytes: Buffer): string {
  const { unitBytes, isBigEndian } = encodingOf(bytes);
  if (unitBytes === 1)
    return isUtf8(bytes)
      ? bytes.toString("utf8")
      : bytes.toString("latin1").replace(/^\u00EF\u00BB\u00BF/, "");
  const units = Buffer.from(bytes.subarray(0, bytes.length - (bytes.length % unitBytes)));
  if (unitBytes === 2) return (isBigEndian ? units.swap16() : units).toString("utf16le");
  if (isBigEndian) units.swap32();
  return Array.from({ length: units.length / 4 }, (_, i) =>
    String.fromCodePoint(Math.min(units.readUInt32LE(4 * i), 0x10ffff)),
  ).join("");
}

/** From UTF-8, UTF-16, UTF-32 or Latin-1, with every line end made a line feed. */
export function decodeText(bytes: Buffer): string {
  return decode(bytes)
    .replace(/^\uFEFF+/, "")
    .replace(/\r\n?/g, "\n");
}

/**
 * Reads and decodes a user's text file.
 * `wantedAt` is the place that names the file, for the error when it cannot be read.
 */
export function readTextFile(path: string, wantedAt?: Location): SourceFile {
  let bytes: Buffer;
  try {
    bytes = readBounded(path);
  } catch (cause) {
    fail("unreadable-file", `cannot read ${path}: ${describeSystemError(cause)}`, {
      location: wantedAt,
      cure: "check the path and its permissions",
    });
  }
  if (bytes.length > MAX_TEXT_FILE_BYTES) {
    fail("file-too-large", `${path} is larger than the limit of ${MAX_TEXT_FILE_BYTES >> 20} MiB`, {
      location: wantedAt,
      cure: "check that this is the right file, or split it",
    });
  }
  return new SourceFile(path, decodeText(bytes));
}
