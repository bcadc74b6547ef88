// Writes words as Verilog expressions. Operands always have the width of their operator, so Verilog's rules for
// widening never apply. A word gets a wire if the source declared it, if it is used twice, or if it is long.
import { reachable } from "../words/graph.js";
import { runsOf } from "../words/wiring.js";
import { isFixed, ones, type Operation, type Word } from "../words/word.js";
import type { Names } from "./names.js";

const LONGEST_INLINE = 72;

const INFIX: Partial<Record<Operation, string>> = {
  and: "&",
  or: "|",
  xor: "^",
  add: "+",
  subtract: "-",
  multiply: "*",
  divide: "/",
  remainder: "%",
  shiftLeft: "<<",
  shiftRight: ">>",
  equal: "==",
  less: "<",
};

const NEEDS_NO_BRACKETS = new Set<Operation>(["slice", "concat", "repeat", "shiftRightSigned"]);
const ASSOCIATIVE = new Set<Operation>(["and", "or", "xor"]);

export function range(bits: number): string {
  return bits === 1 ? "" : `[${bits - 1}:0] `;
}

function literal({ bits, value }: Word): string {
  return bits === 1 ? `1'b${value}` : value < 256n ? `${bits}'d${value}` : `${bits}'h${value.toString(16)}`;
}

function selection(name: string, whole: number, from: number, bits: number): string {
  return bits === whole ? name : bits === 1 ? `${name}[${from}]` : `${name}[${from + bits - 1}:${from}]`;
}

/** A use of a word by a port or a register. */
export interface Root {
  readonly word: Word;
  readonly user: string;
}

/** For each word, the nearest thing with a name that it goes into. */
function purposesOf(roots: readonly Root[], words: Set<Word>): Map<Word, string> {
  const purposes = new Map(roots.map(({ word, user }) => [word, user]));
  for (const word of [...words].reverse()) {
    for (const operand of word.operands) purposes.set(operand, word.name ?? purposes.get(word)!);
  }
  return purposes;
}

export class Wires {
  /** Each wire's declaration, after those that it uses. */
  readonly lines: string[] = [];
  private readonly inlined = new Map<Word, string>();
  private readonly usedBits = new Map<Word, bigint>();

  /** `wires` has the names of the signals, and gains those of the new wires. `roots` has each use from outside. */
  constructor(
    private readonly wires: Map<Word, string>,
    roots: readonly Root[],
    names: Names,
  ) {
    const isRoot = new Set(roots.map(({ word }) => word));
    const words = reachable(isRoot);
    const purposes = purposesOf(roots, words);
    const uses = new Map<Word, number>();
    const sliced = new Set<Word>();
    const use = (word: Word, mask = ones(word.bits)): void => {
      uses.set(word, (uses.get(word) ?? 0) + 1);
      this.usedBits.set(word, (this.usedBits.get(word) ?? 0n) | mask);
    };
    for (const { word } of roots) use(word);
    for (const { operation, operands, bits, detail } of words) {
      if (operation === "slice") sliced.add(operands[0]);
      for (const operand of operands)
        use(operand, operation === "slice" ? ones(bits) << BigInt(detail) : undefined);
    }

    for (const word of words) {
      if (wires.has(word)) continue;
      const text = word.operation === "pick" ? "" : this.spell(word);
      const isTrivial =
        text.length <= 40 &&
        ["slice", "not", "concat", "equal"].includes(word.operation) &&
        word.operands.every((operand) => isFixed(operand) || wires.has(operand));
      const isShared = uses.get(word)! > 1 && !isTrivial;
      if (
        text &&
        word.naming !== "declared" &&
        !isShared &&
        !sliced.has(word) &&
        (text.length <= LONGEST_INLINE || isRoot.has(word))
      ) {
        this.inlined.set(word, text);
        continue;
      }
      const name = names.fresh(
        word.name === undefined
          ? `for_${purposes.get(word)}`
          : word.naming === "part"
            ? `${word.name}_part`
            : word.name,
      );
      wires.set(word, name);
      this.lines.push(...(text ? [`wire ${range(word.bits)}${name} = ${text};`] : this.caseOf(word, name)));
    }
  }

  text(word: Word): string {
    return isFixed(word) ? literal(word) : (this.wires.get(word) ?? this.inlined.get(word)!);
  }

  /** The bits of wires and signals that nothing reads. */
  unused(): string[] {
    return [...this.wires].flatMap(([word, name]) =>
      runsOf(ones(word.bits) & ~(this.usedBits.get(word) ?? 0n)).map(({ from, bits }) =>
        selection(name, word.bits, from, bits),
      ),
    );
  }

  private operand(word: Word, within?: Operation): string {
    const { operation } = word;
    const isPlainNot = operation === "not" && within !== "not" && !this.isComparison(word.operands[0]);
    const isBare =
      !this.inlined.has(word) ||
      NEEDS_NO_BRACKETS.has(operation) ||
      isPlainNot ||
      (operation === within && ASSOCIATIVE.has(operation));
    return isBare ? this.text(word) : `(${this.text(word)})`;
  }

  private isComparison(word: Word): boolean {
    return this.inlined.has(word) && (word.operation === "equal" || word.operation === "less");
  }

  private spell(word: Word): string {
    const { operation, operands, bits } = word;
    const [a, b, c] = operands;
    const infix = (sign: string, [left, right] = operands): string =>
      `${this.operand(left, operation)} ${sign} ${this.operand(right, operation)}`;
    switch (operation) {
      case "slice":
        return selection(this.text(a), a.bits, word.detail, bits);
      case "concat":
        return `{${operands
          .map((part) => this.text(part))
          .reverse()
          .join(", ")}}`;
      case "repeat":
        return `{${bits}{${this.text(a)}}}`;
      case "not":
        if (this.isComparison(a)) return infix(a.operation === "equal" ? "!=" : ">=", a.operands);
        return `${bits === 1 ? "!" : "~"}${this.operand(a, operation)}`;
      case "mux":
        return `${this.operand(a)} ? ${this.operand(b)} : ${c.operation === "mux" ? this.text(c) : this.operand(c)}`;
      case "lessSigned":
        return `$signed(${this.text(a)}) < $signed(${this.text(b)})`;
      case "shiftRightSigned":
        return `$unsigned($signed(${this.text(a)}) >>> ${this.operand(b)})`;
      default:
        if (!INFIX[operation]) throw new Error(`no Verilog for the ${operation} ${word.name}`);
        return infix(INFIX[operation]);
    }
  }

  private caseOf({ bits, operands: [index, ...options] }: Word, name: string): string[] {
    const labels = new Map<string, string[]>();
    options.forEach((option, i) => {
      const text = this.text(option);
      labels.set(text, [...(labels.get(text) ?? []), `${index.bits}'d${i}`]);
    });
    const arms = [...labels].map(
      ([text, cases], i) => `    ${i < labels.size - 1 ? cases.join(", ") : "default"}: ${name} = ${text};`,
    );
    return [`reg ${range(bits)}${name};`, `always @* case (${this.text(index)})`, ...arms, "endcase"];
  }
}
