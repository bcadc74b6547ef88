// Drops from a module what no output depends on: inputs, registers, instances, and the top bits of words.
import { multiply, add, subtract } from "../words/arithmetic.js";
import { reachable, rewriter } from "../words/graph.js";
import { and, mux, not, or, xor } from "../words/logic.js";
import { resize, seamsOf, slice } from "../words/wiring.js";
import { named, type Operation, type Word } from "../words/word.js";
import { type Module, type Register, rewriteModule } from "./module.js";

function wordsOf({ next, enable, clear }: Register): Word[] {
  return [next, enable, ...(clear ? [clear.when, clear.value] : [])];
}

function withoutDeadParts(module: Module): Module {
  const sources = new Map(
    module.registers.map((register) => [register.now, [module.clock, ...wordsOf(register)]]),
  );
  for (const { inputs, outputs } of module.instances) {
    for (const output of Object.values(outputs)) sources.set(output, Object.values(inputs));
  }
  const live = reachable(module.outputs.values(), (word) => sources.get(word) ?? []);
  return {
    ...module,
    inputs: module.inputs.filter((input) => live.has(input)),
    registers: module.registers.filter(({ now }) => live.has(now)),
    instances: module.instances.filter(({ outputs }) =>
      Object.values(outputs).some((output) => live.has(output)),
    ),
  };
}

/** The low bits of these depend only on the low bits of their operands. */
const SHORTENED: Partial<Record<Operation, (...operands: Word[]) => Word>> = {
  add,
  subtract,
  multiply,
  and,
  or,
  xor,
  not,
  mux,
};

/** How many low bits of each operand it needs for so many of its own. */
function needs(word: Word, bits: number): number[] {
  const { operation, operands } = word;
  if (operation === "slice") return [word.detail + bits];
  if (operation === "concat") return seamsOf(word).map((seam, i) => bits - seam + operands[i].bits);
  return operands.map((operand) => (SHORTENED[operation] || bits === 0 ? bits : operand.bits));
}

function withoutDeadBits(module: Module): Module {
  const roots = [
    ...module.outputs.values(),
    ...module.registers.flatMap(wordsOf),
    ...module.instances.flatMap(({ inputs }) => Object.values(inputs)),
  ];
  const needed = new Map(roots.map((word) => [word, word.bits]));
  for (const word of [...reachable(roots)].reverse()) {
    needs(word, needed.get(word)!).forEach((bits, i) => {
      const operand = word.operands[i];
      needed.set(operand, Math.max(needed.get(operand) ?? 0, Math.min(bits, operand.bits)));
    });
  }
  const shorten = rewriter((word, rewrite) => {
    const [operate, bits] = [SHORTENED[word.operation], needed.get(word)!];
    if (!operate || bits === word.bits || bits === 0) return undefined;
    const operands = word.operands.map((operand) => slice(rewrite(operand), 0, Math.min(bits, operand.bits)));
    return resize(named(operate(...operands), word.name, word.naming), word.bits);
  });
  return rewriteModule(module, shorten);
}

export function pruned(module: Module): Module {
  return withoutDeadParts(withoutDeadBits(withoutDeadParts(module)));
}
