// Listed files are one text here, and separate units to other compilers. To find where that matters, a later file
// is read once more by itself, while this watches for the macros that the earlier ones have left behind.
import { isReservedName } from "../language/reserved-names.js";
import { BUILT_IN_TYPES } from "../language/types.js";
import type { Reporter } from "../reporter.js";
import { at, locate, quote, siteOf, type Token } from "../token.js";
import { isSameDefinition, type Macro } from "./macro-definition.js";

type Macros = ReadonlyMap<string, Macro>;

export class LeakedMacros {
  /** What the earlier files define, or undefined for what they remove, until the file has its own say. */
  private readonly watched = new Map<string, Macro | undefined>();
  private readonly mentions = new Map<string, { token: Token; leaked: Macro | undefined }>();

  /** `initial` are the macros before the first file, and `earlierFiles` all that has been read since. */
  constructor(
    initial: Macros,
    present: Macros,
    private readonly earlierFiles: readonly string[],
  ) {
    for (const name of initial.keys()) if (!present.has(name)) this.watched.set(name, undefined);
    for (const [name, macro] of present)
      if (macro !== initial.get(name) && !macro.isPredefined) this.watched.set(name, macro);
  }

  get isEmpty(): boolean {
    return this.watched.size === 0;
  }

  noteCondition(line: readonly Token[]): void {
    for (const token of line) this.note(token);
  }

  /** A name that means nothing by itself is meant to come from the earlier file, and is let pass. */
  noteText(token: Token, previous: Token | undefined): void {
    // The joint text does not read a guarded header again.
    if (this.earlierFiles.includes(siteOf(token).inclusion.file.path)) return;
    if (token.expansion) this.note(token.expansion.call[0]);
    if (
      this.watched.has(token.text) &&
      (isReservedName(token.text) || BUILT_IN_TYPES.has(previous?.text ?? ""))
    )
      this.note(token);
  }

  /** The file defines or removes the macro itself. */
  noteOwn({ text }: Token): void {
    this.watched.delete(text);
  }

  /** `#ifdef X` with `#undef X` on the next line removes a leaked X too. */
  noteSkippedRemoval(name: Token): void {
    const tested = this.mentions.get(name.text)?.token;
    if (tested?.inclusion !== name.inclusion || locate(tested).line !== locate(name).line - 1) return;
    this.mentions.delete(name.text);
    this.noteOwn(name);
  }

  /** `own` are the macros that the file ends with by itself. One that agrees, as a guard does, changes nothing. */
  report(own: Macros, reporter: Reporter): void {
    for (const [name, { token, leaked }] of this.mentions) {
      const ownMacro = own.get(name);
      if (leaked && ownMacro && isSameDefinition(leaked, ownMacro)) continue;
      const message = `an earlier file ${leaked ? "defines" : "removes"} the macro ${quote(name)}, which changes the meaning of this one`;
      const notes = leaked ? [{ message: "it is defined here", location: locate(leaked.name) }] : [];
      const cure = leaked
        ? "a program's files are compiled as one text: #undef it at the end of that file, or share it through a header that both include"
        : "a program's files are compiled as one text: put push_macro and pop_macro pragmas around that file's #undef";
      reporter.warning("leaked-macro", message, at(token, token, cure, notes));
    }
  }

  private note(token: Token): void {
    if (this.watched.has(token.text) && !this.mentions.has(token.text))
      this.mentions.set(token.text, { token, leaked: this.watched.get(token.text) });
  }
}
