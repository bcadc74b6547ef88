// The values of a kernel's variables while its code is followed. Both ways of a branch are taken, and each variable
// that they leave different becomes a choice between the two.
import type { Type } from "../../opencl/language/types.js";
import { all, mux, not } from "../words/logic.js";
import { concat, slice } from "../words/wiring.js";
import { isConstant, named, unknown, type Word } from "../words/word.js";
import { fieldsOf } from "./layout.js";

/** One field of a variable. */
export interface Cell {
  readonly name?: string;
  /** How many branches were open at its declaration. */
  readonly level: number;
  value: Word;
}

/** Bits that can be read and written. */
export interface Storage {
  read(from: number, bits: number): Word;
  write(from: number, word: Word): void;
}

type Lifetime = "mutable" | "constant" | "parameter" | "temporary";

export class State {
  /** Those that may change, of all variables so far. */
  readonly cells: Cell[] = [];
  private readonly path: Word[] = [];
  /** For each open branch, what the cells that it has changed held before. */
  private readonly journals: Map<Cell, Word>[] = [];

  /** Whether the code at hand is reached. */
  get reached(): Word {
    return all(this.path);
  }

  get isInBranch(): boolean {
    return this.path.length > 0;
  }

  cell(value: Word, name?: string): Cell {
    return { name, level: this.path.length, value };
  }

  set(cell: Cell, value: Word): void {
    const journal = this.journals.at(-1);
    if (journal && cell.level < this.path.length && !journal.has(cell)) journal.set(cell, cell.value);
    cell.value = named(value, cell.name);
  }

  /** A parameter does not name its first value, and a temporary none, since the caller has a better name. */
  variable(name: string, type: Type, initial: Word, kind: Lifetime): Storage {
    const fields = fieldsOf(type, name).map(({ name: path, lowestBit, bits }) => {
      const cell = this.cell(slice(initial, lowestBit, bits), kind === "temporary" ? undefined : path);
      if (kind !== "parameter") named(cell.value, cell.name, "declared");
      if (kind === "mutable" || kind === "parameter") this.cells.push(cell);
      return { cell, low: lowestBit, high: lowestBit + bits };
    });
    const touched = (from: number, bits: number): typeof fields =>
      fields.filter(({ low, high }) => low < from + bits && high > from);
    return {
      read: (from, bits) => {
        const parts: Word[] = [];
        let at = from;
        for (const { cell, low, high } of touched(from, bits)) {
          const [start, end] = [Math.max(at, low), Math.min(from + bits, high)];
          parts.push(unknown(start - at), slice(cell.value, start - low, end - start));
          at = end;
        }
        return concat([...parts, unknown(from + bits - at)]);
      },
      write: (from, word) => {
        for (const { cell, low, high } of touched(from, word.bits)) {
          const [start, end] = [Math.max(from, low), Math.min(from + word.bits, high)];
          const [below, above] = [
            slice(cell.value, 0, start - low),
            slice(cell.value, end - low, high - end),
          ];
          this.set(cell, concat([below, slice(word, start - from, end - start), above]));
        }
      },
    };
  }

  /** Gives what each way returned, or nothing for a way that is never taken. */
  branch<T>(condition: Word, then: () => T, otherwise?: () => T): [T | undefined, T | undefined] {
    if (isConstant(condition)) return condition.value ? [then(), undefined] : [undefined, otherwise?.()];
    const [first, ifTrue] = this.tryOut(condition, then);
    const [second, ifFalse] = this.tryOut(not(condition), () => otherwise?.());
    for (const cell of new Set([...ifTrue.keys(), ...ifFalse.keys()])) {
      this.set(cell, mux(condition, ifTrue.get(cell) ?? cell.value, ifFalse.get(cell) ?? cell.value));
    }
    return [first, second];
  }

  /** Follows one way and undoes it. Gives its result, and the values that it left. */
  private tryOut<T>(condition: Word, action: () => T): [T, Map<Cell, Word>] {
    const journal = new Map<Cell, Word>();
    this.path.push(condition);
    this.journals.push(journal);
    const result = action();
    this.path.pop();
    this.journals.pop();
    for (const [cell, before] of journal) {
      journal.set(cell, cell.value);
      cell.value = before;
    }
    return [result, journal];
  }
}
