// Moves a function's `__local` variables off the stack, to where a whole work-group sees them. Each becomes a
// pointer, so `tile` turns into `(*tile)` in its declaration and in every use.
import { declaredName } from "./link.js";
import { statementEnd } from "./loops.js";
import { isLocal } from "./memory.js";
import { isIdentifier, skip, splitAtCommas, type Token } from "./tokens.js";
import type { External, FunctionDefinition, Unit } from "./unit.js";

const STATEMENT_KEYWORD = /^(return|else|do|goto|case|sizeof)$/;
/** What follows these is no variable's name. */
const BEFORE_OTHER_NAME = /^(\.|->|goto|struct|union|enum)$/;

interface Variable {
  readonly name: number;
  /** The comma or semicolon after its declarator. */
  readonly end: number;
  readonly scopeEnd: number;
  readonly isShared: boolean;
}

/** Such as `typedef __local float Cell;`. */
function localTypedefs({ tokens, declarations }: Unit): Set<string> {
  const namesLocalType = ({ from, to }: External): boolean => {
    const words = tokens.slice(from, to).map(({ text }) => text);
    return words[0] === "typedef" && words.some(isLocal) && !words.includes("*") && !words.includes("{");
  };
  return new Set(
    declarations
      .filter(namesLocalType)
      .map(({ from, to }) => tokens[declaredName(tokens, from, to - 1) ?? from].text),
  );
}

/** `T x`, `T *x` or `struct {`. As a statement, `a * x` would have no effect. */
function beginsDeclaration(tokens: readonly Token[], at: number): boolean {
  const [first, second, third] = tokens.slice(at, at + 3);
  if (!isIdentifier(first) || STATEMENT_KEYWORD.test(first.text)) return false;
  return isIdentifier(second) || second.text === "{" || (second.text === "*" && third.text !== "=");
}

function readDeclaration(
  tokens: readonly Token[],
  from: number,
  { limit, scopeEnd }: { limit: number; scopeEnd: number },
  saysLocal: (word: string) => boolean,
): Variable[] {
  let semicolon = from;
  while (semicolon < limit && tokens[semicolon].text !== ";") semicolon = skip(tokens, semicolon);
  // An initialiser's braces hold no semicolon.
  if (semicolon >= limit || tokens[from].text === "typedef") return [];
  const wordsOf = (start: number, end: number): string[] => {
    const words: string[] = [];
    for (let at = start; at < end; at = tokens[at].text === "{" ? skip(tokens, at) : at + 1)
      words.push(tokens[at].text);
    return words;
  };
  let specifiers: string[] | undefined;
  return splitAtCommas(tokens, from, semicolon).flatMap(([start, end]) => {
    const name = declaredName(tokens, start, end);
    if (name === undefined) return [];
    const words = wordsOf(start, name);
    specifiers ??= words.slice(0, words.includes("*") ? words.indexOf("*") : undefined);
    // A qualifier before the last star is that of what the variable points at.
    const own = words.includes("*") ? words.slice(words.lastIndexOf("*")) : specifiers;
    return [{ name, end, scopeEnd, isShared: own.some(saysLocal) }];
  });
}

/** In the order of the source, so that a later one hides an earlier one of its name. */
function variablesOf(unit: Unit, { body, to }: FunctionDefinition): Variable[] {
  const { tokens } = unit;
  const typedefs = localTypedefs(unit);
  const saysLocal = (word: string): boolean => isLocal(word) || typedefs.has(word);
  const variables: Variable[] = [];
  const open = [body];
  for (let at = body + 1; at < to - 1; at++) {
    while (tokens[open.at(-1)!].partner < at) open.pop();
    const bracket = open.at(-1)!;
    const limit = tokens[bracket].partner;
    const isInFor = at === bracket + 1 && tokens[bracket - 1].text === "for";
    const isInBlock = tokens[bracket].text === "{" && "{;}".includes(tokens[at - 1].text);
    if ((isInFor || isInBlock) && beginsDeclaration(tokens, at)) {
      const scopeEnd = isInFor ? statementEnd(tokens, bracket - 1, to - 1) : limit;
      variables.push(...readDeclaration(tokens, at, { limit, scopeEnd }, saysLocal));
    }
    if (tokens[at].partner > at) open.push(at);
  }
  return variables;
}

export function shareLocalVariables(unit: Unit, definition: FunctionDefinition): void {
  const { tokens } = unit;
  const variables = variablesOf(unit, definition);
  for (const variable of variables.filter(({ isShared }) => isShared)) {
    const { name, end, scopeEnd } = variable;
    const { text } = tokens[name];
    if (tokens.slice(name, end).some((token) => token.text === "=")) {
      const cure = "let one work-item set it, before a barrier";
      unit.refuse(tokens[name], "compile-error", `the __local variable ${text} has an initialiser`, cure);
    }
    const namesakes = variables.filter((other) => tokens[other.name].text === text);
    for (let at = name; at < scopeEnd; at++) {
      if (tokens[at].text !== text || BEFORE_OTHER_NAME.test(tokens[at - 1].text)) continue;
      const meant = namesakes.findLast((other) => other.name <= at && at < other.scopeEnd);
      if (meant === variable) tokens[at].output = `(*${text})`;
    }
    tokens[end].output =
      ` = smi_emulator_local(${unit.site(tokens[name])}, sizeof *${text})${tokens[end].output}`;
  }
}
