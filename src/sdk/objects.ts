// The object files of `aoc -c`. One holds its sources after preprocessing, so it needs none of them again.
import type { PreprocessedSource } from "../emulator/compile/compile-program.js";
import { fail } from "../diagnostics/diagnostic.js";
import { readTextFile } from "../files/read-text.js";

const HEADING = "smi emulator object 1\n";

export const formatObject = (sources: readonly PreprocessedSource[]): string =>
  `${HEADING}${JSON.stringify(sources)}\n`;

const isSource = (value: Partial<PreprocessedSource> | null): value is PreprocessedSource =>
  typeof value?.text === "string";

function parseObject(text: string): PreprocessedSource[] | undefined {
  try {
    const sources: unknown = text.startsWith(HEADING) && JSON.parse(text.slice(HEADING.length));
    return Array.isArray(sources) && sources.length > 0 && sources.every(isSource) ? sources : undefined;
  } catch {
    return undefined;
  }
}

export function readObject(path: string): PreprocessedSource[] {
  return (
    parseObject(readTextFile(path).text) ??
    fail("unsupported", `${path} is damaged, or is not an object file of smi's stand-in for aoc`, {
      cure: "remove it, and build it again with aoc -c -march=emulator",
    })
  );
}
