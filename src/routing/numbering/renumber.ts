// Tells when the numbering of the ranks slows the collectives, and makes a topology that numbers them better.
import { type Diagnostic, throwIfErrors, warning } from "../../diagnostics/diagnostic.js";
import type { ProgramMetadata } from "../../program/metadata.js";
import { operationKind } from "../../program/operations.js";
import { checkConnected } from "../../topology/connectivity.js";
import type { MadeTopology } from "../../topology/make-topology.js";
import { readTopology } from "../../topology/read-topology.js";
import { endpointName } from "../../topology/topology.js";
import { buildNetwork, type Network } from "../network.js";
import { chooseNumbering, presentNumbering } from "./choose-order.js";

/** A tree is worth a warning if it is this many times, and this many cables, longer than it need be. */
const MUCH_LONGER = { times: 1.5, cables: 3 };

const isMuchLonger = (length: number, other: number): boolean =>
  length >= Math.max(MUCH_LONGER.times * other, other + MUCH_LONGER.cables);

/** The tree of a group depends on its members, which only the running program knows. */
const usesWholeTree = ({ operations }: ProgramMetadata): boolean =>
  operations.some(({ type, args }) => operationKind(type).usesTree && !args.groups);

export function warnOfLongTree(network: Network, programs: readonly ProgramMetadata[]): Diagnostic[] {
  if (!programs.some(usesWholeTree)) return [];
  const { longest } = presentNumbering(network);
  const diameter = network.distance.reduce((most, cables) => (cables > most ? cables : most));
  if (!isMuchLonger(longest, diameter)) return [];
  const better = chooseNumbering(network);
  if (!isMuchLonger(longest, better.longest)) return [];
  return [
    warning(
      "long-tree",
      `as the ranks are numbered, the collectives' tree is ${longest} cables long, though the cluster's diameter is ${diameter}`,
      {
        notes: [
          { message: "a short broadcast, reduction or barrier takes time in proportion to that length" },
        ],
        cure: `\`smi topology renumber TOPOLOGY -o NEW.json\` makes it ${better.longest}, with the same cables and bitstreams`,
      },
    ),
  ];
}

export interface RenumberedTopology extends MadeTopology {
  /** The cables from rank 0 to the farthest leaf of its tree. */
  readonly treeLength: { readonly before: number; readonly after: number };
}

/** The same FPGAs and cables, with the ranks in an order that suits the collectives. A rank keeps its program. */
export function renumberTopology(path: string): RenumberedTopology {
  const { topology } = readTopology(path);
  throwIfErrors(checkConnected(topology));
  const { fpgas, cables } = topology;
  const network = buildNetwork(fpgas.length, cables);
  const { order, longest } = chooseNumbering(network);
  const ranks = order.map((present) => fpgas[present].name);
  return {
    file: {
      fpgas: Object.fromEntries(ranks.map((name, rank) => [name, fpgas[rank].program])),
      ranks,
      connections: Object.fromEntries(cables.map((ends) => ends.map((end) => endpointName(topology, end)))),
    },
    treeLength: { before: presentNumbering(network).longest, after: longest },
    diagnostics: [],
  };
}
