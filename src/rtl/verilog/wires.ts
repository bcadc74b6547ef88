// Writes words as Verilog expressions. Operands always have the width of their operator, so Verilog's rules for
// widening never apply. A word gets a wire if the source declared it, if it is used twice, or if it is long.
import { reachable } from "../words/graph.js";
import { runsOf } from "../words/wiring.js";
import { isFixed, ones, type Operation, type Word } from "../words/word.js";
import type { Names } from "./names.js";

const LONGEST_INLINE = 72;
const LONGEST_REPEATED = 40;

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

const SPOKEN: Partial<Record<Operation, string>> = {
  and: "and",
  or: "or",
  equal: "is",
  less: "below",
  add: "plus",
  subtract: "minus",
};
const LONGEST_SPOKEN = 32;

/** For a word that no variable held, such as `serves_or_retries`. */
function spokenName(word: Word, wires: ReadonlyMap<Word, string>): string {
  const speak = (part: Word): string => {
    const { operation, operands } = part;
    if (isFixed(part)) return `${part.value}`;
    if (operation === "not") return wires.get(part) ?? `not_${speak(operands[0])}`;
    return wires.get(part) ?? (SPOKEN[operation] ? operands.map(speak).join(`_${SPOKEN[operation]}_`) : "?");
  };
  const name = speak(word);
  return name.length <= LONGEST_SPOKEN && /^[a-z]\w*$/i.test(name)
    ? name
    : word.bits === 1
      ? "test"
      : "value";
}

interface Uses {
  readonly count: number;
  readonly bits: bigint;
  /** Verilog can take bits only from a name. */
  readonly isSliced: boolean;
}

function countUses(roots: readonly Word[], words: Set<Word>): Map<Word, Uses> {
  const uses = new Map<Word, Uses>();
  const use = (word: Word, sliceMask?: bigint): void => {
    const { count = 0, bits = 0n, isSliced = false } = uses.get(word) ?? {};
    uses.set(word, {
      count: count + 1,
      bits: bits | (sliceMask ?? ones(word.bits)),
      isSliced: isSliced || sliceMask !== undefined,
    });
  };
  for (const root of roots) use(root);
  for (const { operation, operands, bits, detail } of words) {
    for (const operand of operands)
      use(operand, operation === "slice" ? ones(bits) << BigInt(detail) : undefined);
  }
  return uses;
}

export class Wires {
  /** Each wire's declaration, after those that it uses. */
  readonly lines: string[] = [];
  private readonly inlined = new Map<Word, string>();
  private readonly uses: Map<Word, Uses>;

  /** `wires` has the names of the signals, and gains those of the new wires. `roots` has each use from outside. */
  constructor(
    private readonly wires: Map<Word, string>,
    roots: readonly Word[],
    names: Names,
  ) {
    const words = reachable(roots);
    const isRoot = new Set(roots);
    this.uses = countUses(roots, words);
    for (const word of words) {
      if (wires.has(word)) continue;
      const text = word.operation === "pick" ? undefined : this.spell(word);
      if (text && !this.needsWire(word, text) && (text.length <= LONGEST_INLINE || isRoot.has(word))) {
        this.inlined.set(word, text);
        continue;
      }
      const name = names.fresh(
        (word.name ?? spokenName(word, wires)) + (word.naming === "part" ? "_part" : ""),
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
      runsOf(ones(word.bits) & ~(this.uses.get(word)?.bits ?? 0n)).map(({ from, bits }) =>
        selection(name, word.bits, from, bits),
      ),
    );
  }

  private needsWire(word: Word, text: string): boolean {
    const { count, isSliced } = this.uses.get(word)!;
    if (word.operation === "slice") return false;
    const isTrivial =
      text.length <= LONGEST_REPEATED &&
      ["not", "concat", "equal"].includes(word.operation) &&
      word.operands.every((operand) => !this.inlined.has(operand) || operand.operation === "slice");
    return isSliced || word.naming === "declared" || (count > 1 && !isTrivial);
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
