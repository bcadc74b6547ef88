// Reads OpenCL files, and answers what the front end leaves among their tokens: pragmas, attributes and comments.
import { throwIfErrors } from "../../diagnostics/diagnostic.js";
import { packagePath } from "../../files/package-path.js";
import type { SyntaxNode } from "../../opencl/parse/syntax.js";
import { preprocess } from "../../opencl/preprocess/preprocessor.js";
import { Reporter } from "../../opencl/reporter.js";
import { locate, quote, siteOf, type Token } from "../../opencl/token.js";
import {
  type FunctionDefinition,
  parseTranslationUnit,
  type TranslationUnit,
} from "../../opencl/translation-unit.js";
import type { Channel } from "./kernel.js";
import { fieldsOf, isData } from "./layout.js";
import { refuse } from "./refuse.js";

export interface Source {
  readonly unit: TranslationUnit;
  /** By name, in the order of their declarations. */
  readonly channels: ReadonlyMap<string, Channel>;
  /** For the first token of a loop, its `#pragma unroll`. */
  readonly unrolled: ReadonlyMap<Token, Token>;
}

const CHANGES_LAYOUT = /^_*(aligned|vector_size|ext_vector_type|mode|Alignas)_*$/;

function refuseOtherLayouts({ source }: TranslationUnit): void {
  const found = source.tokens.find(
    ({ kind, text }, i) =>
      (kind === "pragma" && /^#pragma pack\b/.test(text)) ||
      (CHANGES_LAYOUT.test(text) &&
        ["(", ","].includes(source.tokens[i - 1]?.text) &&
        source.tokens[i + 1].text === "("),
  );
  if (found)
    refuse(locate(found), `the layout that ${quote(found.text)} asks for`, "use no attribute but 'packed'");
}

function findUnrolled(tokens: readonly Token[]): Map<Token, Token> {
  const unrolled = new Map<Token, Token>();
  let pragma: Token | undefined;
  for (const token of tokens) {
    if (token.kind === "pragma") pragma = /^#pragma unroll\b/.test(token.text) ? token : pragma;
    else if (pragma) {
      unrolled.set(token, pragma);
      pragma = undefined;
    }
  }
  return unrolled;
}

function depthOf(name: Token, tokens: readonly Token[]): number {
  if (tokens.length === 0) return 0;
  if (tokens.length === 1 && /^(0|[1-9]\d*)$/.test(tokens[0].text)) return Number(tokens[0].text);
  return refuse(locate(tokens[0]), `the depth of ${quote(name.text)}`, "write it as one decimal number");
}

function findChannels(unit: TranslationUnit): Map<string, Channel> {
  const channels = new Map<string, Channel>();
  for (const { name, type, depth, io } of unit.channels.flatMap((declaration) => declaration.channels)) {
    if (type.kind === "array" || !isData(type)) {
      refuse(
        locate(name),
        `the channel ${quote(name.text)}`,
        "declare each channel alone, for numbers or structs of them",
      );
    }
    const last = fieldsOf(type).at(-1)!;
    const bits = last.lowestBit + last.bits;
    channels.set(name.text, {
      name: name.text,
      type,
      bits,
      depth: depthOf(name, depth),
      io: io.slice(1, -1) || undefined,
    });
  }
  return channels;
}

/** The files are read as one text. */
export function readSource(paths: readonly string[]): Source {
  const reporter = new Reporter();
  const preprocessed = preprocess(
    paths,
    { includeDirectories: [packagePath("runtime", "include")] },
    reporter,
  );
  const [missing] = preprocessed.missingHeaders;
  if (missing) refuse(locate(missing), "a file whose header is missing", "put the header beside the file");
  const library = { entities: new Map(), readsOnly: () => false, ignores: () => false };
  const unit = parseTranslationUnit(preprocessed, library, reporter);
  throwIfErrors(reporter.diagnostics);
  refuseOtherLayouts(unit);
  return { unit, channels: findChannels(unit), unrolled: findUnrolled(preprocessed.tokens) };
}

export function hasAttribute({ item, start, end }: SyntaxNode, name: string): boolean {
  return item.attributes.some(
    ({ before, tokens }) => before >= start && before < end && tokens.some(({ text }) => text === name),
  );
}

export function commentAbove({ unit }: Source, { item }: FunctionDefinition): string[] {
  const { inclusion, offset } = siteOf(unit.source.tokens[item.from]);
  const lines: string[] = [];
  for (let line = inclusion.file.lineOf(offset) - 1; inclusion.file.lineText(line).startsWith("//"); line--) {
    lines.unshift(inclusion.file.lineText(line).slice(2).trim());
  }
  return lines;
}
