// Tells text from raw numbers by a file's first bytes. Raw numbers can be printable too, as 0.1f is in Latin-1,
// so text must also show lines or words.
import { extname } from "node:path";
import { decodeText, encodingOf } from "../../../files/read-text.js";
import type { BufferFile } from "../buffer-file.js";

const EXAMINED_BYTES = 4096;
const TEXT_EXTENSION = /^\.(txt|text|csv|tsv|tab|asc)$/i;
const RAW_EXTENSION = /^\.(bin|raw)$/i;
const LINE_OF_NUMBERS = /^[-+.,;"\t ]*\d[-+.,;"\t \deE]*$/m;
/** Fewer small integers than this may well be in the range of digits and line ends by chance. */
const SHORTEST_WIDE_TEXT = 6;

const shareOf = (pattern: RegExp, text: string): number => (text.match(pattern)?.length ?? 0) / text.length;

/** Whether the file is text. One that could as well be raw numbers is refused. */
export function isText(content: Buffer, file: BufferFile): boolean {
  const start = content.subarray(0, EXAMINED_BYTES);
  const extension = extname(file.path);
  const { unitBytes, isMarked } = encodingOf(start);
  const decoded = decodeText(start);
  // Zeros or a Control-Z may fill a text's last block.
  const text = decoded.replace(/(?<=\n)[^\P{Cc}\t\n]+$/u, "");
  if (text === "" || shareOf(/[^\P{Cc}\t\n\f\x80-\x9f]/gu, text) > 0.01) return false;
  if (TEXT_EXTENSION.test(extension)) return true;

  const hasNumbers = LINE_OF_NUMBERS.test(text);
  const isUnmarkedWide = unitBytes > 1 && !isMarked;
  // Small integers in a row are such text, of whatever characters.
  const mayBeIntegers = isUnmarkedWide && file.element.scalar.kind !== "f";
  const isShown = mayBeIntegers
    ? hasNumbers && text.includes("\n") && text.length >= SHORTEST_WIDE_TEXT
    : hasNumbers || (/[\t\n ,;]/.test(text) && shareOf(/[\t\n -~]/g, text) >= 0.9);
  if (isShown && (mayBeIntegers || RAW_EXTENSION.test(extension))) {
    file.refuse(
      `looks like text, not raw ${file.typeName} elements`,
      "if it is a table of numbers, give it the extension .txt; if it is raw, save it with numpy.save",
    );
  }
  return isShown;
}
