// Finds the variables that a polling loop only adds to, such as a count of its failures. They cannot steer the
// loop, so the core may call it endless although they change. Whatever is in doubt is left out.
import { reachesCall } from "./call-graph.js";
import { isIdentifier, skip, splitAtCommas, type Token } from "./tokens.js";
import type { External, FunctionDefinition, Unit } from "./unit.js";

const CALL_THAT_DOES_NOT_BLOCK = /^((read|write)_channel_nb_\w+|SMI_\w+_nb_\d+)$/;

/** The index of `v`, if [from, to) is `v++`, `++v` or `v += ...`. */
function addedTo(tokens: readonly Token[], from: number, to: number): number[] {
  const shape = tokens
    .slice(from, Math.min(to, from + 4))
    .map((token) => (isIdentifier(token) ? "v" : token.text));
  if (shape.join("") === "++v") return [from + 2];
  return /^v\+(\+$|=)/.test(shape.join("")) ? [from] : [];
}

function clauseEnd(tokens: readonly Token[], from: number, to: number): number {
  let end = from;
  while (end < to && tokens[end].text !== ";") end = skip(tokens, end);
  return end;
}

function beginsStatement(tokens: readonly Token[], at: number): boolean {
  const { text, partner } = tokens[at - 1];
  if (text === ")") return ["if", "for", "while"].includes(tokens[partner - 1]?.text);
  return ["{", "}", ";", "else", "do"].includes(text);
}

/** Where the statements of [from, to), and the last clauses of their `for`s, add to a variable and drop the sum. */
function additions(tokens: readonly Token[], from: number, to: number): number[] {
  const found: number[] = [];
  for (let at = from; at < to; at = skip(tokens, at)) {
    const { text, partner } = tokens[at];
    const end = beginsStatement(tokens, at) ? clauseEnd(tokens, at, to) : to;
    if (text === "{") found.push(...additions(tokens, at + 1, partner));
    else if (end < to) found.push(...addedTo(tokens, at, end));
    if (text !== "(" || tokens[at - 1].text !== "for") continue;
    const step = clauseEnd(tokens, clauseEnd(tokens, at + 1, partner) + 1, partner) + 1;
    found.push(...splitAtCommas(tokens, step, partner).flatMap((range) => addedTo(tokens, ...range)));
  }
  return found;
}

function hasAddressTaken(tokens: readonly Token[], { body, to }: FunctionDefinition, name: string): boolean {
  const words = tokens.slice(body, to).filter(({ text }) => text !== "(");
  return words.some(({ text }, i) => text === name && words[i - 1].text === "&");
}

/** What to open the loop's block with; empty if it has no tallies. */
export function talliesOf(unit: Unit, within: FunctionDefinition, loop: External): string {
  const { tokens } = unit;
  const { from, to } = loop;
  if (unit.sources.isGenerated(tokens[from].file) || !reachesCall(unit, loop, CALL_THAT_DOES_NOT_BLOCK))
    return "";
  const added = new Set(additions(tokens, from, to));
  // The first clause of a `for` runs once, so it may set a variable that is declared outside.
  const setsFirst = tokens[from].text === "for" && tokens[from + 3].text === "=";
  const start = setsFirst ? clauseEnd(tokens, from + 2, to) : from;
  const usedOtherwise = new Set(
    tokens.slice(start, to).flatMap(({ text }, i) => (added.has(start + i) ? [] : text)),
  );
  return [...new Set([...added].map((at) => tokens[at].text))]
    .filter((name) => !usedOtherwise.has(name) && !hasAddressTaken(tokens, within, name))
    .map((name) => `SMI_EMULATOR_TALLY(${name})`)
    .join(" ");
}
