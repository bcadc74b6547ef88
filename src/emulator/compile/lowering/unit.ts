// What the passes of the lowering share: the tokens, their top-level structure, and the table of sites.
import { fail } from "../../../diagnostics/diagnostic.js";
import type { Site, SourceMap } from "../source-map.js";
import { type Attribute, isIdentifier, skip, type Token } from "./tokens.js";

/** A declaration or function at file scope, as the tokens [from, to). */
export interface External {
  readonly from: number;
  readonly to: number;
}

export interface FunctionDefinition extends External {
  /** Indices of its name, which the parameter list follows, and of its opening brace. */
  readonly name: number;
  readonly body: number;
  /** What it does itself, for explaining deadlocks: see `channelUse` and `portUse`. */
  readonly uses: Set<string>;
}

export class Unit {
  readonly sites: Site[] = [];
  readonly declarations: External[] = [];
  readonly functions: FunctionDefinition[] = [];
  readonly functionsByName = new Map<string, FunctionDefinition[]>();

  constructor(
    readonly tokens: Token[],
    readonly sources: SourceMap,
  ) {
    for (let from = 0; from < tokens.length;) from = this.readExternal(from);
    for (const definition of this.functions) {
      const { text } = tokens[definition.name];
      this.functionsByName.set(text, [...(this.functionsByName.get(text) ?? []), definition]);
    }
  }

  private readExternal(from: number): number {
    const { tokens } = this;
    let hasInitialiser = false;
    for (let at = from; at < tokens.length; at = skip(tokens, at)) {
      const { text, partner } = tokens[at];
      hasInitialiser ||= text === "=";
      if (text === ";") {
        this.declarations.push({ from, to: at + 1 });
        return at + 1;
      }
      if (text !== "{" || partner < 0 || hasInitialiser || tokens[at - 1]?.text !== ")") continue;
      const name = tokens[at - 1].partner - 1;
      if (isIdentifier(tokens[name]))
        this.functions.push({ from, to: partner + 1, name, body: at, uses: new Set() });
      return partner + 1;
    }
    return tokens.length;
  }

  /** Numbers a place that the core may have to name. `word` is what to underline in the user's line. */
  site({ file, line, text }: Token, word = text): number {
    return this.sites.push({ file, line, word }) - 1;
  }

  isUsers({ name }: FunctionDefinition): boolean {
    return !this.sources.isGenerated(this.tokens[name].file);
  }

  attributes(from: number, to: number): Attribute[] {
    return this.tokens.slice(from, to).flatMap((token) => token.attributes ?? []);
  }

  refuse({ file, line, text }: Token, code: string, message: string, cure: string): never {
    fail(code, message, { location: this.sources.locate({ file, line, word: text }), cure });
  }
}

export const CALLS_SMI = "calls SMI";

export const channelUse = (direction: "read" | "write", declaration: number): string =>
  `${direction} ${declaration}`;

/** A push, a collective and a collective's push half are end 0 of their port; a pop and a pop half are end 1. */
export const portUse = (port: number, end: number): string => `port ${port} ${end}`;
