// Calls that a missing header could add or remove. One that was skipped here would be wired to no port, or
// through a helper to the port of another caller.
import type { Reporter } from "../../opencl/reporter.js";
import { at, type Doubt, locate, quote } from "../../opencl/token.js";
import type { FunctionDefinition, TranslationUnit } from "../../opencl/translation-unit.js";
import { ownNamesOf, SMI_FUNCTIONS } from "../smi-library.js";

/** The names of SMI's calls and of the functions that make one, and of the macros that lead to either. */
function namesLeadingToSmi(unit: TranslationUnit, usingSmi: Iterable<FunctionDefinition>): Set<string> {
  const macrosUsing = new Map<string, string[]>();
  for (const [name, { body }] of unit.source.macros) {
    for (const { text } of body) if (!macrosUsing.get(text)?.push(name)) macrosUsing.set(text, [name]);
  }
  const own = ownNamesOf(unit);
  const wired = [...SMI_FUNCTIONS.values()].filter(
    ({ name, role }) => role !== "query" && !own.includes(name),
  );
  const names = new Set([...wired.map(({ name }) => name), ...[...usingSmi].map(({ name }) => name.text)]);
  for (const name of names) for (const macro of macrosUsing.get(name) ?? []) names.add(macro);
  return names;
}

/** Returns whether there are any. Each condition is reported once. */
export function refuseDoubtfulCalls(
  unit: TranslationUnit,
  usingSmi: Iterable<FunctionDefinition>,
  reporter: Reporter,
): boolean {
  const { doubtfulNames } = unit.source;
  if (doubtfulNames.length === 0) return false;
  const leadingToSmi = namesLeadingToSmi(unit, usingSmi);
  const reported = new Set<Doubt>();
  for (const { name, doubt } of doubtfulNames) {
    if (!leadingToSmi.has(name.text) || reported.has(doubt)) continue;
    reported.add(doubt);
    const { header, tested } = doubt;
    const notes = [{ message: `${quote(tested.text)} is tested here`, location: locate(tested) }];
    reporter.error(
      "call-in-doubt",
      `${quote(name.text)} stands under a test of ${quote(tested.text)}, which the missing ${quote(header.text)} may define`,
      at(name, name, "name the header's folder with -I", notes),
    );
  }
  return reported.size > 0;
}
