// Lets several sources, each preprocessed alone, be compiled as one text and still mean what they would as units.
//
// A name at file scope stands for its definition, with all the definitions that this one depends on. Where units
// disagree about a name, each meaning gets a spelling of its own. What then repeats an earlier unit, as a shared
// header does, is dropped. Kernels and channels keep their names; channels.ts joins the channels.
import type { SourceMap } from "../source-map.js";
import { isChannelKeyword } from "./channels.js";
import { isKernel } from "./kernels.js";
import { isIdentifier, pairBrackets, skip, splitAtCommas, type Token, unitSpelling } from "./tokens.js";
import { type External, Unit } from "./unit.js";

interface Definition {
  readonly text: string;
  readonly mentions: readonly string[];
  readonly isStatic: boolean;
}

/** The file-scope names of one unit. */
interface Names {
  readonly defined: Map<string, Definition[]>;
  /** By a prototype or `extern`. */
  readonly declared: Set<string>;
  readonly mentioned: Set<string>;
}

const TAGS = ["struct", "union", "enum"];

const textFor = (tokens: readonly Token[]): string =>
  tokens.map(({ kept = "", text }) => `${kept.replace(/^#.*/gm, "").trim()}${text}`).join(" ");

/** Members and swizzles have names of their own, which no definition at file scope touches. */
function memberTokens(tokens: readonly Token[]): Set<Token> {
  const members = new Set<Token>();
  tokens.forEach(({ text, partner }, at) => {
    if (text === "." || text === "->") members.add(tokens[at + 1]);
    const isRecord = [1, 2].some((back) => /^(struct|union)$/.test(tokens[at - back]?.text));
    if (text !== "{" || !isRecord) return;
    for (let inner = at + 1; inner < partner; inner = skip(tokens, inner))
      if (";,[:".includes(tokens[inner + 1].text)) members.add(tokens[inner]);
  });
  return members;
}

function tagsAndEnumerators(tokens: readonly Token[], { from, to }: External): string[] {
  const found: string[] = [];
  for (let at = from; at < to - 2; at++) {
    if (!TAGS.includes(tokens[at].text)) continue;
    const open = isIdentifier(tokens[at + 1]) ? at + 2 : at + 1;
    if (tokens[open].text !== "{") continue;
    if (open > at + 1) found.push(tokens[at + 1].text);
    if (tokens[at].text !== "enum") continue;
    found.push(...splitAtCommas(tokens, open + 1, tokens[open].partner).map(([first]) => tokens[first].text));
  }
  return found.filter((text) => text !== "}");
}

/** The index of the name that `[from, to)` declares. */
export function declaredName(tokens: readonly Token[], from: number, to: number): number | undefined {
  let end = from;
  while (end < to && !"=[(".includes(tokens[end].text)) end = skip(tokens, end);
  if (tokens[end].text === "(" && tokens[end + 1].text === "*") end = tokens[end].partner;
  return isIdentifier(tokens[end - 1]) && !TAGS.includes(tokens[end - 2]?.text) ? end - 1 : undefined;
}

function declaresChannel(tokens: readonly Token[], { from, to }: External): boolean {
  for (let at = from; at < to; at = skip(tokens, at)) if (isChannelKeyword(tokens, at)) return true;
  return false;
}

function readNames(unit: Unit, members: ReadonlySet<Token>): Names {
  const { tokens } = unit;
  const mentionsOf = (part: readonly Token[]): string[] =>
    part.filter((token) => isIdentifier(token) && !members.has(token)).map(({ text }) => text);
  const names: Names = { defined: new Map(), declared: new Set(), mentioned: new Set(mentionsOf(tokens)) };
  const define = ({ from, to }: External, name: string): void => {
    const part = tokens.slice(from, to);
    // Overloads of one name live side by side, and may add to a built-in's.
    if (unit.attributes(from, to).some((attribute) => attribute.name === "overloadable")) return;
    const isStatic = part.slice(0, 3).some(({ text }) => text === "static" || text === "typedef");
    const definition = { text: textFor(part), mentions: mentionsOf(part), isStatic };
    names.defined.set(name, [...(names.defined.get(name) ?? []), definition]);
  };
  for (const definition of unit.functions)
    if (!isKernel(unit, definition)) define(definition, tokens[definition.name].text);
  for (const declaration of unit.declarations) {
    const { from, to } = declaration;
    for (const name of tagsAndEnumerators(tokens, declaration)) define(declaration, name);
    if (declaresChannel(tokens, declaration)) continue;
    const says = (word: string): boolean => tokens.slice(from, to).some(({ text }) => text === word);
    for (const range of splitAtCommas(tokens, from, to - 1)) {
      const name = declaredName(tokens, ...range);
      if (name === undefined) continue;
      const isElsewhere = tokens[name + 1].text === "(" || (says("extern") && !says("="));
      if (isElsewhere && !says("typedef")) names.declared.add(tokens[name].text);
      else define(declaration, tokens[name].text);
    }
  }
  return names;
}

/** A text that is equal for equal meanings, or "" for a name that is no definition's in this unit. */
function meaningOf(name: string, own: Names, all: readonly Names[]): string {
  const offers = ({ defined }: Names): boolean => defined.get(name)?.[0].isStatic === false;
  const home = own.defined.has(name) ? own : own.declared.has(name) ? all.find(offers) : undefined;
  const reached = new Set(home?.defined.get(name));
  for (const { mentions } of reached)
    for (const mention of mentions) home!.defined.get(mention)?.forEach((other) => reached.add(other));
  return [...reached].map(({ text }) => text).join("\n");
}

/** For each unit, the names that it must spell anew. */
function spellings(all: readonly Names[]): Map<string, string>[] {
  const renamed = all.map(() => new Map<string, string>());
  for (const name of new Set(all.flatMap(({ defined }) => [...defined.keys()]))) {
    if (all.filter(({ mentioned }) => mentioned.has(name)).length < 2) continue;
    const meanings = all.map((own) => (own.mentioned.has(name) ? meaningOf(name, own, all) : undefined));
    if (new Set(meanings.filter((meaning) => meaning !== undefined)).size < 2) continue;
    meanings.forEach((meaning, index) => {
      if (meaning) renamed[index].set(name, unitSpelling(name, meanings.indexOf(meaning)));
    });
  }
  return renamed;
}

function respell(token: Token, renamed: ReadonlyMap<string, string>): void {
  const within = (text: string): string => text.replace(/"[^"]*"|\w+/g, (word) => renamed.get(word) ?? word);
  token.text = token.output = renamed.get(token.text) ?? token.text;
  token.kept &&= within(token.kept);
  token.attributes &&= token.attributes.map(({ name, args }) => ({ name, args: args.map(within) }));
}

/** Clang would blame the next source. */
function requireClosed(unit: Unit): void {
  const open = unit.tokens.findLast(({ text, partner }) => "([{".includes(text) && partner < 0);
  if (open) unit.refuse(open, "compile-error", `this '${open.text}' is never closed`, "add its partner");
}

export function linkUnits(units: readonly Token[][], sources: SourceMap): Token[] {
  if (units.length === 1) return units[0];
  const parsed = units.map((tokens) => new Unit(tokens, sources));
  parsed.forEach(requireClosed);
  const members = new Set(units.flatMap((tokens) => [...memberTokens(tokens)]));
  const renamed = spellings(parsed.map((unit) => readNames(unit, members)));
  const [earlier, repeated] = [new Set<string>(), new Set<Token>()];
  parsed.forEach(({ tokens, declarations, functions }, index) => {
    for (const token of tokens) if (!members.has(token)) respell(token, renamed[index]);
    const parts = [...declarations.filter((each) => !declaresChannel(tokens, each)), ...functions].map(
      ({ from, to }) => tokens.slice(from, to),
    );
    for (const part of parts) if (earlier.has(textFor(part))) part.forEach((token) => repeated.add(token));
    for (const part of parts) earlier.add(textFor(part));
  });

  const linked: Token[] = [];
  for (const tokens of units) {
    let pragmas = "\n#pragma pack()\n";
    for (const token of tokens) {
      if (repeated.has(token)) pragmas += token.kept?.match(/\n#.*\n/g)?.join("") ?? "";
      else {
        if (pragmas) token.kept = pragmas + (token.kept ?? "");
        pragmas = "";
        linked.push(token);
      }
    }
  }
  pairBrackets(linked);
  return linked;
}
