// A JSON array, which may be nested, as a buffer's elements.
import { fail } from "../../../diagnostics/diagnostic.js";
import type { SourceFile } from "../../../diagnostics/source-file.js";
import type { BufferFile } from "../buffer-file.js";
import { describeRange, encode, parseNumber } from "../elements.js";
import { fitRowsToVectors } from "../vector-rows.js";

// JSON.parse would round 64-bit integers, and refuse the NaN and Infinity that Python writes.
const JSON_PIECE = /\/\/.*|\/\*[^]*?\*\/|[[\],]|[^\s[\],/]+|\//g;

export function readJsonNumbers(file: SourceFile, buffer: BufferFile): Uint8Array {
  const { scalar } = buffer.element;
  const refuse = (offset: number, length: number, message: string, cure: string): never =>
    fail("bad-buffer-file", message, { location: file.locate(offset, length), cure });
  const shape = "write one array of numbers, such as [1, 2, 3]; nested arrays are flattened";
  const numbers: RegExpExecArray[] = [];
  const rowLengths = new Set<number>();
  let [depth, wantsComma, rowStart] = [0, false, 0];
  for (const piece of file.text.matchAll(JSON_PIECE)) {
    const [text] = piece;
    if (text.length > 1 && text[0] === "/") continue;
    const fits = text === "[" ? !wantsComma : depth > 0 && (text === "]" || wantsComma === (text === ","));
    if (!fits) refuse(piece.index, text.length, `unexpected ${text.slice(0, 20)}`, shape);
    if (text === "]" && depth > 1 && numbers.length > rowStart) rowLengths.add(numbers.length - rowStart);
    if (text === "[" || text === "]") rowStart = numbers.length;
    depth += text === "[" ? 1 : text === "]" ? -1 : 0;
    wantsComma = text !== "[" && text !== ",";
    if (wantsComma && text !== "]") numbers.push(piece);
  }
  if (depth > 0 || !wantsComma)
    refuse(file.text.trimEnd().length, 1, "the file ends before its array does", shape);
  const bytes = encode(
    numbers.map(([text]) => parseNumber(text.replace(/^"(.*)"$/, "$1"))),
    scalar,
  );
  if (typeof bytes !== "number")
    return fitRowsToVectors(bytes, rowLengths.size === 1 ? [...rowLengths][0] : undefined, buffer);
  const { 0: text, index } = numbers[bytes];
  return refuse(
    index,
    text.length,
    `${scalar.name} cannot hold ${text.slice(0, 40)}`,
    `give ${describeRange(scalar)}`,
  );
}
