// A switch's copy of its routing table. Entries are packed into so few words that it fits logic cells, where a
// copy for each input is cheap and answers within the cycle.
import { CELL_DEPTH, type Memory } from "./memory.js";

const WIDEST_WORD_BITS = 64;

const powerOfTwoFrom = (least: number): number => 2 ** Math.ceil(Math.log2(Math.max(1, least)));

export class RouteTable implements Memory {
  /** An output that the switch does not have, with all bits set. */
  readonly nowhere: number;
  /** The bits of an entry, which the host gives as a byte. */
  readonly mask: number;
  readonly fieldBits: number;
  readonly perWord: number;
  readonly depth: number;
  readonly bytesEach: number;

  constructor(
    readonly entries: number,
    readonly outputs: number,
  ) {
    this.nowhere = powerOfTwoFrom(outputs + 1) - 1;
    this.mask = this.nowhere & 0xff;
    this.fieldBits = this.mask < 16 ? 4 : 8;
    this.perWord = Math.min(powerOfTwoFrom(entries / CELL_DEPTH), WIDEST_WORD_BITS / this.fieldBits);
    this.depth = Math.max(CELL_DEPTH, powerOfTwoFrom(entries / this.perWord));
    // With narrower words, a compiler would make registers of the table.
    this.bytesEach = Math.max(4, (this.perWord * this.fieldBits) / 8);
  }

  get word(): string {
    return this.bytesEach > 4 ? "ulong" : "uint";
  }

  /** In C. An index beyond the entries gives any value. */
  lookUp(table: string, index: string): string {
    const { perWord, depth, fieldBits, mask } = this;
    if (perWord === 1) return `${table}[${index} % ${depth}] & ${mask}`;
    return `${table}[${index} / ${perWord} % ${depth}] >> ${index} % ${perWord} * ${fieldBits} & ${mask}`;
  }
}
