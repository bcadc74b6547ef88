// Splits a text into the cells of a table, as numpy.savetxt, pandas and spreadsheets write them: first come titles
// and a header, which hold no number, and then rows of one length. Comments and empty rows may stand anywhere.
import { fail, type Location } from "../../../diagnostics/diagnostic.js";
import type { SourceFile } from "../../../diagnostics/source-file.js";
import { counted } from "../../../diagnostics/wording.js";
import { parseNumber } from "../elements.js";

export interface Cell {
  /** Without its quotes and outer spaces. */
  readonly text: string;
  readonly offset: number;
}

interface Line extends Cell {
  readonly isComment: boolean;
}

/** A space stands for any run of spaces and tabs. */
export type Separator = ";" | "|" | "\t" | "," | " ";

const EXAMINED_ROWS = 100;
/** A spreadsheet's errors, such as #N/A, are cells. */
const COMMENT = /^\s*(#(?!N\/A|NV\b|[A-Z/0]+[!?])|%|\/\/)/;
/** Most cells, and short enough that a whole number stays exact. */
const PLAIN_NUMBER = /^-?\d{1,15}(\.\d*)?([eE][-+]?\d\d?)?$/;
const MISSING_VALUE = /^(#.*|N\/?A|null|none|[-?])$/i;

/** Also with a decimal comma, Fortran's D for an exponent, or a typographic minus. */
export function parseCell(text: string): number | bigint | undefined {
  if (PLAIN_NUMBER.test(text)) return Number(text);
  return parseNumber(
    text
      .replaceAll("\u2212", "-")
      .replace(",", ".")
      .replace(/(?<=^[-+.\d]+)d(?=[-+]?\d+$)/i, "e"),
  );
}

/** Anything that may be a mistyped or missing number counts, so that no row is dropped as a title. */
const mayBeNumber = ({ text }: Cell): boolean =>
  /^[^\p{L}]*\p{N}|\d[.,]\d/u.test(text) || parseCell(text) !== undefined || MISSING_VALUE.test(text);

function* linesOf({ text }: SourceFile): Generator<Line> {
  for (const { 0: whole, index } of text.matchAll(/[^\n]+/g)) {
    const mark = COMMENT.exec(whole)?.[0];
    yield mark === undefined
      ? { text: whole.replace(/\s#(\s.*)?$|[\0\cZ]+$/, ""), offset: index, isComment: false }
      : { text: whole.slice(mark.length), offset: index + mark.length, isComment: true };
  }
}

function findSeparator(source: SourceFile): Separator {
  const isNumber = (word: string): boolean => parseCell(word) !== undefined;
  const [sound, faulty]: string[][] = [[], []];
  for (const { text, isComment } of linesOf(source)) {
    if (sound.length + faulty.length >= EXAMINED_ROWS) break;
    const words = text.split(/[\s,;|"]+/).filter(Boolean);
    if (isComment || !words.some(isNumber)) continue;
    (words.every(isNumber) ? sound : faulty).push(text.replace(/"[^"]*"/g, "0"));
  }
  // A title may hold a year, and any separator.
  const rows = sound.length > 0 ? sound : faulty;
  const shows = (pattern: RegExp): boolean => rows.some((row) => pattern.test(row));
  if (shows(/;/)) return ";";
  if (shows(/\|/)) return "|";
  if (shows(/,\s|\s,|,$/)) return ",";
  if (shows(/\t/) && !shows(/\S +\S/)) return "\t";
  return shows(/\S[ \t]+\S/) || !shows(/,/) ? " " : ",";
}

const CELL_PATTERNS: Readonly<Record<Separator, RegExp>> = {
  ";": /(?<=^|;)(?:"[^"]*"|[^;])*/g,
  "|": /(?<=^|\|)(?:"[^"]*"|[^|])*/g,
  "\t": /(?<=^|\t)(?:"[^"]*"|[^\t])*/g,
  ",": /(?<=^|,)(?:"[^"]*"|[^,])*/g,
  " ": /(?:"[^"]*"|[^ \t])+/g,
};

export class Table {
  readonly separator: Separator;
  /** The columns' names, if a line before the first row has one for each. */
  readonly header: readonly Cell[] | undefined;
  readonly firstRow: readonly Cell[];

  constructor(private readonly source: SourceFile) {
    this.separator = findSeparator(source);
    const headings: { cells: Cell[]; isComment: boolean }[] = [];
    let firstRow: Cell[] | undefined;
    for (const line of linesOf(source)) {
      const cells = this.cellsOf(line);
      if (!line.isComment && (cells.some(mayBeNumber) || cells.at(-1)?.text === "")) {
        firstRow = cells;
        break;
      }
      if (cells.length > 0) headings.push({ cells, isComment: line.isComment });
    }
    this.firstRow =
      firstRow ??
      fail("bad-buffer-file", `${source.path} is text, but holds no row of numbers`, {
        cure: "write numbers with spaces, commas, semicolons or tabs between them; only a pointer to char takes the text itself",
      });
    this.header = headings.find(({ cells }) => cells.length === this.firstRow.length)?.cells;
    this.checkHeading(headings.findLast(({ isComment }) => !isComment)?.cells);
  }

  locate({ text, offset }: Cell): Location {
    return this.source.locate(offset, Math.max(text.length, 1));
  }

  refuse(cell: Cell, message: string, cure: string): never {
    fail("bad-buffer-file", message, { location: this.locate(cell), cure });
  }

  *rows(): Generator<readonly Cell[]> {
    const { length } = this.firstRow;
    for (const line of linesOf(this.source)) {
      if (line.isComment || line.offset + line.text.length < this.firstRow[0].offset) continue;
      const cells = this.cellsOf(line);
      if (cells.length === 0) continue;
      if (cells.length !== length) {
        this.refuse(
          cells[Math.min(length, cells.length - 1)],
          `this row has ${counted(cells.length, "cell")}, but that of line ${this.locate(this.firstRow[0]).line} has ${length}`,
          "give every row the same length, and put # before a line that is no row",
        );
      }
      yield cells;
    }
  }

  /** Without the empty cells at its end. A lone pair of quotes is a column's missing value. */
  private cellsOf({ text, offset }: Line): Cell[] {
    const cells = [...text.matchAll(CELL_PATTERNS[this.separator])].map(({ 0: cell, index }): Cell => {
      const inner = cell
        .trim()
        .replace(/^"(.*)"$/, "$1")
        .trim();
      return { text: inner, offset: offset + index + cell.indexOf(inner) };
    });
    if (text.trim() !== '""') while (cells.at(-1)?.text === "") cells.pop();
    return cells;
  }

  /** `heading` is the last line before the rows that is no comment. */
  private checkHeading(heading: readonly Cell[] | undefined): void {
    const { firstRow, header } = this;
    if (!heading || firstRow[0].text === "") return;
    const excess = heading.length - firstRow.length;
    // pandas and R number the rows in a first column that has no name.
    if (excess === 0 ? heading[0].text === "" : excess === -1 && heading.length > 1 && !header) {
      this.refuse(
        firstRow[0],
        "the first column has no name in the header, so it may only number the rows",
        "leave it out, as index=False in pandas or row.names=FALSE in R does; if it holds data, name it",
      );
    }
    if (excess > 0 && !header && this.separator !== " ") {
      const cure = "fill the column or remove its name; if this line is a title, put # before it";
      this.refuse(heading[firstRow.length], "this column has a name, but no numbers", cure);
    }
  }
}
