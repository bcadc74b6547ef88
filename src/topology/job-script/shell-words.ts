// Cuts shell text into words as bash does: quotes go, and variables give way to their values. Nothing is run, so what
// only a run could tell is marked as unknown. Logs are read this way too, so no text is a syntax error.

/** Stands in a word for what only a run of the script could tell. */
export const UNKNOWN = "\uFFFF";

export interface Word {
  readonly text: string;
  /** The part of the file that it came from. */
  readonly start: number;
  readonly end: number;
}

/** The elements of each variable. One that is no array has one. */
export type Variables = Map<string, readonly string[]>;

/** Variables that double themselves must not fill the memory. */
const LONGEST_VALUE = 1 << 20;

const PLAIN = /[^ \t\r\n;&|()<>'"\\$`]+/y;
const QUOTED = /[^"\\$`]+/y;
const VARIABLE = /\$(?:([A-Za-z_]\w*)|\{([A-Za-z_]\w*)(?:\[([@*]|\d+)\])?(:[-=?][^{}$`]*)?\})/y;
const BRACE_LIST = /\{[^{}]*(?:,|\.\.)[^{}]*\}/;

/** The words that one word of the text becomes. */
class Fields {
  readonly texts: string[] = [];
  private isOpen = false;
  private expanded = 0;

  add(text: string): void {
    if (this.isOpen) this.texts[this.texts.length - 1] += text;
    else this.texts.push(text);
    this.isOpen = true;
  }

  /** Each piece but the first begins a word. Outside quotes, an empty one is none. */
  addPieces(pieces: readonly string[], isQuoted: boolean): void {
    this.expanded += pieces.reduce((sum, piece) => sum + piece.length + 1, 0);
    if (this.expanded > LONGEST_VALUE) return this.add(UNKNOWN);
    pieces.forEach((piece, index) => {
      if (index > 0) this.isOpen = false;
      if (piece !== "" || isQuoted) this.add(piece);
    });
  }
}

export abstract class WordReader {
  protected at = 0;

  /** `within` is the word that holds the text, if that is not the file's own. */
  constructor(
    protected readonly text: string,
    protected readonly variables: Variables,
    private readonly within?: Word,
  ) {}

  /** Reads the commands of a `$(...)` whose opening has been read, or those between backquotes. */
  protected abstract readSubstitution(backquoted?: Word): void;

  protected take(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.at;
    const match = pattern.exec(this.text);
    if (match) this.at = pattern.lastIndex;
    return match;
  }

  /** Goes past the next `mark`, or to the end, and gives what stood before it. */
  protected takeUntil(mark: string): string {
    const found = this.text.indexOf(mark, this.at);
    const taken = this.text.slice(this.at, found < 0 ? undefined : found);
    this.at = found < 0 ? this.text.length : found + mark.length;
    return taken;
  }

  protected wordFrom(start: number, text: string): Word {
    return { start, end: this.at, ...this.within, text };
  }

  private readVariable(fields: Fields, isQuoted: boolean, maySplit: boolean): boolean {
    const [, bare, braced, index = "0", fallback] = this.take(VARIABLE) ?? [];
    if (!bare && !braced) return false;
    const stored = this.variables.get(bare ?? braced);
    const elements = !stored || (fallback && !stored[0]) ? [(fallback?.slice(2) ?? "") + UNKNOWN] : stored;
    const isOne = /\d/.test(index) && stored;
    // An element that cannot be known may be several, and so move the others.
    const hasMoved = elements.slice(0, Number(index)).some((element) => element.includes(UNKNOWN));
    const chosen = isOne ? [hasMoved ? UNKNOWN : (elements[Number(index)] ?? "")] : elements;
    const joined = chosen.join(" ");
    const pieces = !maySplit
      ? [joined]
      : !isQuoted
        ? joined.split(/[ \t\n]+/)
        : index === "@"
          ? chosen
          : [joined];
    fields.addPieces(pieces, isQuoted);
    return true;
  }

  /** At a `$` or a backquote. */
  private readExpansion(fields: Fields, isQuoted: boolean, maySplit: boolean): void {
    if (this.readVariable(fields, isQuoted, maySplit)) return;
    const start = this.at;
    if (this.take(/`/y)) this.readSubstitution(this.wordFrom(start, this.takeUntil("`")));
    else if (this.take(/\$\(\(/y)) this.takeUntil("))");
    else if (this.take(/\$\(/y)) this.readSubstitution();
    // A default may be a flag, which must not go unnoticed.
    else if (this.take(/\$\{/y)) fields.add(`{${this.takeUntil("}").replace(/\s/g, "")}}`);
    else if (!isQuoted && this.take(/\$'/y)) return fields.add(this.readEscapedQuote());
    else if (!this.take(/\$[\d@*#?$!-]/y)) return fields.add(this.text[this.at++]);
    fields.add(UNKNOWN);
  }

  private readEscapedQuote(): string {
    let text = "";
    for (let piece; (piece = this.take(/[^'\\]+|\\(.)/sy));)
      text += { n: "\n", t: "\t" }[piece[1]] ?? piece[1] ?? piece[0];
    this.take(/'/y);
    return text;
  }

  /** Up to a closing double quote or, in a here-document, to the end. */
  protected readQuoted(fields = new Fields(), maySplit = false, isDocument = true): string {
    fields.add("");
    while (this.at < this.text.length && (isDocument || !this.take(/"/y))) {
      if (this.take(/\\\r?\n/y)) continue;
      const piece = this.take(QUOTED) ?? this.take(/\\(["\\$`])|["\\]/y);
      if (piece) fields.add(piece[1] ?? piece[0]);
      else this.readExpansion(fields, true, maySplit);
    }
    return fields.texts[0];
  }

  /** The value of an assignment is one word, and any other may be none or several. */
  protected readWord(maySplit = true): Word[] {
    const start = this.at;
    const fields = new Fields();
    for (;;) {
      if (this.take(/\\\r?\n/y)) continue;
      const [plain] = this.take(PLAIN) ?? [];
      const [, escaped] = plain ? [] : (this.take(/\\(.?)/sy) ?? []);
      if (plain) fields.add(maySplit && BRACE_LIST.test(plain.slice(0, 256)) ? plain + UNKNOWN : plain);
      else if (escaped !== undefined) fields.add(escaped);
      else if (this.take(/'/y)) fields.add(this.takeUntil("'"));
      else if (this.take(/"/y)) this.readQuoted(fields, maySplit, false);
      else if (/[$`]/.test(this.text.charAt(this.at))) this.readExpansion(fields, false, maySplit);
      else return fields.texts.map((text) => this.wordFrom(start, text));
    }
  }
}
