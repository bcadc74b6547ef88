// How many cables rank 0's tree crosses, when the FPGAs take their ranks in a given order.
import { rowWidth, treeParent } from "../../program/tree.js";
import type { Network } from "../network.js";

/** For each new rank, the rank that its FPGA has now. */
export type RankOrder = readonly number[];

export interface TreeLength {
  /** From the root to the farthest leaf, which sets the time of a short collective. */
  readonly longest: number;
  /** Over all edges. The fewer there are, the fewer edges share a cable. */
  readonly total: number;
}

export function treeLength({ ranks, distance }: Network, order: RankOrder): TreeLength {
  const width = rowWidth(ranks);
  const fromRoot = [0];
  let total = 0;
  const measure = (rank: number): number => {
    if (fromRoot[rank] === undefined) {
      const parent = treeParent(rank, ranks, width);
      const edge = distance[order[parent] * ranks + order[rank]];
      total += edge;
      fromRoot[rank] = measure(parent) + edge;
    }
    return fromRoot[rank];
  };
  const longest = Math.max(...order.map((_, rank) => measure(rank)));
  return { longest, total };
}
