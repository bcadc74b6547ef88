// Finds the commands of a shell script, in the order of its text, and follows its variables. It takes every branch
// and goes round every loop once, so a variable that a block sets is doubtful after that block.
import { fail } from "../../diagnostics/diagnostic.js";
import { UNKNOWN, type Variables, type Word, WordReader } from "./shell-words.js";

export interface ShellListener {
  command(words: readonly Word[]): void;
  assignment(name: string, value: Word): void;
  /** A here-document, and the command that reads it. */
  document(body: Word, words: readonly Word[]): void;
}

interface Document {
  readonly delimiter: string;
  readonly stripsTabs: boolean;
  readonly expands: boolean;
  readonly words: readonly Word[];
}

const DEEPEST = 100;
const MOST_ELEMENTS = 1 << 16;

const BLANKS = /[ \t\r]+|\\\r?\n|#.*/y;
const KEYWORD =
  /(?:if|then|elif|else|fi|while|until|do|done|esac|[{}!]|function[ \t]+[\w-]+)(?![^\s;&|()<>])/y;
const ASSIGNMENT = /([A-Za-z_]\w*)(\[[^\]\s]{0,64}\])?(\+?)=/y;
const DECLARES = /^(?:export|declare|typeset|local|readonly)$/;
const SETS_BY_NAME = /^(?:for|select|read|readarray|mapfile|getopts|unset|let)$/;

export class ShellReader extends WordReader {
  /** For each open block, the variables that it has set. */
  private readonly blocks: Set<string>[] = [];
  private documents: Document[] = [];

  /** `depth` counts the scripts and substitutions around this text. */
  constructor(
    text: string,
    variables: Variables,
    private readonly listener: ShellListener,
    private depth = 0,
    within?: Word,
  ) {
    super(text, variables, within);
  }

  private readerOf(word: Word): ShellReader {
    return new ShellReader(word.text, this.variables, this.listener, this.depth + 1, word);
  }

  protected readSubstitution(backquoted?: Word): void {
    if (backquoted) return this.readerOf(backquoted).read();
    this.depth++;
    this.read(true);
    this.depth--;
  }

  private set(name: string, elements: readonly string[]): void {
    this.variables.set(name, elements.length > MOST_ELEMENTS ? [UNKNOWN] : elements);
    this.blocks.at(-1)?.add(name);
  }

  /** What it may hold is kept, so that a flag in it is not lost without a word. */
  private doubt(name: string): void {
    const elements = this.variables.get(name) ?? [];
    const marked = elements.map(
      (element) => element.replace(/[^\s\uFFFF](?!\S)/g, `$&${UNKNOWN}`) || UNKNOWN,
    );
    this.set(name, marked.length > 0 ? marked : [UNKNOWN]);
  }

  private closeBlock(): void {
    this.blocks.pop()?.forEach((name) => this.doubt(name));
  }

  private followKeyword(keyword: string): void {
    if (/^(?:elif|else|fi|done|esac|\}|\)|;;)$/.test(keyword)) this.closeBlock();
    if (/^(?:if|elif|else|do|case|\{|\(|;;)$/.test(keyword)) this.blocks.push(new Set());
  }

  /** Reads the assignment that stands here, if any, and gives the function that makes it. */
  private readAssignment(): (() => void) | undefined {
    const start = this.at;
    const [, name, index, appends] = this.take(ASSIGNMENT) ?? [];
    if (!name) return undefined;
    const before = appends ? (this.variables.get(name) ?? []) : [];
    if (!this.take(/\(/y)) {
      const value = this.readWord(false).at(0)?.text ?? "";
      const word = this.wordFrom(start, (before.at(0) ?? "") + value);
      if (!index) this.listener.assignment(name, word);
      return () =>
        this.set(name, index ? [...(this.variables.get(name) ?? []), value + UNKNOWN] : [word.text]);
    }
    const elements = [...before];
    while (this.at < this.text.length && !this.take(/\)/y)) {
      if (this.take(BLANKS) || this.take(/[\n;&|(<>]/y)) continue;
      for (const { text } of this.readWord()) elements.push(text);
    }
    return () => this.set(name, elements);
  }

  private readRedirection(words: readonly Word[]): boolean {
    const [operator] = this.take(/\d{0,3}(?:<<<|<<-?|[<>]&|>>|>\||[<>])|&>>?/y) ?? [];
    if (!operator) return false;
    this.take(/[ \t]+/y);
    const start = this.at;
    const [target] = this.readWord(false);
    if (target && /^\d*<<-?$/.test(operator)) {
      const expands = !/['"\\]/.test(this.text.slice(start, this.at));
      this.documents.push({ delimiter: target.text, stripsTabs: operator.endsWith("-"), expands, words });
    }
    return true;
  }

  private readDocuments(): void {
    const documents = this.documents;
    this.documents = [];
    for (const { delimiter, stripsTabs, expands, words } of documents) {
      const start = this.at;
      let text = "";
      while (this.at < this.text.length) {
        const line = this.takeUntil("\n").replace(stripsTabs ? /^\t+|\r$/g : /\r$/, "");
        if (line === delimiter) break;
        text += `${line}\n`;
      }
      const body = this.wordFrom(start, text);
      this.listener.document(expands ? { ...body, text: this.readerOf(body).readQuoted() } : body, words);
    }
  }

  /** Up to the operator that ends it. Gives its name. */
  private readCommand(): string | undefined {
    const words: Word[] = [];
    const assignments: (() => void)[] = [];
    const declares = (): boolean => DECLARES.test(words.at(0)?.text ?? "export");
    while (this.at < this.text.length) {
      if (this.take(BLANKS) || this.readRedirection(words)) continue;
      if (/[\n;&|()]/.test(this.text[this.at])) break;
      const assignment = declares() && this.readAssignment();
      if (assignment) assignments.push(assignment);
      else for (const word of this.readWord()) words.push(word);
    }
    // Those before any other command are for it alone.
    if (declares()) assignments.forEach((assign) => assign());
    const name = words.at(0)?.text;
    if (name === undefined) return undefined;
    if (SETS_BY_NAME.test(name))
      this.doubtAllIn(
        words
          .slice(1, name === "for" ? 2 : undefined)
          .map(({ text }) => text)
          .join(" "),
      );
    if (name === "case") this.followKeyword(name);
    this.listener.command(words);
    return name;
  }

  private doubtAllIn(text: string): void {
    for (const [name] of text.matchAll(/\w+/g)) if (this.variables.has(name)) this.doubt(name);
  }

  /** To the end of the text, to an `exit` that is sure to be reached, or else to the `)` of a substitution. */
  read(isSubstitution = false): void {
    if (this.depth > DEEPEST) {
      fail("bad-fpgalink", `the script nests commands more than ${DEEPEST} deep`, {
        cure: "check that this is the right file, or give the --fpgalink flags themselves",
      });
    }
    const outerBlocks = this.blocks.length;
    if (isSubstitution) this.followKeyword("(");
    let [parentheses, isConditional] = [0, false];
    while (this.at < this.text.length) {
      if (this.take(BLANKS)) continue;
      if (this.take(/\(\(/y)) {
        this.doubtAllIn(this.takeUntil("))"));
        continue;
      }
      const [mark] = this.take(KEYWORD) ?? this.take(/&&|\|\||;;|[\n;|()]|&(?!>)/y) ?? [];
      if (mark === ")" && parentheses === 0) {
        // Outside a substitution, it ends a pattern of `case`.
        if (isSubstitution) break;
      } else if (mark) {
        parentheses += mark === "(" ? 1 : mark === ")" ? -1 : 0;
        isConditional ||= mark === "&&" || mark === "||";
        if (mark === "\n") this.readDocuments();
        this.followKeyword(mark);
      } else {
        if (isConditional) this.followKeyword("(");
        const name = this.readCommand();
        if (name === "exit" && this.blocks.length === 0 && this.text[this.at] !== ")") return;
        if (isConditional && name !== "case") this.followKeyword(")");
        isConditional = false;
      }
    }
    while (this.blocks.length > outerBlocks) this.closeBlock();
  }
}
