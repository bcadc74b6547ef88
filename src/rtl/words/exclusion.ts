// Whether conditions exclude each other, by trying both values of each bit that they are made of.
import { equal } from "./arithmetic.js";
import { rewriter } from "./graph.js";
import { and } from "./logic.js";
import { FALSE, isConstant, TRUE, type Word } from "./word.js";

/** Beyond this many cases, the answer is that they may both hold. */
const MOST_CASES = 2000;

const GATES = new Set(["not", "and", "or", "xor", "mux"]);

function firstAtom(condition: Word): Word {
  return GATES.has(condition.operation) ? firstAtom(condition.operands[0]) : condition;
}

function assuming(condition: Word, atom: Word, value: Word): Word {
  const [subject, known] = atom.operands;
  const fixesSubject = value === TRUE && atom.operation === "equal" && isConstant(known);
  return rewriter((word) => {
    if (word === atom) return value;
    if (GATES.has(word.operation)) return undefined;
    const asksAgain = fixesSubject && word.operation === "equal" && word.operands[0] === subject;
    return asksAgain ? equal(known, word.operands[1]) : word;
  })(condition);
}

export function excludeEachOther(a: Word, b: Word): boolean {
  let cases = 0;
  const mayHold = (condition: Word): boolean => {
    if (isConstant(condition)) return condition.value === 1n;
    if (++cases > MOST_CASES) return true;
    const atom = firstAtom(condition);
    return [TRUE, FALSE].some((value) => mayHold(assuming(condition, atom, value)));
  };
  return !mayHold(and(a, b));
}
