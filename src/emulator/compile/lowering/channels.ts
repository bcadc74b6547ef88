// A channel becomes a number, with a typedef for its element, and each channel call a macro of lowering.h.
import { renderTemplate } from "../../../files/templates.js";
import { erase, isIdentifier, skip, splitAtCommas, textOf, type Token } from "./tokens.js";
import { channelUse, type External, type FunctionDefinition, type Unit } from "./unit.js";

const MAX_DIMENSIONS = 6;

export interface ChannelDeclaration {
  readonly index: number;
  readonly name: string;
  readonly type: string;
  readonly dimensions: readonly string[];
  /** A constant that holds the greatest depth that it is declared with. */
  depth: string;
  io?: string;
  /** The element's type in each source that declares it. */
  readonly types: Map<number, string>;
  readonly site: number;
  readonly isTransport: boolean;
}

type Channels = Map<string, ChannelDeclaration>;

/** Intel's compiler still takes the names that Altera gave these calls. */
export const CHANNEL_CALL = /^(read|write)_channel(_nb)?_(?:intel|altera)$/;
const STORAGE_CLASSES = ["static", "extern"];

export function isChannelKeyword(tokens: readonly Token[], at: number): boolean {
  return (tokens[at].text === "channel" || tokens[at].text === "__channel") && isIdentifier(tokens[at + 1]);
}

/** The name in `[from, to)` that only subscripts follow, and those subscripts. */
function declarator(
  tokens: readonly Token[],
  from: number,
  to: number,
): { name: number; dimensions: string[] } {
  const dimensions: string[] = [];
  let name = to - 1;
  for (; name > from && tokens[name].text === "]"; name = tokens[name].partner - 1) {
    dimensions.unshift(textOf(tokens.slice(tokens[name].partner + 1, name)));
  }
  return { name, dimensions };
}

function lowerDeclaration(unit: Unit, { from, to }: External, channels: Channels): void {
  const { tokens } = unit;
  let keyword = from;
  while (keyword < to && !isChannelKeyword(tokens, keyword)) keyword = skip(tokens, keyword);
  if (keyword >= to) return;
  const ranges = splitAtCommas(tokens, keyword + 1, to - 1);
  const firstName = declarator(tokens, ...ranges[0]).name;
  const specifiers = tokens.slice(from, firstName);
  if (specifiers.some(({ text }) => text === "typedef")) {
    unit.refuse(
      tokens[keyword],
      "unsupported",
      "the emulator does not support a typedef of a channel",
      "name the element's type instead, and write `channel` in each declaration",
    );
  }
  const type = `smi_channel_type_${from}`;
  const constants = ranges.map(([start, end]) => {
    const { name, dimensions } = declarator(tokens, start, end);
    const token = tokens[name];
    const earlier = channels.get(token.text);
    if (earlier?.types.has(token.unit)) {
      if (specifiers.some(({ text }) => text === "extern")) return "";
      unit.refuse(
        token,
        "compile-error",
        `channel ${token.text} is declared twice`,
        "keep one declaration, or guard the file that has it",
      );
    }
    const attributes = [...unit.attributes(name + 1, end + 1), ...unit.attributes(from, firstName + 1)];
    const argument = (of: string): string | undefined =>
      attributes.find((found) => found.name === of)?.args[0];
    if (dimensions.length > (argument("io") ? 0 : MAX_DIMENSIONS)) {
      const limit = argument("io")
        ? "an array of io channels"
        : `a channel array of more than ${MAX_DIMENSIONS} dimensions`;
      unit.refuse(
        token,
        "unsupported",
        `the emulator does not support ${limit}`,
        "declare the channels one by one",
      );
    }
    const channel: ChannelDeclaration = earlier ?? {
      index: channels.size,
      name: token.text,
      type,
      dimensions,
      depth: "0",
      types: new Map(),
      site: unit.site(token),
      isTransport: unit.sources.isGenerated(token.file),
    };
    const declared = { type, dimensions, depth: argument("depth") ?? "0", unit: token.unit };
    const text = renderTemplate(`emulator/channel-${earlier ? "again" : "numbers"}`, { channel, declared });
    channel.depth = `smi_channel_${channel.index}_depth_${token.unit}`;
    channel.io ??= argument("io");
    channel.types.set(token.unit, type);
    channels.set(token.text, channel);
    return text;
  });
  erase([
    ...specifiers.filter(({ text }) => STORAGE_CLASSES.includes(text)),
    ...tokens.slice(firstName + 1, to),
  ]);
  tokens[keyword].output = "typedef";
  tokens[firstName].output = `${type}; ${constants.join("").replace(/\s+/g, " ")}`;
}

/** Turns `name[i][j]` in `[from, to)` into the channel's number. The subscripts stay where they are. */
function lowerReference(
  unit: Unit,
  from: number,
  to: number,
  { index, name, dimensions }: ChannelDeclaration,
  site: number,
): void {
  const { tokens } = unit;
  tokens[from].output = `smi_channel_${index}_first`;
  let given = 0;
  let at = from + 1;
  for (; at < to && tokens[at].text === "[" && given < dimensions.length; at = skip(tokens, at), given++) {
    tokens[at].output = ` + smi_channel_${index}_stride_${given} * smi_emulator_subscript(${index}, (`;
    tokens[tokens[at].partner].output = `), smi_channel_${index}_size_${given}, ${site})`;
  }
  if (at !== to || given !== dimensions.length) {
    unit.refuse(
      tokens[from],
      "compile-error",
      `this does not name one channel of ${name}`,
      `write ${name}${dimensions.map(() => "[...]").join("")}`,
    );
  }
}

/** A channel parameter becomes a pointer to its element, whose value is the channel's number. */
function lowerParameters({ tokens }: Unit, open: number): Map<number, string> {
  const names = new Map<number, string>();
  splitAtCommas(tokens, open + 1, tokens[open].partner).forEach(([from, to], position) => {
    if (to - from < 3 || !isChannelKeyword(tokens, from)) return;
    erase([tokens[from]]);
    tokens[to - 1].output = `*${tokens[to - 1].text}`;
    names.set(position, tokens[to - 1].text);
  });
  return names;
}

function withoutParentheses(tokens: readonly Token[], [from, to]: [number, number]): [number, number] {
  return tokens[from].text === "(" && tokens[from].partner === to - 1
    ? withoutParentheses(tokens, [from + 1, to - 1])
    : [from, to];
}

/** A call that is given a channel, and where that leads: "read", "write", or a function's parameter. */
interface Handover {
  readonly caller: FunctionDefinition;
  /** A declaration, or a parameter of the caller as "function position". */
  readonly channel: ChannelDeclaration | string;
  readonly to: string;
}

/** A function uses a channel that it passes on in whichever way its helpers do. */
function noteUses(handovers: readonly Handover[]): void {
  const ofParameters = handovers.filter(({ channel }) => typeof channel === "string");
  for (const { caller, channel, to } of handovers) {
    if (typeof channel === "string") continue;
    const reached = new Set([to]);
    for (const end of reached)
      for (const next of ofParameters) if (next.channel === end) reached.add(next.to);
    for (const use of ["read", "write"] as const)
      if (reached.has(use)) caller.uses.add(channelUse(use, channel.index));
  }
}

function lowerCalls(
  unit: Unit,
  caller: FunctionDefinition,
  channels: Channels,
  takers: ReadonlyMap<string, Map<number, string>>,
): Handover[] {
  const { tokens } = unit;
  const own = tokens[caller.name].text;
  const parameters = new Map(
    [...(takers.get(own) ?? [])].map(([position, name]) => [name, `${own} ${position}`]),
  );
  const handovers: Handover[] = [];
  const isGenerated = !unit.isUsers(caller);
  let needsFlags = false;
  for (let at = caller.body; at < caller.to - 1; at++) {
    const [call, open] = [tokens[at], tokens[at + 1]];
    if (open.text !== "(" || open.partner < 0) continue;
    const [, direction, polls] = CHANNEL_CALL.exec(call.text) ?? [];
    if (!direction && !takers.has(call.text)) continue;
    const args = splitAtCommas(tokens, at + 2, open.partner);
    const wanted = direction === "read" && !polls ? 1 : 2;
    if (direction && args.length !== wanted) {
      unit.refuse(
        call,
        "compile-error",
        `${call.text} takes ${wanted} ${wanted > 1 ? "arguments" : "argument"}, not ${args.length}`,
        `write ${call.text}(channel${wanted === 1 ? "" : direction === "read" ? ", &valid" : ", value"})`,
      );
    }
    const site = unit.site(call);
    for (const position of direction ? [0] : takers.get(call.text)!.keys()) {
      if (!args[position]) continue;
      const [from, to] = withoutParentheses(tokens, args[position]);
      const { text } = tokens[from];
      const declaration = parameters.has(text) ? undefined : channels.get(text);
      const type = declaration?.types.get(call.unit);
      if (!type && !parameters.has(text)) {
        unit.refuse(
          tokens[from],
          "compile-error",
          `${text} is not a channel`,
          `declare it at file scope, such as: channel int ${text};`,
        );
      }
      if (declaration) lowerReference(unit, from, to, declaration, site);
      const channel = declaration ?? parameters.get(text)!;
      handovers.push({ caller, channel, to: direction ?? `${call.text} ${position}` });
      if (direction) {
        const looksFirst = isGenerated && polls && direction === "read";
        call.output = `SMI_EMULATOR_${looksFirst ? "LOOK_AND_" : polls ? "TRY_" : ""}${direction.toUpperCase()}`;
        needsFlags ||= Boolean(looksFirst);
        open.output = declaration ? `(${type}, ${site}, ` : `(__typeof__(*${text}), ${site}, (int)(size_t)`;
      } else if (declaration) {
        tokens[from].output = `(${type} *)(size_t)(${tokens[from].output}`;
        tokens[to - 1].output += ")";
      }
    }
  }
  if (needsFlags) tokens[caller.body].output += " SMI_EMULATOR_EMPTY_FLAGS";
  return handovers;
}

export function lowerChannels(unit: Unit): ChannelDeclaration[] {
  const { tokens } = unit;
  const channels: Channels = new Map();
  for (const declaration of unit.declarations) {
    lowerDeclaration(unit, declaration, channels);
    const last = tokens[declaration.to - 2];
    if (last?.text === ")" && last.partner >= 0) lowerParameters(unit, last.partner);
  }
  const takers = new Map(
    unit.functions
      .map(({ name }) => [tokens[name].text, lowerParameters(unit, name + 1)] as const)
      .filter(([, names]) => names.size > 0),
  );
  noteUses(unit.functions.flatMap((caller) => lowerCalls(unit, caller, channels, takers)));
  return [...channels.values()];
}
