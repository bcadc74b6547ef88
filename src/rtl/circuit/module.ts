// A module of hardware: ports, registers and instances, joined by words.
import { type Rewrite, rewriter } from "../words/graph.js";
import { signal, TRUE, type Word } from "../words/word.js";

export interface Register {
  readonly now: Word;
  readonly next: Word;
  readonly enable: Word;
  /** While `when` holds, it takes `value`, whatever `enable` says. */
  readonly clear?: { readonly when: Word; readonly value: Word };
}

export interface Instance {
  readonly module: string;
  readonly name: string;
  readonly parameters: Readonly<Record<string, number>>;
  readonly inputs: Readonly<Record<string, Word>>;
  /** The signals that it drives. */
  readonly outputs: Readonly<Record<string, Word>>;
}

export interface Module {
  readonly name: string;
  readonly comment: readonly string[];
  readonly clock: Word;
  /** Signals, which have the names of their ports. */
  readonly inputs: readonly Word[];
  readonly outputs: ReadonlyMap<string, Word>;
  readonly registers: readonly Register[];
  readonly instances: readonly Instance[];
}

export function rewriteModule(module: Module, rewrite: Rewrite): Module {
  return {
    ...module,
    outputs: new Map([...module.outputs].map(([port, value]) => [port, rewrite(value)])),
    registers: module.registers.map(({ now, next, enable, clear }) => ({
      now,
      next: rewrite(next),
      enable: rewrite(enable),
      clear: clear && { when: rewrite(clear.when), value: rewrite(clear.value) },
    })),
    instances: module.instances.map((instance) => ({
      ...instance,
      inputs: Object.fromEntries(
        Object.entries(instance.inputs).map(([port, word]) => [port, rewrite(word)]),
      ),
    })),
  };
}

/** A module in the making. A signal may be used before it is known what it stands for. */
export class Draft {
  private readonly inputs = new Map<string, Word>();
  readonly clock = this.input("clk", 1);
  readonly reset = this.input("reset", 1);
  readonly outputs = new Map<string, Word>();
  readonly registers: Register[] = [];
  readonly instances: Instance[] = [];
  readonly meanings = new Map<Word, Word>();

  input(name: string, bits: number): Word {
    if (!this.inputs.has(name)) this.inputs.set(name, signal(name, bits));
    return this.inputs.get(name)!;
  }

  /** A register that loads in every cycle. */
  register(name: string, bits: number, next: (now: Word) => Word, clear?: Register["clear"]): Word {
    const now = signal(name, bits);
    this.registers.push({ now, next: next(now), enable: TRUE, clear });
    return now;
  }

  finish(name: string, comment: readonly string[]): Module {
    const rewrite = rewriter((word, again) => {
      const meaning = this.meanings.get(word);
      return meaning && again(meaning);
    });
    const { clock, outputs, registers, instances } = this;
    return rewriteModule(
      { name, comment, clock, inputs: [...this.inputs.values()], outputs, registers, instances },
      rewrite,
    );
  }
}
