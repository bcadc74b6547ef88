// A table's cells as a buffer's elements. Whatever could be read in two ways is refused at its line.
import type { SourceFile } from "../../../diagnostics/source-file.js";
import { counted } from "../../../diagnostics/wording.js";
import type { Scalar } from "../../../opencl/language/scalars.js";
import type { BufferFile } from "../buffer-file.js";
import { describeRange, encode } from "../elements.js";
import { isMisnamed } from "../struct-members.js";
import { fitRowsToVectors } from "../vector-rows.js";
import { type Cell, parseCell, Table } from "./table.js";

const LONGEST_SHOWN = 40;
const MAY_GROUP_THOUSANDS = /^[-+]?[1-9]\d{0,2}[.,]\d{3}$/;
const WRITE_POINTS = "write decimal points, and no marks between thousands";

const shown = ({ text }: Cell): string => JSON.stringify(text.slice(0, LONGEST_SHOWN));

/** What a pass over all cells shows of their commas and points. */
class Marks {
  private readonly first: Partial<Record<"," | ".", Cell>> = {};
  private readonly isDecimal = { ",": false, ".": false };
  private whole: Cell | undefined;

  constructor(private readonly table: Table) {}

  note(cell: Cell): void {
    const mark = cell.text.includes(",") ? "," : cell.text.includes(".") ? "." : undefined;
    if (!mark) return void (this.whole ??= cell);
    this.first[mark] ??= cell;
    this.isDecimal[mark] ||= !MAY_GROUP_THOUSANDS.test(cell.text);
  }

  judge(file: BufferFile): void {
    const { table, whole, isDecimal } = this;
    const { ",": comma, ".": point } = this.first;
    // Between spaces, "1 234,5" may be one number.
    if (
      comma &&
      (point || !isDecimal[","] || (whole && table.separator === " " && table.firstRow.length > 1))
    )
      table.refuse(comma, `the comma in ${shown(comma)} may not be a decimal comma`, WRITE_POINTS);
    if (point && !isDecimal["."] && table.separator === ";")
      file.doubt(
        `has ${shown(point)}, whose point is read as a decimal point`,
        WRITE_POINTS,
        table.locate(point),
      );
    const mayBeOneColumn = table.separator === "," && table.firstRow.length === 2 && !table.header;
    const { scalar, lanes } = file.element;
    if (mayBeOneColumn && !point && !comma && scalar.kind === "f" && lanes === 1 && this.joinsEveryRow()) {
      const [left, right] = table.firstRow;
      const cell = { ...left, text: `${left.text},${right.text}` };
      const cure = `write ${left.text}.${right.text} for one number, or a header such as x,y for two`;
      table.refuse(cell, `${shown(cell)} may be two numbers, or one with a decimal comma`, cure);
    }
  }

  private joinsEveryRow(): boolean {
    for (const [left, right] of this.table.rows())
      if (right.offset !== left.offset + left.text.length + 1 || !/^\d+(e[-+]?\d+)?$/i.test(right.text))
        return false;
    return true;
  }
}

/** What successive cells fill, again and again: a struct, or one number. */
interface Unit {
  readonly members: readonly { readonly scalar: Scalar; readonly offset: number }[];
  readonly bytes: number;
}

function unitOf(table: Table, file: BufferFile): Unit {
  const { firstRow, header } = table;
  const { element, layout, typeName } = file;
  const { scalar } = element;
  if (!element.isOpaque) return { members: [{ scalar, offset: 0 }], bytes: scalar.bytes };
  if (!layout?.isCertain || layout.hasUnion)
    file.refuse(
      `is text, but the places of the members of ${typeName} are not known`,
      "save records with numpy.save",
    );
  const { members } = layout;
  const cure = `give a column for each number, in the struct's order: ${[...new Set(members.map(({ names }) => names.join(".")))].join(", ")}`;
  if (firstRow.length !== members.length)
    table.refuse(
      firstRow[0],
      `this row has ${counted(firstRow.length, "cell")}, but ${typeName} holds ${counted(members.length, "number")}`,
      cure,
    );
  header?.forEach((cell, i) => {
    if (isMisnamed(members[i], cell.text.split("."), layout))
      table.refuse(
        cell,
        `column ${i + 1} is ${shown(cell)}, but ${typeName} has ${members[i].names.join(".")} there`,
        cure,
      );
  });
  return { members, bytes: element.bytes };
}

function doubtLayout(
  source: SourceFile,
  table: Table,
  secondRow: readonly Cell[] | undefined,
  file: BufferFile,
): void {
  const { firstRow, header } = table;
  const countsColumns = firstRow.every(({ text }, i) => text === String(i));
  if (countsColumns && !header && secondRow?.some(({ text }) => text.includes("."))) {
    const cure =
      "if it only numbers the columns, leave it out, as header=False in pandas does; if not, write 0.0";
    file.doubt(
      "begins with a row that is read as data, but may be a header",
      cure,
      table.locate(firstRow[0]),
    );
  }
  const gap =
    firstRow.length === 1 && /(?<=\n)[ \t]*\n\s*[-+.\d]/.exec(source.text.slice(firstRow[0].offset));
  if (gap) {
    const cure = "remove it, or write nan if a value is missing there";
    file.doubt(
      "has an empty line within its one column, which is skipped",
      cure,
      source.locate(firstRow[0].offset + gap.index),
    );
  }
}

export function readTable(source: SourceFile, file: BufferFile): Uint8Array {
  const table = new Table(source);
  const { members, bytes } = unitOf(table, file);
  const columns = table.firstRow.length;
  const marks = new Marks(table);
  const values = members.map((): (number | bigint)[] => []);
  for (const row of table.rows()) {
    row.forEach((cell, column) => {
      values[column % members.length].push(
        parseCell(cell.text) ??
          table.refuse(
            cell,
            cell.text === "" ? "this cell is empty" : `${shown(cell)} is not a number`,
            "write a plain number such as -1.5e3, or nan; put # before a line that is no row",
          ),
      );
      marks.note(cell);
    });
  }
  marks.judge(file);
  const rowAt = (index: number): readonly Cell[] | undefined => {
    for (const row of table.rows()) if (index-- === 0) return row;
    return undefined;
  };
  doubtLayout(source, table, rowAt(1), file);

  const data = new Uint8Array(values[0].length * bytes);
  members.forEach(({ scalar, offset }, member) => {
    const encoded = encode(values[member], scalar);
    if (typeof encoded === "number") {
      const index = encoded * members.length + member;
      const cell = rowAt(Math.floor(index / columns))![index % columns];
      return table.refuse(
        cell,
        `${scalar.name} cannot hold ${cell.text.slice(0, LONGEST_SHOWN)}`,
        `give ${describeRange(scalar)}`,
      );
    }
    for (let at = 0; at < encoded.length; at++)
      data[Math.floor(at / scalar.bytes) * bytes + offset + (at % scalar.bytes)] = encoded[at];
  });
  return fitRowsToVectors(data, columns > 1 && values[0].length > columns ? columns : undefined, file);
}
