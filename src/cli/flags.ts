// Flags that several commands share, and the library options that they stand for.
import { type Command, InvalidArgumentError, Option } from "commander";
import { DEFAULT_MODEL, MAX_CABLE_CYCLES } from "../emulator/runner/cycle-model.js";
import { DEFAULT_OUTPUT_DIRECTORY } from "../program/layout.js";
import { CHANNELS_PER_FPGA, MAX_CONSECUTIVE_READS, MAX_RANKS } from "../program/limits.js";

export function repeatable(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

export function integerBetween(least: number, most = Number.MAX_SAFE_INTEGER): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    const range = most === Number.MAX_SAFE_INTEGER ? `of at least ${least}` : `from ${least} to ${most}`;
    throw new InvalidArgumentError(`Give a whole number ${range}.`);
  };
}

export function addExample(command: Command, ...lines: string[]): void {
  const heading = lines.length > 1 ? "Examples" : "Example";
  command.addHelpText("after", `\n${heading}:\n${lines.map((line) => `  ${line}`).join("\n")}`);
}

export function addOutputFlag(command: Command): void {
  command.option("-o, --output <dir>", "the folder for generated files", DEFAULT_OUTPUT_DIRECTORY);
}

export interface SourceFlags {
  include?: string[];
  define?: string[];
  strict?: boolean;
}

export function addSourceFlags(command: Command): void {
  command
    .option("-I, --include <dir>", "search this folder for included files", repeatable)
    .option("-D, --define <name[=value]>", "define a macro", repeatable);
}

/** `sourceOptions` passes it on. */
export function addStrictFlag(command: Command): void {
  command.option("--strict", "make warnings fail");
}

export function sourceOptions(flags: SourceFlags): {
  includeDirectories: string[];
  defines: string[];
  strict?: boolean;
} {
  return { includeDirectories: flags.include ?? [], defines: flags.define ?? [], strict: flags.strict };
}

export interface TransportFlags {
  maxRanks?: number;
  consecutiveReadLimit?: number;
  p2pRendezvous?: "on" | "off";
}

export function addTransportFlags(command: Command): void {
  command
    .option(
      "--max-ranks <n>",
      "the most ranks that the bitstream can serve (default: the topology's, and at least 32)",
      integerBetween(1, MAX_RANKS),
    )
    .option(
      "--consecutive-read-limit <n>",
      "only stored in the metadata: the switches take their inputs in turn",
      integerBetween(1, MAX_CONSECUTIVE_READS),
    )
    .addOption(
      new Option("--p2p-rendezvous <state>", "credits for push and pop (default: on)").choices(["on", "off"]),
    );
}

export function transportOptions({ maxRanks, consecutiveReadLimit, p2pRendezvous }: TransportFlags): {
  maxRanks?: number;
  consecutiveReadLimit?: number;
  p2pRendezvous: boolean | undefined;
} {
  return { maxRanks, consecutiveReadLimit, p2pRendezvous: p2pRendezvous && p2pRendezvous === "on" };
}

export function addCablesFlag(command: Command): void {
  const description = `the cables that a core has ports for (default: ${CHANNELS_PER_FPGA})`;
  command.option("--cables <n>", description, integerBetween(1, CHANNELS_PER_FPGA));
}

export function addCableTimingFlags(command: Command): void {
  command
    .option(
      "--cable-latency <cycles>",
      `a packet's time on a cable (default: ${DEFAULT_MODEL.cableLatency})`,
      integerBetween(1, MAX_CABLE_CYCLES),
    )
    .option(
      "--packet-interval <cycles>",
      `from one packet on a cable to the next (default: ${DEFAULT_MODEL.packetInterval})`,
      integerBetween(1, MAX_CABLE_CYCLES),
    );
}
