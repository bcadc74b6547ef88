// Drops the variables that nothing depends on, and the bits of variables and RAMs that are never 1.
import { allCarried, controlWords, type Kernel, rewriteKernel, sentWords } from "../kernel/kernel.js";
import { reachable, rewriter } from "../words/graph.js";
import { concat, resize, runsOf, slice } from "../words/wiring.js";
import { bitLength, constant, isFixed, make, ones, signal, type Word } from "../words/word.js";

function withoutDeadVariables(kernel: Kernel): Kernel {
  const sources = new Map(allCarried(kernel).map(({ now, initial, next }) => [now, [initial, next]]));
  const live = reachable([...controlWords(kernel), ...sentWords(kernel)], (word) => sources.get(word) ?? []);
  const loops = kernel.loops.map((loop) => ({
    ...loop,
    carried: loop.carried.filter(({ now }) => live.has(now)),
  }));
  return { ...kernel, loops };
}

const upTo = (largest: bigint): bigint => ones(bitLength(largest));

/** The bits of a word that may be 1, given those of its operands. */
function maskOf(word: Word, masks: readonly bigint[]): bigint {
  const [a, b] = masks;
  switch (word.operation) {
    case "slice":
      return a >> BigInt(word.detail);
    case "concat":
      return masks.reduceRight((high, low, i) => (high << BigInt(word.operands[i].bits)) | low, 0n);
    case "and":
      return a & b;
    case "or":
    case "xor":
      return a | b;
    case "mux":
    case "pick":
      return masks.slice(1).reduce((x, y) => x | y);
    case "add":
      return upTo(a + b);
    case "multiply":
      return upTo(a * b);
    case "divide":
    case "remainder":
    case "shiftRight":
      return upTo(a);
    default:
      return -1n;
  }
}

interface Masks {
  readonly ofCarried: Map<Word, bigint>;
  readonly ofRams: bigint[];
}

/** Begins with no bit set, and adds those that an iteration could set until there are no more. */
function findMasks(kernel: Kernel): Masks {
  const carried = allCarried(kernel);
  const stores = kernel.loops.flatMap((loop) => loop.stores);
  const ofCarried = new Map(carried.map(({ now }) => [now, 0n]));
  const ofRams = kernel.rams.map(({ isTable, bits }) => (isTable ? ones(bits) : 0n));
  const words = reachable([
    ...carried.flatMap(({ initial, next }) => [initial, next]),
    ...stores.map(({ data }) => data),
  ]);
  const found = new Map<Word, bigint>();
  const mask = (word: Word): bigint => (isFixed(word) ? word.value : found.get(word)!);
  for (let before = ""; ;) {
    for (const word of words) {
      const known = word.operation === "load" ? ofRams[word.detail] : ofCarried.get(word);
      found.set(word, known ?? BigInt.asUintN(word.bits, maskOf(word, word.operands.map(mask))));
    }
    for (const { now, initial, next } of carried) ofCarried.set(now, mask(initial) | mask(next));
    for (const { ram, data } of stores) ofRams[ram] |= mask(data);
    const after = [...ofCarried.values(), ...ofRams].join();
    if (after === before) return { ofCarried, ofRams };
    before = after;
  }
}

function gather(word: Word, mask: bigint): Word {
  return concat(runsOf(mask).map(({ from, bits }) => slice(word, from, bits)));
}

function spread(gathered: Word, mask: bigint, bits: number): Word {
  let [taken, end] = [0, 0];
  const parts = runsOf(mask).flatMap((run) => {
    const pair = [constant(0, run.from - end), slice(gathered, taken, run.bits)];
    [taken, end] = [taken + run.bits, run.from + run.bits];
    return pair;
  });
  return resize(concat(parts), bits);
}

/** A register loses only its top bits, so that a waveform shows the variable's value. */
export function narrow(wide: Kernel): Kernel {
  const kernel = withoutDeadVariables(wide);
  const { ofCarried, ofRams } = findMasks(kernel);
  const narrowed = new Map([...ofCarried].map(([now, mask]) => [now, signal(now.name!, bitLength(mask))]));
  const rams = kernel.rams.map((ram, i) => ({ ...ram, bits: gather(constant(0, ram.bits), ofRams[i]).bits }));

  const rewritten = rewriteKernel(
    kernel,
    rewriter((word, rewrite) => {
      if (word.operation === "load") {
        const ram = word.detail;
        return spread(make("load", rams[ram].bits, [rewrite(word.operands[0])], ram), ofRams[ram], word.bits);
      }
      const now = narrowed.get(word);
      return now && spread(now, ones(now.bits), word.bits);
    }),
  );
  const loops = rewritten.loops.map(({ continues, carried, stores }) => ({
    continues,
    carried: carried.flatMap(({ now: before, initial, next }) => {
      const now = narrowed.get(before)!;
      return now.bits > 0
        ? [{ now, initial: slice(initial, 0, now.bits), next: slice(next, 0, now.bits) }]
        : [];
    }),
    stores: stores.map((store) => ({ ...store, data: gather(store.data, ofRams[store.ram]) })),
  }));
  return withoutDeadVariables({ ...rewritten, rams, loops });
}
