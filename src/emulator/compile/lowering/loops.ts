// Makes loops take cycles: the body of each one that is not unrolled is wrapped in SMI_EMULATOR_ITERATION.
import { talliesOf } from "./tallies.js";
import { isIdentifier, skip, textOf, type Token } from "./tokens.js";
import type { External, FunctionDefinition, Unit } from "./unit.js";

/** The index after the statement that begins at `at`. Code that does not parse is left for clang to explain. */
export function statementEnd(tokens: readonly Token[], at: number, limit: number): number {
  if (at >= limit) return limit;
  const { text } = tokens[at];
  if (text === "{") return skip(tokens, at);
  if (text === "for" || text === "while" || text === "switch")
    return statementEnd(tokens, skip(tokens, at + 1), limit);
  if (text === "do") return statementEnd(tokens, statementEnd(tokens, at + 1, limit), limit);
  if (text === "if") {
    const end = statementEnd(tokens, skip(tokens, at + 1), limit);
    return tokens[end].text === "else" ? statementEnd(tokens, end + 1, limit) : end;
  }
  const isLabel = text === "case" || (isIdentifier(tokens[at]) && tokens[at + 1].text === ":");
  let end = at;
  while (end < limit && tokens[end].text !== (isLabel ? ":" : ";")) end = skip(tokens, end);
  return isLabel ? statementEnd(tokens, end + 1, limit) : Math.min(end + 1, limit);
}

function wrap(tokens: readonly Token[], from: number, to: number, opening: string): void {
  if (from >= to) return;
  tokens[from].opening = `${tokens[from].opening ?? ""} { ${opening} `;
  tokens[to - 1].output += " }";
}

/** Opens the block around a loop that is unrolled by a factor, with the macros that the factor needs. */
function unrolledBy(factor: string, definitions = ""): string {
  const undefinitions = [...definitions.matchAll(/^#define (\w+)/gm)].map(([, name]) => `#undef ${name}\n`);
  const use = `SMI_EMULATOR_UNROLLED_BY(${factor})`;
  return definitions ? `\n${definitions}\n${use}\n${undefinitions.join("")}` : use;
}

export function lowerLoops(
  unit: Unit,
  within: FunctionDefinition,
  takesTurns: (loop: External) => boolean,
): void {
  const { body, to } = within;
  const { tokens } = unit;
  const limit = to - 1;
  const doEndings = new Set<number>();
  let needsFlag = false;
  const labels = new Set<string>();
  for (let at = body + 1; at < limit; at++) {
    const token = tokens[at];
    if (tokens[at + 1].text === ":" && ";{}:".includes(tokens[at - 1].text)) labels.add(token.text);
    if (token.text === "goto" && labels.has(tokens[at + 1].text)) {
      wrap(tokens, at, at + 3, `SMI_EMULATOR_JUMP_BACK(${unit.site(token)})`);
    }
    if ((token.text !== "for" && token.text !== "while" && token.text !== "do") || doEndings.has(at))
      continue;

    const start = token.text === "do" ? at + 1 : skip(tokens, at + 1);
    const end = statementEnd(tokens, start, limit);
    if (token.text === "do") doEndings.add(end);
    // `do { ... } while (0)` is how macros make one statement, not a loop.
    if (token.text === "do" && /^while\s*\(\s*(0|false)\s*\)$/.test(textOf(tokens.slice(end, end + 4))))
      continue;

    const hint = token.attributes?.find(({ name }) => name === "opencl_unroll_hint");
    const [factor, definitions] = hint ? hint.args : ["1"];
    if (factor === undefined && unit.sources.isGenerated(token.file))
      token.kept = `${token.kept ?? ""} SMI_EMULATOR_UNROLL `;
    if (factor === undefined) continue;
    const isWhole = factor === "1";
    const loop = { from: at, to: statementEnd(tokens, at, limit) };
    const tallies = talliesOf(unit, within, loop);
    if (tallies) wrap(tokens, at, loop.to, tallies);
    if (takesTurns(loop)) wrap(tokens, start, end, `SMI_EMULATOR_TURN(${isWhole ? "0" : "&smi_group"})`);
    const isUnnamed = isWhole && !unit.isUsers(within);
    needsFlag ||= isUnnamed;
    const named = (): string => `SMI_EMULATOR_${isWhole ? "" : "UNROLLED_"}ITERATION(${unit.site(token)})`;
    wrap(tokens, start, end, isUnnamed ? "SMI_EMULATOR_UNNAMED_ITERATION" : named());
    if (!isWhole) wrap(tokens, at, loop.to, unrolledBy(factor, definitions));
  }
  if (needsFlag) tokens[body].output += " SMI_EMULATOR_ITERATION_FLAG";
}
