// Walking and rewriting the graph that words form.
import * as arithmetic from "./arithmetic.js";
import { and, mux, not, or, pick, xor } from "./logic.js";
import { concat, repeat, slice } from "./wiring.js";
import { isFixed, make, named, type Word } from "./word.js";

/** Every word that these are made of, operands first. `behind` leads on from a word that has no operands. */
export function reachable(roots: Iterable<Word>, behind?: (word: Word) => readonly Word[]): Set<Word> {
  const found = new Set<Word>();
  const waiting = [...roots];
  const visit = (word: Word): void => {
    if (found.has(word) || isFixed(word)) return;
    word.operands.forEach(visit);
    found.add(word);
    if (behind) waiting.push(...behind(word));
  };
  for (const word of waiting) visit(word);
  return found;
}

function remade(word: Word, operands: readonly Word[]): Word {
  const { operation, bits, detail } = word;
  const [a, b, c] = operands;
  switch (operation) {
    case "slice":
      return slice(a, detail, bits);
    case "concat":
      return concat(operands);
    case "repeat":
      return repeat(a, bits);
    case "not":
      return not(a);
    case "and":
    case "or":
    case "xor":
      return { and, or, xor }[operation](a, b);
    case "mux":
      return mux(a, b, c);
    case "pick":
      return pick(a, operands.slice(1));
    case "add":
    case "subtract":
    case "multiply":
    case "divide":
    case "remainder":
    case "shiftLeft":
    case "shiftRight":
    case "shiftRightSigned":
    case "equal":
    case "less":
    case "lessSigned":
      return arithmetic[operation](a, b);
    default:
      return Object.assign(make(operation, bits, operands, detail), { origin: word.origin });
  }
}

/** The same operation on other operands, simplified afresh, under the same name. */
export function withOperands(word: Word, operands: readonly Word[]): Word {
  if (operands.every((operand, i) => operand === word.operands[i])) return word;
  return named(remade(word, operands), word.name, word.naming);
}

export type Rewrite = (word: Word) => Word;

/** Puts other words in the place of some, wherever they are used. `replace` must rewrite what it returns. */
export function rewriter(replace: (word: Word, rewrite: Rewrite) => Word | undefined): Rewrite {
  const done = new Map<Word, Word>();
  const rewrite: Rewrite = (word) => {
    if (isFixed(word)) return word;
    let result = done.get(word);
    if (!result)
      done.set(word, (result = replace(word, rewrite) ?? withOperands(word, word.operands.map(rewrite))));
    return result;
  };
  return rewrite;
}
