// Cablings of regular shapes. Ranks count along a line or ring, and row by row in a mesh or torus.
import { fail } from "../diagnostics/diagnostic.js";
import { CHANNELS_PER_FPGA, MAX_RANKS } from "../program/limits.js";
import type { Cable, MadeTopologyFile } from "./topology.js";

/** Cables between FPGAs that have no names yet. */
export interface Cabling {
  readonly ranks: number;
  readonly cables: readonly Cable[];
}

export interface NamingOptions {
  /** The program of every FPGA, or of each by rank. The default is `app`. */
  readonly program?: string | readonly string[];
  /** The default is 2. */
  readonly fpgasPerHost?: number;
  /** The default is `fpga-0001`, `fpga-0002`, ... */
  readonly hosts?: readonly string[];
}

export const DEFAULT_PROGRAM = "app";
export const DEFAULT_FPGAS_PER_HOST = 2;

export function cable(rank: number, channel: number, farRank: number, farChannel: number): Cable {
  return [
    { rank, channel },
    { rank: farRank, channel: farChannel },
  ];
}

export function upTo(count: number): number[] {
  return Array.from({ length: count }, (_, index) => index);
}

export function requireBetween(
  value: number,
  least: number,
  most: number,
  shape: string,
  what: string,
): void {
  if (Number.isInteger(value) && value >= least && value <= most) return;
  fail("bad-shape", `${shape} cannot have ${value} ${what}`, {
    cure: least === most ? `give ${least}` : `give ${least} to ${most}`,
  });
}

/** One cable between neighbours: ch1 to the next FPGA's ch0. */
export function lineCabling(ranks: number): Cabling {
  requireBetween(ranks, 1, MAX_RANKS, "a line", "FPGAs");
  return { ranks, cables: upTo(ranks - 1).map((rank) => cable(rank, 1, rank + 1, 0)) };
}

/** ch1 to the next FPGA's ch0 and, with two lanes, ch3 to its ch2. */
export function ringCabling(ranks: number, lanes = 2): Cabling {
  requireBetween(ranks, 1, MAX_RANKS, "a ring", "FPGAs");
  requireBetween(lanes, 1, 2, "a ring", "lanes");
  const cables = upTo(ranks).flatMap((rank) =>
    upTo(lanes).map((lane) => cable(rank, 2 * lane + 1, (rank + 1) % ranks, 2 * lane)),
  );
  return { ranks, cables };
}

function gridCabling(width: number, height: number, wraps: boolean): Cabling {
  const shape = wraps ? "a torus" : "a mesh";
  requireBetween(width, 1, MAX_RANKS, shape, "columns");
  requireBetween(height, 1, MAX_RANKS, shape, "rows");
  const ranks = width * height;
  requireBetween(ranks, 1, MAX_RANKS, shape, "FPGAs");
  const cables = upTo(ranks).flatMap((rank) => {
    const column = rank % width;
    const down = cable(rank, 1, (rank + width) % ranks, 0);
    const right = cable(rank, 3, rank - column + ((column + 1) % width), 2);
    return [
      ...(wraps || rank + width < ranks ? [down] : []),
      ...(wraps || column + 1 < width ? [right] : []),
    ];
  });
  return { ranks, cables };
}

/** Rows of `width`: ch1 to ch0 below, and ch3 to ch2 on the right. */
export function meshCabling(width: number, height: number): Cabling {
  return gridCabling(width, height, false);
}

/** A mesh whose rows and columns wrap around. */
export function torusCabling(width: number, height: number): Cabling {
  return gridCabling(width, height, true);
}

/** Channel k joins the ranks that differ in bit k. */
export function hypercubeCabling(ranks: number): Cabling {
  const dimensions = Math.log2(ranks);
  if (!upTo(CHANNELS_PER_FPGA + 1).includes(dimensions)) {
    fail("bad-shape", `a hypercube cannot have ${ranks} FPGAs`, { cure: "give 1, 2, 4, 8 or 16" });
  }
  const cables = upTo(ranks).flatMap((rank) =>
    upTo(dimensions)
      .filter((bit) => !(rank & (1 << bit)))
      .map((bit) => cable(rank, bit, rank | (1 << bit), bit)),
  );
  return { ranks, cables };
}

/** One cable for every pair. An FPGA's channels lead to the other ranks in order. */
export function cliqueCabling(ranks: number): Cabling {
  requireBetween(ranks, 1, CHANNELS_PER_FPGA + 1, "a clique", "FPGAs");
  const cables = upTo(ranks).flatMap((high) => upTo(high).map((low) => cable(low, high - 1, high, low)));
  return { ranks, cables };
}

/** Names a cabling's FPGAs. With the default hosts, the order of the names is that of the ranks. */
export function topologyFile({ ranks, cables }: Cabling, options: NamingOptions = {}): MadeTopologyFile {
  const { program = DEFAULT_PROGRAM, fpgasPerHost = DEFAULT_FPGAS_PER_HOST, hosts } = options;
  const digits = String(fpgasPerHost - 1).length;
  const names = upTo(ranks).map((rank) => {
    const index = Math.floor(rank / fpgasPerHost);
    const host = hosts?.[index] ?? `fpga-${String(index + 1).padStart(4, "0")}`;
    return `${host}:acl${String(rank % fpgasPerHost).padStart(digits, "0")}`;
  });
  return {
    fpgas: Object.fromEntries(
      names.map((name, rank) => [name, typeof program === "string" ? program : program[rank]]),
    ),
    connections: Object.fromEntries(
      cables.map((ends) => ends.map(({ rank, channel }) => `${names[rank]}:ch${channel}`)),
    ),
  };
}
