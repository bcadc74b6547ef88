// Channels of one name in several files are one channel. A compiler gets the files as one text, so the first
// declaration stays, with the greatest depth that any asks for, and the others go.
import { layoutOf, type Type, typeName } from "../language/types.js";
import { matchBrackets } from "../parse/brackets.js";
import type { Item } from "../parse/outline.js";
import { evaluateCondition } from "../preprocess/if-expression.js";
import { Reporter } from "../reporter.js";
import type { Scope } from "../semantics/scope.js";
import { at, joinTokens, locate, madeToken, quote, siteOf, type Token } from "../token.js";
import type { TokenEdits } from "./token-edits.js";

interface Channel {
  readonly name: Token;
  readonly type: Type;
  /** From its name to the comma or semicolon, which is `end`. */
  readonly declarator: readonly Token[];
  readonly end: Token;
  readonly depth: readonly Token[];
  readonly io: string;
}

export interface ChannelDeclaration {
  readonly tokens: readonly Token[];
  readonly channels: readonly Channel[];
}

export function argumentOf(attribute: string, tokens: readonly Token[]): readonly Token[] | undefined {
  const open = tokens.findIndex(({ text }, i) => text === "(" && tokens[i - 1]?.text === attribute);
  return open < 0 ? undefined : tokens.slice(open + 1, matchBrackets(tokens)[open]);
}

/** To be asked just after the item is bound, while the scope has its own types. */
export function declaredChannels(item: Item, stream: readonly Token[], scope: Scope): ChannelDeclaration[] {
  const tokens = stream.slice(item.from, item.to);
  const isKeyword = (token: Token): boolean =>
    /^(__)?channel$/.test(token.text) && !item.code.includes(token);
  const variableAt = (name: Token): Type | undefined => {
    const entity = scope.own(name.text);
    return entity?.kind === "variable" && entity.name === name ? entity.type : undefined;
  };
  const first = tokens.some(isKeyword) ? tokens.findIndex(variableAt) : -1;
  if (first < 0 || tokens.some(({ text }) => text === "extern")) return [];
  const closing = matchBrackets(tokens);
  const channels: Channel[] = [];
  for (let [from, index] = [first, first]; index < tokens.length; index = (closing[index] || index) + 1) {
    if (!",;".includes(tokens[index].text)) continue;
    const declarator = tokens.slice(from, index);
    const name = declarator.find(variableAt);
    const given = (attribute: string): readonly Token[] =>
      argumentOf(attribute, declarator) ?? argumentOf(attribute, tokens.slice(0, first)) ?? [];
    const [end, depth, io] = [tokens[index], given("depth"), joinTokens(given("io"))];
    if (name) channels.push({ name, type: variableAt(name)!, declarator, end, depth, io });
    from = index + 1;
  }
  return [{ tokens, channels }];
}

/** Each file may have its own name for a struct. */
function shapeOf(type: Type): string {
  if (type.kind === "array") return `${shapeOf(type.element)}[${type.length}]`;
  return type.kind === "record" ? `${layoutOf(type)?.bytes} bytes` : typeName(type);
}

/** A depth that names a constant cannot be compared here, nor moved to where that name is unknown. */
function isDeeper({ depth, name }: Channel, other: readonly Token[]): boolean {
  if (depth.length === 0 || [...depth, ...other].some(({ kind }) => kind === "name")) return false;
  const [open, close, above] = ["(", ")", ">"].map((text) => madeToken("punctuator", text, false));
  const comparison = [open, ...depth, close, above, open, ...other, close];
  return other.length === 0 || evaluateCondition(comparison, name, new Reporter());
}

function deepen({ depth, end }: Channel, deeper: readonly Token[], edits: Map<Token, string>): void {
  depth.forEach((token, index) => edits.set(token, index === 0 ? joinTokens(deeper) : ""));
  if (depth.length === 0)
    edits.set(end, ` __attribute__((depth(${joinTokens(deeper)})))${edits.get(end) ?? end.text}`);
}

function remove(
  { tokens, channels }: ChannelDeclaration,
  repeats: Channel[],
  edits: Map<Token, string>,
): void {
  const lastKept = channels.findLast((channel) => !repeats.includes(channel));
  const removed = lastKept ? repeats.flatMap(({ declarator, end }) => [...declarator, end]) : tokens;
  for (const token of removed) if (token.kind !== "pragma") edits.set(token, "");
  if (lastKept) edits.set(lastKept.end, ";");
  else edits.set(tokens[0], `/* declared earlier: ${repeats.map(({ name }) => name.text).join(", ")} */`);
}

export function joinChannels(declarations: readonly ChannelDeclaration[], reporter: Reporter): TokenEdits {
  const edits = new Map<Token, string>();
  const known = new Map<string, { first: Channel; depth: readonly Token[] }>();
  for (const declaration of declarations) {
    const repeats: Channel[] = [];
    for (const channel of declaration.channels) {
      const { name, type, io, depth } = channel;
      const earlier = known.get(name.text);
      if (!earlier) known.set(name.text, { first: channel, depth });
      if (!earlier || siteOf(earlier.first.name).inclusion === siteOf(name).inclusion) continue;
      repeats.push(channel);
      if (isDeeper(channel, earlier.depth)) earlier.depth = depth;
      if (shapeOf(type) === shapeOf(earlier.first.type) && (!io || io === earlier.first.io)) continue;
      const notes = [{ message: "it is first declared here", location: locate(earlier.first.name) }];
      reporter.error(
        "defined-twice",
        `the channel ${quote(name.text)} has another type, shape or io name in an earlier file`,
        at(name, name, "channels of one name are one channel: declare them alike, or rename one", notes),
      );
    }
    if (repeats.length > 0) remove(declaration, repeats, edits);
  }
  for (const { first, depth } of known.values()) if (depth !== first.depth) deepen(first, depth, edits);
  return edits;
}
