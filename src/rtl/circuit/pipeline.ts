// Pipelines what a kernel sends, where that takes floating-point units or too much logic for a cycle. Only logic that
// feeds nothing back is moved. The stages never stall: the channel's FIFO keeps a spare slot for each.
import { allCarried, controlWords, type Kernel, sentWords } from "../kernel/kernel.js";
import { EXPONENT_BITS } from "../kernel/operators.js";
import { refuse } from "../kernel/refuse.js";
import { add, multiply } from "../words/arithmetic.js";
import { reachable, rewriter, withOperands } from "../words/graph.js";
import { concat, resize, slice } from "../words/wiring.js";
import { constant, isFixed, type Operation, signal, type Word } from "../words/word.js";
import type { Draft } from "./module.js";

/** As in runtime/rtl/float. */
const FLOAT_UNITS: Partial<Record<Operation, { module: string; latency: number; parameters?: object }>> = {
  floatAdd: { module: "smi_float_add", latency: 5 },
  floatMultiply: { module: "smi_float_multiply", latency: 5 },
  floatMax: { module: "smi_float_choose", latency: 1, parameters: { GREATER: 1 } },
  floatMin: { module: "smi_float_choose", latency: 1, parameters: { GREATER: 0 } },
};

// Delays are rough nanoseconds on an ECP5, wires included.
const STAGE_DELAY = 6.5;
const LONGEST_UNPIPELINED = 9;
/** What a word has behind it when the pipeline gets it, from a FIFO or from the kernel's own logic. */
const FIRST_DELAY = 2;
/** A product of this width fits one multiplier on every part. */
const MULTIPLIER_BITS = 16;

function delayOf({ operation, bits, operands }: Word): number {
  switch (operation) {
    case "slice":
    case "concat":
    case "repeat":
    case "not":
      return 0;
    case "and":
    case "or":
    case "xor":
      return 0.4;
    case "mux":
      return 0.6;
    case "equal":
      return 1;
    case "pick":
      return 0.5 * operands[0].bits;
    case "multiply":
      return 4.5;
    case "divide":
    case "remainder":
      return 1.8 * bits;
    default:
      return 1.2 + 0.04 * operands[0].bits;
  }
}

function sumOf(terms: readonly Word[]): Word {
  const half = terms.length >> 1;
  return half === 0 ? terms[0] : add(sumOf(terms.slice(0, half)), sumOf(terms.slice(half)));
}

/** A wide product as a sum of narrow ones, between which stages can end. */
function byPartialProducts(a: Word, b: Word): Word {
  const digit = (word: Word, from: number, bits: number): Word =>
    resize(slice(word, from, Math.min(MULTIPLIER_BITS, word.bits - from)), bits);
  const terms: Word[] = [];
  for (let i = 0; i < a.bits; i += MULTIPLIER_BITS) {
    for (let j = 0; i + j < a.bits; j += MULTIPLIER_BITS) {
      const bits = a.bits - i - j;
      terms.push(concat([constant(0, i + j), multiply(digit(a, i, bits), digit(b, j, bits))]));
    }
  }
  return sumOf(terms);
}

export interface Staged {
  readonly word: Word;
  /** The cycles since the iteration. */
  readonly stage: number;
  /** The logic since the last register. */
  readonly delay: number;
}

export class Pipeline {
  /** Words that must be ready within the iteration. */
  private readonly fedBack: Set<Word>;
  private readonly staged = new Map<Word, Staged>();
  private readonly delayed = new Map<Word, Word[]>();
  private readonly splitProducts = rewriter((word, rewrite) => {
    if (this.fedBack.has(word)) return word;
    if (word.operation !== "multiply" || word.bits <= MULTIPLIER_BITS) return undefined;
    return byPartialProducts(rewrite(word.operands[0]), rewrite(word.operands[1]));
  });

  constructor(
    kernel: Kernel,
    private readonly draft: Draft,
  ) {
    const sent = reachable(sentWords(kernel));
    const carried = allCarried(kernel).flatMap(({ initial, next }) => [initial, next]);
    const loads = [...sent].filter(({ operation }) => operation === "load");
    this.fedBack = reachable([...controlWords(kernel), ...carried, ...loads]);
    for (const { operation, origin } of [...this.fedBack, ...sent]) {
      if (operation !== "floatLess") continue;
      refuse(
        origin,
        "this comparison of floating-point numbers",
        "only 'x > y || isnan(x) ? x : y' has a unit, and the same with '<'",
      );
    }
    for (const { operation, origin } of this.fedBack) {
      if (!FLOAT_UNITS[operation]) continue;
      refuse(
        origin,
        "floating-point arithmetic whose result the kernel keeps or tests",
        "only write the result to a channel",
      );
    }
  }

  /** The word to write, and the cycles that it takes. */
  send(word: Word): Staged {
    // A wide product is judged with the sums that it needs.
    const split = this.splitProducts(word);
    const delays = new Map<Word, number>();
    for (const part of reachable([split])) {
      const before = Math.max(0, ...part.operands.map((operand) => delays.get(operand) ?? 0));
      delays.set(
        part,
        this.isGiven(part) ? FIRST_DELAY : FLOAT_UNITS[part.operation] ? Infinity : before + delayOf(part),
      );
    }
    if ((delays.get(split) ?? 0) <= LONGEST_UNPIPELINED) return { word, stage: 0, delay: 0 };
    return this.schedule(split);
  }

  private isGiven(word: Word): boolean {
    return word.operands.length === 0 || this.fedBack.has(word);
  }

  private schedule(word: Word): Staged {
    if (this.isGiven(word)) return { word, stage: 0, delay: isFixed(word) ? 0 : FIRST_DELAY };
    let staged = this.staged.get(word);
    if (!staged)
      this.staged.set(
        word,
        (staged = this.place(
          word,
          word.operands.map((operand) => this.schedule(operand)),
        )),
      );
    return staged;
  }

  /** As early as its operands allow. */
  private place(word: Word, operands: readonly Staged[]): Staged {
    const unit = FLOAT_UNITS[word.operation];
    let stage = Math.max(...operands.map((operand) => operand.stage));
    let delay = Math.max(...operands.map((operand) => (operand.stage === stage ? operand.delay : 0)));
    if (!unit && delay > 0 && delay + delayOf(word) > STAGE_DELAY) [stage, delay] = [stage + 1, 0];
    const [a, b, ...others] = operands.map((operand) => this.after(stage - operand.stage, operand.word));
    if (!unit)
      return { word: withOperands(word, b ? [a, b, ...others] : [a]), stage, delay: delay + delayOf(word) };

    const result = signal(word.name ?? "result", word.bits);
    const exponent = EXPONENT_BITS[word.bits];
    this.draft.instances.push({
      module: unit.module,
      name: unit.module.replace("smi_", ""),
      parameters: { EXPONENT: exponent, FRACTION: word.bits - 1 - exponent, ...unit.parameters },
      inputs: { clk: this.draft.clock, enable: constant(1, 1), a, b },
      outputs: { result },
    });
    return { word: result, stage: stage + unit.latency, delay: 0 };
  }

  private after(cycles: number, word: Word): Word {
    if (cycles === 0 || isFixed(word)) return word;
    if (word.operation === "concat") return concat(word.operands.map((part) => this.after(cycles, part)));
    const chain = this.delayed.get(word) ?? [word];
    this.delayed.set(word, chain);
    while (chain.length <= cycles) {
      chain.push(
        this.draft.register(`${word.name ?? "piped"}_late${chain.length}`, word.bits, () => chain.at(-1)!),
      );
    }
    return chain[cycles];
  }
}
