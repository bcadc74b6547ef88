// Address spaces that clang would treat differently from Intel's compiler.
import { erase, skip } from "./tokens.js";
import type { External, Unit } from "./unit.js";

export const isLocal = (text: string): boolean => text === "__local" || text === "local";
export const isConstant = (text: string): boolean => text === "__constant" || text === "constant";

/**
 * Clang would share a `__local` variable among all ranks. It is the same as a private one, unless a barrier
 * lets work-items share it: see local-variables.ts.
 */
export function privatiseLocalMemory({ tokens }: Unit): void {
  for (const token of tokens) if (isLocal(token.text)) token.output = "__private";
}

/**
 * Intel's compiler takes a `__constant` variable in any scope, and a scalar one as an array's bound. Clang
 * takes it only at the top of a kernel, and as a bound only if it is `const`.
 */
export function relaxConstants(
  { tokens }: Unit,
  { from, to }: External,
  scope: "file" | "kernel" | "function",
): void {
  let depth = 0;
  for (let at = from; at < to; at++) {
    const { text } = tokens[at];
    depth += text === "{" ? 1 : text === "}" ? -1 : 0;
    if (!isConstant(text)) continue;
    let [start, end] = [at, at];
    while (start > from && /^\w/.test(tokens[start - 1].text)) start--;
    while (end < to && (/^\w/.test(tokens[end].text) || tokens[end].text === "[")) end = skip(tokens, end);
    const words = tokens.slice(start, end);
    const isExtern =
      scope === "file" && tokens[end]?.text === ";" && words.some((word) => word.text === "extern");
    if (tokens[end]?.text !== "=" && !isExtern) continue;

    const qualifier = words.some((word) => word.text === "const") ? "" : "const";
    const isScalar = tokens[end - 1].text !== "]";
    if (scope !== "file") erase(words.filter((word) => word.text === "static"));
    if (scope === "file") tokens[at].output += isScalar ? ` ${qualifier}` : "";
    else if (isScalar || scope === "function" || depth > 1) tokens[at].output = qualifier;
  }
}
