// Files that hold numbers, but whose raw bytes are not those numbers.
import { extname } from "node:path";
import type { BufferFile } from "./buffer-file.js";

const EXAMINED_BYTES = 4096;
const SAVE_IT = "save the array with numpy.save";

/** Each is known by its first bytes, and where those could be chance, by its extension too. */
const FORMATS: readonly { name: string; start: RegExp; extension?: RegExp; cure: string }[] = [
  {
    name: "a compressed file",
    start: /^(.\x8b|BZh|\xfd7zXZ|\x28\xb5\x2f\xfd)/,
    extension: /^\.(gz|bz2|xz|zst)$/,
    cure: "unpack it first",
  },
  { name: "a zip archive", start: /^PK/, extension: /^\.(zip|pt|pth)$/, cure: SAVE_IT },
  { name: "a Python pickle", start: /^\x80/, extension: /^\.(pkl|pickle|pt|pth)$/, cure: SAVE_IT },
  { name: "an HDF5 file", start: /^\x89HDF\r\n/, cure: SAVE_IT },
  { name: "a netCDF file", start: /^CDF/, extension: /^\.(nc|cdf)$/, cure: SAVE_IT },
  { name: "a MATLAB file", start: /^MATLAB \d/, cure: SAVE_IT },
  { name: "a Matrix Market file", start: /^%%MatrixMarket/, cure: SAVE_IT },
  { name: "a Parquet or Arrow file", start: /^(PAR1|ARROW1)/, cure: SAVE_IT },
  {
    name: "a workbook",
    start: /^(PK\cC\cD|\xd0\xcf\cQ\xe0)/,
    extension: /^\.(xls[xmb]?|ods|numbers)$/,
    cure: "save the sheet as CSV",
  },
];

export function refuseForeignFormat(content: Buffer, file: BufferFile): void {
  const start = content.toString("latin1", 0, EXAMINED_BYTES);
  const extension = extname(file.path).toLowerCase();
  const member = /^PK[^]{28}([^\0]+?)\.npy/.exec(start)?.[1];
  if (member !== undefined || extension === ".npz")
    file.refuse(
      "is an .npz archive of arrays",
      `save one of them, as numpy.save('a.npy', numpy.load(...)[${JSON.stringify(member ?? "NAME")}]) does`,
    );
  if (file.takesBytes) return;
  const format = FORMATS.find(
    (known) => known.start.test(start) && (known.extension?.test(extension) ?? true),
  );
  if (format) file.refuse(`is ${format.name}, not raw ${file.typeName} elements`, format.cure);
}
