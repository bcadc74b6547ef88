// Makes the content of a topology file from the name and size of a shape.
import { type Diagnostic, fail } from "../diagnostics/diagnostic.js";
import { quote, suggestChoice } from "../files/json-wording.js";
import { MAX_RANKS } from "../program/limits.js";
import { warnOfParts } from "./connectivity.js";
import { orFail, parseEndpointName, parseFpgaName, parseProgramName } from "./names.js";
import { isPaderbornShape, PADERBORN_SHAPES, paderbornCabling } from "./paderborn-shapes.js";
import {
  type Cabling,
  cliqueCabling,
  DEFAULT_FPGAS_PER_HOST,
  DEFAULT_PROGRAM,
  hypercubeCabling,
  lineCabling,
  meshCabling,
  requireBetween,
  ringCabling,
  topologyFile,
  torusCabling,
} from "./shapes.js";
import type { Cable, Endpoint, MadeTopologyFile } from "./topology.js";

const GRIDS = new Map([
  ["mesh", meshCabling],
  ["torus", torusCabling],
]);
const COUNTED = new Map<string, (ranks: number, lanes?: number) => Cabling>([
  ["line", lineCabling],
  ["ring", ringCabling],
  ["hypercube", hypercubeCabling],
  // Paderborn's clique of four has a use for every channel.
  ["clique", (ranks) => (ranks === 4 ? paderbornCabling("clique", ranks) : cliqueCabling(ranks))],
]);
const USUAL_SIZES = new Map([
  ["pair", "2"],
  ["clique", "4"],
]);
export const SHAPES = [...new Set([...COUNTED.keys(), ...GRIDS.keys(), ...PADERBORN_SHAPES])];

export interface PlacementOptions {
  /** `NAME` for every FPGA, or `RANK:NAME` for one. The default is `app`. */
  readonly programs?: readonly string[];
  /** The hosts' names, in order. */
  readonly hosts?: readonly string[];
}

export interface ShapeOptions extends PlacementOptions {
  readonly fpgasPerHost?: number;
  /** Cables between the neighbours of a `ring`: 1, or by default 2. */
  readonly lanes?: number;
}

export interface MadeTopology {
  readonly file: MadeTopologyFile;
  /** Warnings. */
  readonly diagnostics: Diagnostic[];
}

function cablingOf(shape: string, size: string, lanes: number | undefined): Cabling {
  if (!SHAPES.includes(shape))
    fail("bad-shape", `unknown shape ${quote(shape)}`, { cure: suggestChoice(shape, SHAPES) });
  if (lanes !== undefined && shape !== "ring") {
    fail("bad-shape", `${shape} has no lanes to choose`, { cure: "give lanes for a ring only" });
  }
  const grid = GRIDS.get(shape);
  const numbers = (grid ? /^(\d+)x(\d+)$/i : /^(\d+)$/).exec(size)?.slice(1).map(Number);
  if (!numbers) {
    fail("bad-shape", size === "" ? `${shape} needs a size` : `${quote(size)} is not a size of ${shape}`, {
      cure: grid
        ? `give columns and rows, as in \`${shape} 2x4\``
        : `give the number of FPGAs, as in \`${shape} 8\``,
    });
  }
  if (grid) return grid(numbers[0], numbers[1]);
  return isPaderbornShape(shape) && !COUNTED.has(shape)
    ? paderbornCabling(shape, numbers[0])
    : COUNTED.get(shape)!(numbers[0], lanes);
}

export function requireHosts(hosts: readonly string[], needed: number): void {
  const repeated = hosts.find((host, index) => hosts.indexOf(host) < index);
  if (repeated !== undefined)
    fail("bad-hosts", `the host ${quote(repeated)} is given twice`, { cure: "name each host once" });
  if (hosts.length < needed) {
    fail("bad-hosts", `the cabling needs ${needed} hosts, and has the names of ${hosts.length}`, {
      cure: "name every host",
    });
  }
}

function programsByRank(ranks: number, choices: readonly string[]): string[] {
  const chosen = new Map<number | undefined, string>();
  for (const choice of choices) {
    const [, rank, name] = /^(?:(\d+):)?(.*)$/s.exec(choice)!;
    if (Number(rank) >= ranks) {
      fail("unknown-fpga", `the topology has no rank ${rank}`, {
        cure: `give a rank from 0 to ${ranks - 1}`,
      });
    }
    chosen.set(rank === undefined ? undefined : Number(rank), orFail(parseProgramName(name)).program);
  }
  return Array.from(
    { length: ranks },
    (_, rank) => chosen.get(rank) ?? chosen.get(undefined) ?? DEFAULT_PROGRAM,
  );
}

/** Gives named FPGAs their programs. A split cluster is only a warning here, where the programs are not known. */
export function placePrograms(
  names: readonly string[],
  connections: Record<string, string>,
  choices: readonly string[] = [],
): MadeTopology {
  const byRank = names.toSorted();
  const programs = programsByRank(names.length, choices);
  const fpgas = byRank.map((name, rank) => ({ ...orFail(parseFpgaName(name)), program: programs[rank] }));
  const endpointOf = (text: string): Endpoint => {
    const { fpga, channel } = orFail(parseEndpointName(text));
    return { rank: fpgas.findIndex(({ name }) => name === fpga), channel };
  };
  const cables = Object.entries(connections).map(([from, to]): Cable => [endpointOf(from), endpointOf(to)]);
  return {
    file: { fpgas: Object.fromEntries(fpgas.map(({ name, program }) => [name, program])), connections },
    diagnostics: warnOfParts({ fpgas, cables }),
  };
}

/** `size` counts FPGAs, or is `COLUMNSxROWS` for a mesh or torus. */
export function makeTopology(
  shape: string,
  size?: string | number,
  options: ShapeOptions = {},
): MadeTopology {
  const { hosts, fpgasPerHost = DEFAULT_FPGAS_PER_HOST, lanes, programs } = options;
  const cabling = cablingOf(shape, String(size ?? USUAL_SIZES.get(shape) ?? ""), lanes);
  requireBetween(fpgasPerHost, 1, MAX_RANKS, "a host", "FPGAs");
  if (hosts) requireHosts(hosts, Math.ceil(cabling.ranks / fpgasPerHost));
  const { fpgas, connections } = topologyFile(cabling, { hosts, fpgasPerHost });
  return placePrograms(Object.keys(fpgas), connections, programs);
}
