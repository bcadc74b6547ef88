// Boils a run's profile down to what limits it. Ranks that behave alike share a row.
import type { Location } from "../diagnostics/diagnostic.js";
import type {
  CableProfile,
  FifoProfile,
  KernelProfile,
  KernelTimeline,
  RunResult,
} from "../emulator/result.js";
import { groupBy } from "../diagnostics/group-by.js";
import { cableName, counted, describeRanks, formatPlace, formatShare } from "../diagnostics/wording.js";

/** A kernel, cable or memory that works for this share of a run is taken to set its pace. */
const DOMINANT = 0.5;
/** Shares of a run that differ by less than this count as alike. */
const ALIKE = 0.05;

/** The worst of some things of one name, and the ranks on which that thing is much the same. */
export interface Group<T> {
  readonly worst: T;
  readonly ranks: readonly number[];
  readonly share: number;
}

/** Worst first. */
function groupAlike<T extends { rank: number }>(
  items: readonly T[],
  nameOf: (item: T) => string,
  shareOf: (item: T) => number,
): Group<T>[] {
  const groups: Group<T>[] = [];
  const latest = new Map<string, Group<T> & { ranks: number[] }>();
  for (const item of [...items].sort((a, b) => shareOf(b) - shareOf(a))) {
    const known = latest.get(nameOf(item));
    if (known && known.share - shareOf(item) < ALIKE) {
      known.ranks.push(item.rank);
    } else {
      const group = { worst: item, ranks: [item.rank], share: shareOf(item) };
      latest.set(nameOf(item), group);
      groups.push(group);
    }
  }
  return groups;
}

export function shareOfRun({ cycles }: RunResult, part: number): number {
  return cycles === 0 ? 0 : Math.min(1, part / cycles);
}

export type State = keyof KernelTimeline;

/** What a kernel of this run can be doing. */
export function statesOf({ profile }: RunResult): State[] {
  const states: State[] = ["busy", "stalledReading", "stalledWriting"];
  return profile.memoryBandwidth ? [...states, "stalledOnMemory"] : states;
}

export interface Wait {
  readonly rank: number;
  readonly kernel: string;
  readonly what: string;
  readonly location?: Location;
  readonly cycles: number;
}

export function longestWaits(result: RunResult): Group<Wait>[] {
  return groupAlike(
    result.profile.kernels.flatMap(({ rank, name, stalls }) =>
      stalls.map((site) => ({ rank, kernel: name, ...site })),
    ),
    ({ kernel, what, location }) => JSON.stringify([kernel, what, formatPlace(location)]),
    ({ cycles }) => shareOfRun(result, cycles),
  );
}

/** By their mean filling. */
export function fullestFifos({ profile }: RunResult): Group<FifoProfile>[] {
  return groupAlike(
    profile.fifos,
    ({ name, depth }) => `${depth} ${name}`,
    ({ mean, depth }) => mean / Math.max(depth, 1),
  );
}

export function busiestCables({ profile }: RunResult): CableProfile[] {
  return profile.cables.filter(({ packets }) => packets > 0).sort((a, b) => b.packets - a.packets);
}

function busiestKernels(result: RunResult): Group<KernelProfile>[] {
  return groupAlike(
    result.profile.kernels.filter(({ transport }) => !transport),
    ({ name }) => name,
    ({ busy }) => shareOfRun(result, busy),
  );
}

/** Sorts kernels into groups that share a key, and that are busy and stalled for about as long. */
export function alikeKernels(
  result: RunResult,
  keyOf: (kernel: KernelProfile) => unknown,
): KernelProfile[][] {
  const areAlike = (a: KernelProfile, b: KernelProfile): boolean =>
    statesOf(result).every((state) => Math.abs((a[state] ?? 0) - (b[state] ?? 0)) <= ALIKE * result.cycles);
  return groupBy(result.profile.kernels, keyOf).flatMap((kernels) => {
    const groups: KernelProfile[][] = [];
    for (const kernel of kernels) {
      const group = groups.find(([first]) => areAlike(first, kernel));
      if (group) group.push(kernel);
      else groups.push([kernel]);
    }
    return groups;
  });
}

export interface Finding {
  readonly title: string;
  readonly detail: string;
  readonly advice?: string;
}

/** A finding, with the title and advice that it gets if it sets the pace. */
interface Suspect extends Finding {
  readonly share: number;
  readonly verdict: string;
}

function kernelSuspect(result: RunResult): Suspect | undefined {
  const [busiest] = busiestKernels(result);
  if (!busiest) return undefined;
  const { worst, ranks, share } = busiest;
  const loads = result.profile.kernels.filter(({ name }) => name === worst.name).map(({ busy }) => busy);
  const median = shareOfRun(result, loads.sort((a, b) => a - b)[(loads.length - 1) >> 1]);
  const isUneven = median < 0.75 * share;
  return {
    share,
    title: "Busiest kernel",
    verdict: "A kernel sets the pace",
    detail:
      `${worst.name} on ${describeRanks(ranks)} is busy for ${formatShare(share)} of the run` +
      (isUneven ? `, against ${formatShare(median)} on the median rank.` : "."),
    advice: isUneven
      ? "Share its work more evenly among the ranks."
      : "Give it fewer loop iterations: unroll, move wider elements, or use more ranks.",
  };
}

function cableSuspect(result: RunResult): Suspect | undefined {
  const [cable] = busiestCables(result);
  if (!cable) return undefined;
  return {
    share: cable.use,
    title: "Busiest cable",
    verdict: "A cable sets the pace",
    detail: `${cableName(cable)} is in use for ${formatShare(cable.use)} of the run, with ${counted(cable.packets, "packet")}.`,
    advice: "Send less, put the ranks that talk most next to each other, or join them by more cables.",
  };
}

function memorySuspect(result: RunResult): Suspect | undefined {
  const { kernels, memoryBandwidth } = result.profile;
  if (!memoryBandwidth) return undefined;
  const memories = groupBy(kernels, ({ rank }) => rank).map((ofRank) => ({
    rank: ofRank[0].rank,
    bytes: ofRank.reduce((sum, { memoryBytes = 0 }) => sum + memoryBytes, 0),
  }));
  const [busiest] = groupAlike(
    memories,
    () => "memory",
    ({ bytes }) => shareOfRun(result, bytes / memoryBandwidth),
  );
  if (!busiest) return undefined;
  const { worst, ranks, share } = busiest;
  return {
    share,
    title: "Busiest memory",
    verdict: "Memory sets the pace",
    detail: `Global memory on ${describeRanks(ranks)} is in use for ${formatShare(share)} of the run, with ${counted(worst.bytes, "byte")}.`,
    advice: "Keep on the chip what is used again, or spread the data over more FPGAs.",
  };
}

function waitSuspect(result: RunResult): Suspect | undefined {
  const [wait] = longestWaits(result);
  if (!wait) return undefined;
  const { worst, ranks, share } = wait;
  const place = worst.location ? ` at ${formatPlace(worst.location)}` : "";
  return {
    share,
    title: "Longest wait",
    verdict: "Waiting sets the pace",
    detail: `${worst.kernel} on ${describeRanks(ranks)} waits in ${worst.what}${place} for ${formatShare(share)} of the run.`,
    advice:
      "No kernel or cable works for even half of the run, so the time goes to latency or to taking turns. " +
      "Raise the asynchronicity degree or the channel's depth, send longer messages, or overlap the phases.",
  };
}

/** What most likely sets the pace of a run, then the worst of each other kind. */
export function findBottlenecks(result: RunResult): Finding[] {
  const [kernel, cable, wait] = [kernelSuspect(result), cableSuspect(result), waitSuspect(result)];
  const memory = memorySuspect(result);
  const [worker] = [kernel, cable, memory].flatMap((each) => each ?? []).sort((a, b) => b.share - a.share);
  const pacer = worker && worker.share >= DOMINANT ? worker : wait;
  const others = [kernel, cable, memory, wait].flatMap((suspect) =>
    suspect && suspect !== pacer ? { title: suspect.title, detail: suspect.detail } : [],
  );
  return pacer ? [{ title: pacer.verdict, detail: pacer.detail, advice: pacer.advice }, ...others] : others;
}
