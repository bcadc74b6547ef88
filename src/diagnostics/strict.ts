import { type Diagnostic, error, hasErrors, throwIfErrors } from "./diagnostic.js";

export interface StrictOptions {
  /** Makes warnings fail. */
  readonly strict?: boolean;
}

/** Warnings that a correct program may draw, and that earlier releases did not give. */
const ADVICE: ReadonlySet<string> = new Set(["long-tree", "smi-in-ndrange"]);

/** Adds the error `strict` where warnings alone are to fail. */
export function withVerdict(diagnostics: readonly Diagnostic[], { strict }: StrictOptions): Diagnostic[] {
  const { length } = diagnostics.filter(({ code }) => !ADVICE.has(code));
  if (!strict || length === 0 || hasErrors(diagnostics)) return [...diagnostics];
  const message = `--strict allows no warnings, and there ${length === 1 ? "is" : "are"} ${length}`;
  return [...diagnostics, error("strict", message, { cure: "mend what they name, or leave out --strict" })];
}

/** Throws SmiError if there is an error or, under `strict`, a warning. */
export function throwIfRefused(diagnostics: readonly Diagnostic[], options: StrictOptions): void {
  throwIfErrors(withVerdict(diagnostics, options));
}
