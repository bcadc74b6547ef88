// Random ports, cablings and steps for the stress tests.
import { DATA_TYPES } from "../../../src/program/data-types.js";
import {
  cable,
  type Cabling,
  lineCabling,
  ringCabling,
  torusCabling,
  upTo,
} from "../../../src/topology/shapes.js";
import type { Random } from "./random.js";
import { bytesOf, type Step } from "./reference.js";
import { OPERATION_NAMES, type PortSpec } from "./script-program.js";

type Group = NonNullable<Step["group"]>;

export function drawPort(
  random: Random,
  operation = random.pick(["stream", "stream", ...OPERATION_NAMES] as const),
): PortSpec {
  const type = random.pick(DATA_TYPES);
  const ops = ["add", "max", "min", "prod", ...(type.isFloat ? [] : ["band", "bor", "bxor"])];
  return {
    operation,
    type: operation === "barrier" ? "int" : type.name,
    op: operation.includes("reduce") ? random.pick(ops) : undefined,
    degree: random.pick([undefined, undefined, 1, 2, 1 + random.below(100), 2048]),
    team: random.below(3),
    groups: random.below(3) === 0,
    anySource: operation === "stream" && random.below(3) === 0,
    polls: operation === "stream" && random.below(3) === 0,
  };
}

/** A random tree, so that it is connected, and then more cables between any free channels. */
function randomCabling(ranks: number, random: Random): Cabling {
  const free = upTo(ranks).map(() => random.shuffled(upTo(4)));
  const join = (a: number, b: number) => cable(a, free[a].pop()!, b, free[b].pop()!);
  const order = random.shuffled(upTo(ranks));
  const cables = order
    .slice(1)
    .map((rank, i) =>
      join(rank, random.pick(order.slice(0, i + 1).filter((other) => free[other].length > 0))),
    );
  for (let tries = random.below(3 * ranks); tries > 0; tries--) {
    const [a, b] = [random.below(ranks), random.below(ranks)];
    if (Math.min(free[a].length, free[b].length) > (a === b ? 1 : 0)) cables.push(join(a, b));
  }
  return { ranks, cables };
}

export function drawCabling(random: Random, mostRanks = [4, 12, 32]): Cabling {
  const ranks = 1 + random.below(random.pick(mostRanks));
  const shape = ranks < 4 ? "random" : random.pick(["random", "random", "line", "ring", "torus"]);
  if (shape === "line") return lineCabling(ranks);
  if (shape === "ring") return ringCabling(ranks, random.pick([1, 2]));
  return shape === "torus" ? torusCabling(2, ranks >> 1) : randomCabling(ranks, random);
}

/** Groups that share no rank, like the rows or the columns of a grid, or else one group anywhere. */
function drawGroups(ranks: number, random: Random): Group[] {
  const width = 1 + random.below(ranks);
  const first = random.below(ranks);
  const groups = random.pick([
    upTo(Math.ceil(ranks / width)).map((row) => ({
      first: row * width,
      stride: 1,
      size: Math.min(width, ranks - row * width),
    })),
    upTo(width).map((column) => ({
      first: column,
      stride: width,
      size: Math.ceil((ranks - column) / width),
    })),
    [{ first, stride: width, size: 1 + random.below(Math.ceil((ranks - first) / width)) }],
  ]);
  const reversed = ({ first, stride, size }: Group) => ({
    first: first + (size - 1) * stride,
    stride: -stride,
    size,
  });
  return random.below(4) === 0 ? groups.map(reversed) : groups;
}

/** Some steps on one port: a few of any length, or a run of short ones whose peer or root seldom changes. */
function drawBurst(spec: PortSpec, ranks: number, random: Random): Omit<Step, "port">[] {
  const { operation, type } = spec;
  const isStream = operation === "stream";
  const shares = ["stream", "broadcast", "reduce", "allreduce"].includes(operation) ? 1 : ranks;
  const pastTheWindow = Math.min(5000, 48_000 / bytesOf(type));
  const longest = Math.ceil(pastTheWindow / Math.max(1, (ranks * shares) / 12));
  const delays = upTo(ranks).map(() => random.pick([0, 0, 0, random.below(2000)]));
  const isRun = random.below(3) === 0;
  // A few sources then take turns at one receiver, with messages on both sides of what a mailbox holds.
  const sources =
    isStream && random.below(2) ? upTo(2 + random.below(3)).map(() => random.below(ranks)) : undefined;
  const steps = isRun ? 2 + random.below(isStream ? 60 : 12) : isStream ? 1 + random.below(2 * ranks) : 1;
  let [root, to] = [random.below(ranks), random.below(ranks)];
  return upTo(steps).map((i) => {
    if (sources) root = random.below(2) ? root : random.pick(sources);
    else if (!isRun || random.below(6) === 0) root = random.below(ranks);
    if (!sources && (!isRun || random.below(6) === 0)) to = random.below(ranks);
    const count = random.below(1 + random.pick([2, 8, 40, 40, !isRun ? longest : sources ? 200 : 8]));
    const pauses = isStream && random.below(4) === 0;
    const fromAny = spec.anySource && count > 0 && random.below(12) === 0;
    return {
      count: operation === "barrier" ? 1 : count,
      root,
      to,
      senders: fromAny ? upTo(1 + random.below(8)).map(() => random.below(ranks)) : undefined,
      pause: pauses
        ? { after: random.below(count + 1), cycles: random.below(random.pick([10, 200, 1500])) }
        : undefined,
      polls: spec.polls ? (["give", "take"] as const).filter(() => random.below(2)) : [],
      delay: (rank: number) => (isRun && i > 0 ? 0 : delays[rank % ranks] >> (isStream ? 3 : 0)),
    };
  });
}

/** A later message from the same group could be taken in place of one that a step takes from any source. */
function withoutRaces(steps: Step[], ranks: number): Step[] {
  const open = new Set<string>();
  return steps.filter(({ port, root, to, senders, group = { first: 0, stride: 1, size: ranks } }) => {
    const pair = (from: number) =>
      [port, ...[from, to!].map((place) => group.first + place * group.stride)].join();
    if ((senders ?? [root!]).some((from) => open.has(pair(from)))) return false;
    if (senders) upTo(group.size).forEach((from) => open.add(pair(from)));
    return true;
  });
}

export function drawSteps(ports: PortSpec[], ranks: number, random: Random): Step[] {
  const steps = upTo(4 + random.below(12)).flatMap(() => {
    const port = random.below(ports.length);
    const groups =
      ports[port].groups && random.below(4) > 0 ? drawGroups(ranks, random).slice(0, 6) : [undefined];
    return groups.flatMap((group) =>
      drawBurst(ports[port], group?.size ?? ranks, random).map((step) => ({ ...step, port, group })),
    );
  });
  return withoutRaces(steps, ranks);
}
