// Which bits of a word that a kernel reads decide something in the same cycle, and are not just passed on. The FIFO
// gives those from flip-flops, which takes its memory off the kernel's longest paths.
import { allCarried, controlWords, type Kernel, sentWords } from "../kernel/kernel.js";
import { reachable } from "../words/graph.js";
import { seamsOf, type Span } from "../words/wiring.js";
import { bitLength, ones, type Word } from "../words/word.js";

/** For each operand, the bits that decide something, given those of the word itself. */
function demands(word: Word, mask: bigint): bigint[] {
  const { operation, operands } = word;
  if (operation === "slice") return [mask << BigInt(word.detail)];
  if (operation === "concat") return seamsOf(word).map((seam, i) => mask >> BigInt(seam - operands[i].bits));
  const passesOn = operation === "mux" || operation === "pick";
  return operands.map((_, i) => (passesOn && i > 0 ? mask : -1n));
}

/** Gives, for any signal, the least span that has all such bits. */
export function decidingBits(kernel: Kernel): (words: readonly Word[]) => Span {
  const conditions = [...kernel.calls, ...kernel.loops.flatMap(({ stores }) => stores)].map(
    ({ when }) => when,
  );
  const masks = new Map(conditions.map((when) => [when, 1n]));
  const roots = [
    ...controlWords(kernel),
    ...sentWords(kernel),
    ...allCarried(kernel).map(({ next }) => next),
  ];
  for (const word of [...reachable(roots)].reverse()) {
    demands(word, masks.get(word) ?? 0n).forEach((mask, i) => {
      const operand = word.operands[i];
      masks.set(operand, (masks.get(operand) ?? 0n) | (mask & ones(operand.bits)));
    });
  }
  return (words) => {
    const mask = words.reduce((bits, word) => bits | (masks.get(word) ?? 0n), 0n);
    const from = Math.max(0, bitLength(mask & -mask) - 1);
    return { from, bits: bitLength(mask) - from };
  };
}
