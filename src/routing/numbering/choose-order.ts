// Lays the collectives' tree onto the cables. A rank goes to the free FPGA nearest to the rank before it, and by
// choice to the one straight ahead, so that a torus comes out exactly. The spine is laid first, and then the rows
// from the farthest, which leaves the last and worst choices to rows that have time to spare.
import { CHANNELS_PER_FPGA } from "../../program/limits.js";
import { rowWidth, treeParent } from "../../program/tree.js";
import { upTo } from "../../topology/shapes.js";
import { firstChannel, type Network, NONE, rankOf } from "../network.js";
import { type RankOrder, type TreeLength, treeLength } from "./tree-length.js";

/** Bounds the search: the ranks of all the roots that it tries. */
const MOST_RANKS_LAID = 512;

interface Step {
  readonly rank: number;
  /** The rank that it should be next to, which has its FPGA by then. */
  readonly beside: number;
  readonly direction: "along" | "down" | "up";
}

export interface Numbering extends TreeLength {
  readonly order: RankOrder;
}

function listSteps(ranks: number): Step[] {
  const width = rowWidth(ranks);
  const heads = upTo(Math.ceil(ranks / width)).map((row) => row * width);
  const rowsFromRoot = (head: number): number =>
    head <= ranks / 2 ? head / width : heads.length - head / width;
  heads.sort((a, b) => rowsFromRoot(a) - rowsFromRoot(b));
  const spine = heads.slice(1).map((rank): Step => {
    const beside = treeParent(rank, ranks, width);
    return { rank, beside, direction: rank <= ranks / 2 ? "down" : "up" };
  });
  const rows = heads.toReversed().flatMap((head) =>
    upTo(Math.min(width, ranks - head) - 1).map((column): Step => ({
      rank: head + column + 1,
      beside: head + column,
      direction: "along",
    })),
  );
  return [...spine, ...rows];
}

function layTree(
  { ranks, peer, distance }: Network,
  steps: readonly Step[],
  root: number,
  channels: Readonly<Record<Step["direction"], number>>,
): RankOrder {
  const order = new Array<number>(ranks).fill(root);
  const isTaken = new Uint8Array(ranks);
  const nearestFree = (from: number): number => {
    let nearest = NONE;
    for (let to = 0, least = Infinity; to < ranks && least > 1; to++) {
      if (isTaken[to] || distance[from * ranks + to] >= least) continue;
      nearest = to;
      least = distance[from * ranks + to];
    }
    return nearest;
  };
  isTaken[root] = 1;
  for (const { rank, beside, direction } of steps) {
    const ahead = peer[firstChannel(order[beside]) + channels[direction]];
    order[rank] = ahead === NONE || isTaken[rankOf(ahead)] ? nearestFree(order[beside]) : rankOf(ahead);
    isTaken[order[rank]] = 1;
  }
  return order;
}

export function presentNumbering(network: Network): Numbering {
  const order = upTo(network.ranks);
  return { order, ...treeLength(network, order) };
}

/** The present numbering, unless one with a shorter tree is found. The cluster must be connected. */
export function chooseNumbering(network: Network): Numbering {
  const present = presentNumbering(network);
  const steps = listSteps(network.ranks);
  let best = present;
  for (const root of upTo(Math.min(network.ranks, Math.floor(MOST_RANKS_LAID / network.ranks)))) {
    for (const down of upTo(CHANNELS_PER_FPGA)) {
      const below = network.peer[firstChannel(root) + down];
      if (below === NONE) continue;
      for (const along of upTo(CHANNELS_PER_FPGA)) {
        if (along === down) continue;
        const order = layTree(network, steps, root, { along, down, up: below % CHANNELS_PER_FPGA });
        const { longest, total } = treeLength(network, order);
        if ((longest - best.longest || total - best.total) < 0) best = { order, longest, total };
      }
    }
  }
  return best.longest < present.longest ? best : present;
}
