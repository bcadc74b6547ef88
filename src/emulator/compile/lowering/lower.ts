// Turns preprocessed OpenCL in Intel's dialect into OpenCL C 1.2 that calls the emulator's core.
// The passes edit tokens and never parse expressions; sizes and constants are left for clang to work out.
import { renderTemplate } from "../../../files/templates.js";
import { OPERATION_KINDS } from "../../../program/operations.js";
import { builtinsPrelude } from "../builtins.js";
import type { Site, SourceMap } from "../source-map.js";
import { bodyOf, functionsReached } from "./call-graph.js";
import { type ChannelDeclaration, lowerChannels } from "./channels.js";
import { isKernel, lowerKernel, pointerTypedefs } from "./kernels.js";
import { lowerLoops } from "./loops.js";
import { privatiseLocalMemory, relaxConstants } from "./memory.js";
import { print, type Token } from "./tokens.js";
import { CALLS_SMI, channelUse, type FunctionDefinition, portUse, Unit } from "./unit.js";
import { WorkGroups } from "./work-groups.js";

export interface Lowered {
  readonly text: string;
  readonly sites: readonly Site[];
  /** For each kernel, the channels and ports that it or its helpers use. */
  readonly uses: readonly ReadonlySet<string>[];
}

/** The ends of its port that each SMI call uses. */
const ENDS = new Map(
  OPERATION_KINDS.flatMap(({ type, calls }) =>
    calls.map(({ name, half }) => {
      const isBothHalves = !half && calls.some((other) => other.half);
      return [name, isBothHalves ? [0, 1] : [type === "pop" || half === "pop" ? 1 : 0]] as const;
    }),
  ),
);

function markCalls(unit: Unit, { body, to, uses }: FunctionDefinition): void {
  const { tokens } = unit;
  for (let at = body; at < to - 1; at++) {
    if (
      tokens[at + 1].text !== "(" ||
      tokens[at + 1].partner < 0 ||
      unit.sources.isGenerated(tokens[at].file)
    )
      continue;
    const [, name, port] = /^(SMI_\w+)_(\d+)$/.exec(tokens[at].text) ?? [];
    if (!ENDS.has(name)) continue;
    for (const end of ENDS.get(name)!) uses.add(portUse(Number(port), end)).add(CALLS_SMI);
    tokens[at].output = `(smi_emulator_call_at(${unit.site(tokens[at], name)}), ${tokens[at].text}`;
    const close = tokens[tokens[at + 1].partner];
    close.output = `)${close.output}`;
  }
}

/** Clang excuses an unused inline function only in a header, and the lowered program has none. */
function excuseIfInline({ tokens }: Unit, { from, name }: FunctionDefinition): void {
  const keyword = tokens.slice(from, name).find(({ text }) => text === "inline");
  if (keyword) keyword.output += " __attribute__((unused))";
}

function usesOf(unit: Unit, kernel: FunctionDefinition): Set<string> {
  return new Set([kernel, ...functionsReached(unit, bodyOf(kernel))].flatMap(({ uses }) => [...uses]));
}

function reachOf(
  uses: ReadonlySet<string>,
  channels: readonly ChannelDeclaration[],
): { reachesCables: boolean; usesChannel: string } {
  const isUsed = ({ index }: ChannelDeclaration): boolean =>
    uses.has(channelUse("read", index)) || uses.has(channelUse("write", index));
  return {
    reachesCables:
      uses.has(CALLS_SMI) || channels.some((channel) => channel.io !== undefined && isUsed(channel)),
    usesChannel: channels.map((channel) => Number(isUsed(channel))).join(""),
  };
}

/** `fileNames` are kept in the program, for a driver that has nothing else to name the user's lines by. */
export function lower(tokens: Token[], sources: SourceMap, fileNames: readonly string[]): Lowered {
  const unit = new Unit(tokens, sources);
  privatiseLocalMemory(unit);
  for (const declaration of unit.declarations) relaxConstants(unit, declaration, "file");
  const channels = lowerChannels(unit);
  const kernelDefinitions = unit.functions.filter((definition) => isKernel(unit, definition));
  const workGroups = new WorkGroups(unit, kernelDefinitions);
  for (const definition of unit.functions) {
    relaxConstants(
      unit,
      { from: definition.body, to: definition.to },
      isKernel(unit, definition) ? "kernel" : "function",
    );
    markCalls(unit, definition);
    excuseIfInline(unit, definition);
    lowerLoops(unit, definition, (loop) => workGroups.takesTurns(definition, loop));
  }
  const typedefs = pointerTypedefs(unit);
  const declared = kernelDefinitions.map((definition) => lowerKernel(unit, definition, typedefs));
  const uses = kernelDefinitions.map((definition, i) =>
    declared[i].isTransport ? new Set<string>() : usesOf(unit, definition),
  );
  const kernels = declared.map((kernel, i) => ({
    ...kernel,
    ...reachOf(uses[i], kernel.isTransport ? [] : channels),
    range: { ...workGroups.rangeOf(kernelDefinitions[i]), callsSmi: uses[i].has(CALLS_SMI) },
  }));
  const isUsed = (direction: "read" | "write", { index }: ChannelDeclaration): boolean =>
    uses.some((used) => used.has(channelUse(direction, index)));

  const program = print(tokens);
  const inOctal = (text: string): string =>
    [...Buffer.from(text)].map((byte) => `\\${byte.toString(8)}`).join("");
  return {
    text: renderTemplate("emulator/program", {
      builtins: builtinsPrelude(program),
      program,
      kernels,
      channels: channels.map((channel) => ({
        ...channel,
        isRead: isUsed("read", channel),
        isWritten: isUsed("write", channel),
      })),
      sites: unit.sites.map((site) => ({ ...site, advice: inOctal(sources.adviceAt(site) ?? "") })),
      files: fileNames.map(inOctal),
    }),
    sites: unit.sites,
    uses,
  };
}
