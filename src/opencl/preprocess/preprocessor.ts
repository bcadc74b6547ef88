// The C99 preprocessor. It reads lines, obeys directives, and hands other tokens to the expander.
// Several files are read one after another as one text, as Intel's compiler concatenates them.
import { basename } from "node:path";
import { SmiError } from "../../diagnostics/diagnostic.js";
import type { SourceFile } from "../../diagnostics/source-file.js";
import { closestWord } from "../../diagnostics/suggest.js";
import { evaluateCondition } from "./if-expression.js";
import { CONDITIONAL_DIRECTIVES, Conditionals, type Verdict } from "./if-groups.js";
import { type DoubtfulName, Doubts } from "./missing-headers.js";
import { Expander, type TokenSource } from "./macro-expansion.js";
import { LeakedMacros } from "./leaked-macros.js";
import { Lexer } from "./lexer.js";
import { exceed, LIMITS } from "../limits.js";
import type { Macro } from "./macro-definition.js";
import { MacroTable } from "./macro-table.js";
import { PREDEFINED } from "./predefined.js";
import { Reporter } from "../reporter.js";
import { type HeaderName, readHeaderName, SourceFiles } from "./source-files.js";
import { at, type Inclusion, joinTokens, locate, madeToken, plainText, quote, type Token } from "../token.js";

/** Headers that are known and never read. */
export interface BuiltInHeaders {
  /** `isBeside` says that the name is in quotes, and that such a file is beside the one that includes it. */
  matches(name: string, isBeside: boolean): boolean;
  /** What including one defines, where the user has not, in the form of -D. */
  readonly macros: readonly string[];
}

export interface PreprocessOptions {
  readonly includeDirectories?: readonly string[];
  readonly defines?: readonly string[];
  readonly builtInHeaders?: BuiltInHeaders;
}

export interface Preprocessed {
  readonly tokens: readonly Token[];
  /** The listed files, less any that an earlier one has included. */
  readonly roots: readonly Inclusion[];
  readonly inputs: readonly string[];
  /** As they stand after the last line. */
  readonly macros: ReadonlyMap<string, Macro>;
  readonly pinned: ReadonlySet<number>;
  /** The first word of each pragma. */
  readonly pragmas: ReadonlySet<string>;
  /** The names of headers that were not found. */
  readonly missingHeaders: readonly Token[];
  readonly doubtfulNames: readonly DoubtfulName[];
  /** How many tokens precede the first built-in header, if one is included. */
  readonly builtInAt: number | undefined;
}

interface OpenFile {
  readonly lexer: Lexer;
  readonly conditionals: Conditionals;
  atLineStart: boolean;
  /** What `#line` has made of `__FILE__` and `__LINE__`. */
  quotedName: string;
  lineShift: number;
}

const DIRECTIVES = [
  ...CONDITIONAL_DIRECTIVES,
  "define",
  "undef",
  "include",
  "pragma",
  "error",
  "warning",
  "line",
];

const IS_BUILT_IN = Symbol("built in");

class Preprocessor implements TokenSource {
  private readonly table: MacroTable;
  private readonly macros: Map<string, Macro>;
  private readonly files: SourceFiles;
  private readonly expander: Expander;
  private readonly open: OpenFile[] = [];
  private readonly readOnce = new Set<SourceFile>();
  private readonly tokens: Token[] = [];
  private readonly pragmas = new Set<string>();
  private readonly doubts: Doubts;
  private builtInAt: number | undefined;
  private includeLines = 0;
  private tokensRead = 0;
  private counter = 0;

  constructor(
    private readonly options: PreprocessOptions,
    private readonly reporter: Reporter,
    private readonly leaks?: LeakedMacros,
  ) {
    this.table = new MacroTable(reporter);
    this.macros = this.table.macros;
    this.doubts = new Doubts(this.macros);
    this.files = new SourceFiles(options.includeDirectories ?? []);
    this.expander = new Expander(this.macros, this, reporter);
  }

  run(paths: readonly string[]): Preprocessed {
    this.table.predefine(PREDEFINED);
    this.table.defineFlags(this.options.defines ?? []);
    const initial = new Map(this.macros);
    const roots: Inclusion[] = [];
    for (const path of paths) {
      const file = this.files.read(path);
      if (this.files.firstInclusion(file)) continue;
      if (roots.length > 0) this.warnOfLeaks(file.path, initial);
      roots.push(this.enter(this.files.include(file)));
      for (let token = this.expander.next(); token; token = this.expander.next()) this.emit(token);
    }
    const { tokens, macros, pragmas, builtInAt } = this;
    const { missingHeaders, names } = this.doubts;
    const { pinned } = this.expander;
    return {
      tokens,
      roots,
      inputs: this.files.paths,
      macros,
      pinned,
      pragmas,
      missingHeaders,
      doubtfulNames: [...names.values()],
      builtInAt,
    };
  }

  read(withinFile: boolean): Token | undefined {
    const { open } = this;
    while (open.length > 0) {
      const file = open[open.length - 1];
      const { lexer, atLineStart } = file;
      const token = lexer.next();
      file.atLineStart = false;
      if (token && atLineStart && plainText(token) === "#") {
        this.directive(file, token);
        continue;
      }
      if (token && this.doubts.header) {
        const { taking, doubt } = file.conditionals;
        this.doubts.noteText(token, taking, doubt);
        if (doubt && !taking) continue;
      }
      if (token && file.conditionals.taking) {
        lexer.inclusion.idle = false;
        return token;
      }
      if (lexer.nextLine()) file.atLineStart = true;
      else if (withinFile) break;
      else this.leave(file);
    }
    return undefined;
  }

  seesOpenParenthesis(): boolean {
    return this.open.at(-1)?.lexer.seesOpenParenthesis() ?? false;
  }

  dynamicMacro({ text }: Token, site: Token): Token | undefined {
    const file = this.open.at(-1)!;
    const number = (value: number): Token => madeToken("number", String(value), false);
    if (text === "__FILE__") return madeToken("string", file.quotedName, false);
    if (text === "__LINE__") return number(site.inclusion.file.lineOf(site.offset) + file.lineShift);
    if (text === "__INCLUDE_LEVEL__") return number(this.open.length - 1);
    return text === "__COUNTER__" ? number(this.counter++) : undefined;
  }

  /** A file that cannot be read by itself has no other meaning than the one that it gets here. */
  private warnOfLeaks(path: string, initial: ReadonlyMap<string, Macro>): void {
    const earlierFiles = this.files.paths.filter((other) => other !== path);
    const leaks = new LeakedMacros(initial, this.macros, earlierFiles);
    if (leaks.isEmpty) return;
    const unheard = new Reporter();
    try {
      const { macros } = new Preprocessor(this.options, unheard, leaks).run([path]);
      if (unheard.errorCount === 0) leaks.report(macros, this.reporter);
    } catch (failure) {
      if (!(failure instanceof SmiError)) throw failure;
    }
  }

  private emit(token: Token): void {
    const { tokens } = this;
    this.leaks?.noteText(token, tokens.at(-1));
    if (tokens.push(token) + this.tokensRead > LIMITS.tokens.most) exceed(LIMITS.tokens, locate(token));
    // _Pragma stays in the stream as its four tokens, so that it can be written out again.
    if (
      token.text === ")" &&
      tokens[tokens.length - 2]?.kind === "string" &&
      tokens.at(-4)?.text === "_Pragma"
    ) {
      this.obeyPragma(tokens[tokens.length - 2].text.slice(1, -1).replaceAll('\\"', '"'));
    }
  }

  private enter(inclusion: Inclusion): Inclusion {
    const quotedName = JSON.stringify(basename(inclusion.file.path));
    this.open.push({
      lexer: new Lexer(inclusion),
      conditionals: new Conditionals(this.reporter, this.open.at(-1)?.conditionals.doubt),
      atLineStart: true,
      quotedName,
      lineShift: 0,
    });
    return inclusion;
  }

  private leave({ conditionals }: OpenFile): void {
    conditionals.endOfFile();
    this.open.pop();
  }

  private refuse(token: Token, message: string, cure: string): undefined {
    this.reporter.error("bad-directive", message, at(token, token, cure));
  }

  private restOfLine(lexer: Lexer): Token[] {
    const line: Token[] = [];
    for (let token = lexer.next(); token; token = lexer.next()) {
      if (this.tokens.length + ++this.tokensRead > LIMITS.tokens.most) exceed(LIMITS.tokens, locate(token));
      line.push(token);
    }
    return line;
  }

  private directive(file: OpenFile, hash: Token): void {
    const { lexer } = file;
    const name = lexer.next();
    if (!name) return;
    if (++this.tokensRead > LIMITS.tokens.most) exceed(LIMITS.tokens, locate(name));
    if (CONDITIONAL_DIRECTIVES.includes(name.text)) {
      file.conditionals.obey(name, () => this.test(lexer, name));
      // Words after #else and #endif are an old way to comment on them.
      return void this.restOfLine(lexer);
    }
    if (!file.conditionals.taking) return this.skip(file, name);
    lexer.inclusion.idle = false;
    if (name.text === "include") return this.include(lexer, name);
    const line = this.restOfLine(lexer);
    switch (name.text) {
      case "define":
        return this.define(file, line, name);
      case "undef":
        if (!this.macroName(line, name)) return;
        this.macros.delete(line[0].text);
        this.leaks?.noteOwn(line[0]);
        return this.doubts.noteMacro(line[0], file.conditionals.doubt);
      case "pragma":
        return this.pragma(line, hash);
      case "line":
        return this.setLine(file, this.expander.expandLine(line), name);
      case "error":
      case "warning": {
        const cure = "see the conditions around it; -D defines a macro";
        const message = `#${name.text} ${joinTokens(line).slice(0, 500)}`.trim();
        return this.reporter[name.text](`${name.text}-directive`, message, at(hash, name, cure));
      }
      case "ident":
        return;
    }
    if (name.kind === "number") return this.setLine(file, [name, ...line], name);
    const meant = closestWord(name.text, DIRECTIVES);
    this.refuse(
      name,
      `unknown directive ${quote(`#${name.text}`)}`,
      meant ? `did you mean #${meant}?` : "remove it",
    );
  }

  private skip({ lexer, conditionals: { doubt } }: OpenFile, directive: Token): void {
    if (!doubt && !this.leaks) return;
    const [name] = this.restOfLine(lexer);
    if (name && directive.text === "undef") this.leaks?.noteSkippedRemoval(name);
    if (doubt && name && ["define", "undef"].includes(directive.text)) this.doubts.noteMacro(name, doubt);
  }

  private test(lexer: Lexer, directive: Token): Verdict {
    const line = this.restOfLine(lexer);
    return { holds: this.holds(line, directive), doubt: this.doubts.ofCondition(directive, line) };
  }

  private holds(line: readonly Token[], directive: Token): boolean {
    this.leaks?.noteCondition(line);
    if (directive.text.endsWith("def")) {
      return (
        this.macroName(line, directive) && this.macros.has(line[0].text) === (directive.text === "ifdef")
      );
    }
    const expanded = this.expander.expandLine(line, (token, read) =>
      this.answerQuery(token, read, directive),
    );
    this.leaks?.noteCondition(expanded);
    return evaluateCondition(expanded, directive, this.reporter);
  }

  /** Replaces `defined NAME` or `__has_include(FILE)` with its answer. */
  private answerQuery(query: Token, read: () => Token | undefined, directive: Token): Token {
    if (query.text !== "defined" && query.text !== "__has_include") return query;
    let token = read();
    const operand: Token[] = [];
    if (token?.text !== "(") operand.push(...(token ? [token] : []));
    else for (token = read(); token && token.text !== ")"; token = read()) operand.push(token);
    const header = query.text === "defined" ? undefined : readHeaderName(this.expander.expandLine(operand));
    const isName = query.text === "defined" && operand.length === 1 && operand[0].kind === "name";
    if (!token || !(header || isName)) {
      const cure = `write ${query.text}(${query.text === "defined" ? "NAME" : '"FILE"'})`;
      this.reporter.error(
        "bad-condition",
        `'${query.text}' lacks its operand`,
        at(directive, directive, cure),
      );
    }
    const answer = header ? this.find(header, directive.inclusion.file) : this.macros.has(operand[0]?.text);
    const text = answer ? "1" : "0";
    if (header && token && query.inclusion === directive.inclusion && query.offset > directive.offset) {
      directive.inclusion.answers.push({ offset: query.offset, end: token.end, text });
    }
    return madeToken("number", text, true);
  }

  private macroName([name]: readonly Token[], directive: Token): boolean {
    if (name?.kind === "name" && (name.text !== "defined" || directive.text !== "define")) return true;
    this.refuse(
      name ?? directive,
      `#${directive.text} needs the name of a macro`,
      "write an identifier after it",
    );
    return false;
  }

  private define({ conditionals }: OpenFile, line: readonly Token[], directive: Token): void {
    if (!this.macroName(line, directive)) return;
    this.table.define(line);
    const [name] = line;
    this.leaks?.noteOwn(name);
    if (line.length === 1 || (line.length === 2 && /_(?:H|HPP|CL|INCLUDED)_*$/i.test(name.text)))
      conditionals.noteGuard(name.text);
    this.doubts.noteMacro(name, conditionals.doubt);
  }

  private pragma(line: readonly Token[], hash: Token): void {
    if (this.obeyPragma(joinTokens(line))) return;
    // Loop pragmas take macros. Expanding them now keeps their meaning in a copy of the function.
    const operands = line.slice(1);
    const expands = !["OPENCL", "STDC", "GCC", "clang"].includes(line[0]?.text);
    const words = (expands ? this.expander.expandLine(operands) : operands).map(({ text }) => text);
    this.emit({ ...hash, kind: "pragma", text: ["#pragma", line[0]?.text ?? "", ...words].join(" ") });
  }

  /** Returns whether the pragma is one for the preprocessor. */
  private obeyPragma(text: string): boolean {
    this.pragmas.add(/\w+|$/.exec(text)![0]);
    if (text.trim() !== "once") return this.table.obeyPragma(text);
    this.readOnce.add(this.open.at(-1)!.lexer.inclusion.file);
    return true;
  }

  private setLine(file: OpenFile, [number, name]: readonly Token[], directive: Token): void {
    if (!/^\d{1,10}$/.test(number?.text ?? "") || (name && name.kind !== "string")) {
      return this.refuse(directive, "#line needs a line number", 'write #line NUMBER or #line NUMBER "FILE"');
    }
    file.lineShift = Number(number.text) - directive.inclusion.file.lineOf(file.lexer.offset) - 1;
    if (name) file.quotedName = name.text;
  }

  private find(header: HeaderName, includer: SourceFile): string | typeof IS_BUILT_IN | undefined {
    const isBeside = !header.angled && this.files.isBeside(header.name, includer);
    return this.options.builtInHeaders?.matches(header.name, isBeside)
      ? IS_BUILT_IN
      : this.files.find(header, includer);
  }

  private include(lexer: Lexer, directive: Token): void {
    const literal = lexer.headerName();
    const rest = this.restOfLine(lexer);
    const header = readHeaderName(literal ? [literal] : this.expander.expandLine(rest));
    if (!header) return this.refuse(directive, "#include needs the name of a file", 'write "FILE" or <FILE>');
    const [first, last] = literal ? [literal, literal] : [rest[0], rest.at(-1)!];
    const location = locate(first, last);
    if (++this.includeLines > LIMITS.inclusions.most) exceed(LIMITS.inclusions, location);
    const record = (target: Inclusion | "built-in"): void => {
      lexer.inclusion.includes.push({ offset: first.offset, end: last.end, target });
    };

    const path = this.find(header, lexer.inclusion.file);
    if (path === IS_BUILT_IN) {
      this.builtInAt ??= this.tokens.length;
      this.table.predefine(this.options.builtInHeaders!.macros);
      return record("built-in");
    }

    if (!path) {
      this.doubts.noteMissing({ ...first, end: last.end, text: header.name });
      const cure = "name its folder with -I; a header that comes with the vendor's compiler may stay missing";
      return this.reporter.warning("missing-header", `cannot find ${quote(header.name)}`, { location, cure });
    }
    const file = this.files.read(path, location);
    if (this.readOnce.has(file)) return record(this.files.firstInclusion(file)!);
    if (this.open.length > LIMITS.includeDepth.most) exceed(LIMITS.includeDepth, location);
    record(this.enter(this.files.include(file, location)));
  }
}

export function preprocess(
  paths: readonly string[],
  options: PreprocessOptions,
  reporter: Reporter,
): Preprocessed {
  return new Preprocessor(options, reporter).run(paths);
}
