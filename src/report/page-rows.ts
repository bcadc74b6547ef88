// The rows of the report page's tables, as plain text.
import type { KernelId, KernelProfile, RunResult } from "../emulator/result.js";
import { alikeKernels, busiestCables, fullestFifos, longestWaits, shareOfRun, statesOf } from "./analysis.js";
import {
  cableName,
  describePort,
  describeRanks,
  formatPlace,
  formatShare,
  withCommas,
} from "../diagnostics/wording.js";

export const MAX_TABLE_ROWS = 12;

/** Each bucket's percentage, with a run of equal ones as `value*count`. Only nothing at all is 0. */
function encodeSeries({ cycles, profile }: RunResult, series: readonly number[] = [], weight = 1): string {
  const runs: [percent: number, count: number][] = [];
  series.forEach((value, bucket) => {
    const width = Math.min(profile.bucketCycles, cycles - bucket * profile.bucketCycles);
    const percent = value === 0 ? 0 : Math.max(1, Math.min(100, Math.round((100 * value * weight) / width)));
    const last = runs.at(-1);
    if (last?.[0] === percent) last[1]++;
    else runs.push([percent, 1]);
  });
  return runs.map(([percent, count]) => (count === 1 ? percent : `${percent}*${count}`)).join(" ");
}

/** The kernels that a deadlock or a fault starts from. */
export function culprits({ deadlock, faults = [] }: RunResult): readonly KernelId[] {
  return deadlock?.origin ?? faults;
}

/** What the last column says of a kernel: where it is stuck, or else where it waited longest. */
function waitOf(
  result: RunResult,
  { rank, name, stalls, returned }: KernelProfile,
): { wait: string; place: string; mark?: string } {
  const isThis = (other: KernelId): boolean => other.rank === rank && other.kernel === name;
  const stuck = result.deadlock?.waiting.find(isThis);
  const mark = culprits(result).some(isThis) ? (result.deadlock ? "cause" : "fault") : stuck && "stuck";
  if (!stuck) {
    const wait = mark === "cause" && returned ? "has returned" : (stalls[0]?.what ?? "");
    return { mark, wait, place: formatPlace(stalls[0]?.location) };
  }
  const wait = stuck.call
    ? describePort(stuck.call)
    : stuck.channel
      ? `channel ${stuck.channel.name}`
      : "a loop";
  return { mark, wait, place: formatPlace(stuck.location) };
}

/** By rank. The first of a group of alike kernels lists the ranks that it can stand for. */
export function kernelRows(result: RunResult): object[] {
  const groups = alikeKernels(result, (kernel) => [kernel.name, waitOf(result, kernel)]);
  const rows = groups.flatMap((group) =>
    group.map((kernel, index) => ({
      ...waitOf(result, kernel),
      rank: kernel.rank,
      name: kernel.name,
      transport: kernel.transport,
      standsFor: index === 0 ? describeRanks(group.map(({ rank }) => rank)).replace(/^\w+ /, "") : "",
      order: result.profile.kernels.indexOf(kernel),
      busyCycles: kernel.busy,
      busy: formatShare(shareOfRun(result, kernel.busy)),
      stalled: formatShare(shareOfRun(result, kernel.stalledReading + kernel.stalledWriting)),
      onMemory: formatShare(shareOfRun(result, kernel.stalledOnMemory ?? 0)),
      series: statesOf(result)
        .map((state) => kernel.timeline?.[state])
        .map((series) => encodeSeries(result, series))
        .join(","),
    })),
  );
  return rows.sort(
    (a, b) => a.rank - b.rank || Number(a.transport) - Number(b.transport) || a.order - b.order,
  );
}

export function cableRows(result: RunResult): object[] {
  return busiestCables(result).map((cable) => ({
    name: cableName(cable),
    ranks: [cable.from.rank, cable.to.rank].join(" "),
    use: formatShare(cable.use),
    packets: withCommas(cable.packets),
    pushedBack: formatShare(shareOfRun(result, cable.fullCycles)),
    series: encodeSeries(result, cable.timeline, result.profile.packetInterval),
  }));
}

export function waitRows(result: RunResult): object[] {
  return longestWaits(result)
    .slice(0, MAX_TABLE_ROWS)
    .map(({ worst, ranks, share }) => ({
      kernel: worst.kernel,
      ranks: describeRanks(ranks),
      what: worst.what,
      place: formatPlace(worst.location),
      code: worst.location?.lineText.trim() ?? "",
      cycles: withCommas(worst.cycles),
      share: formatShare(share),
      percent: Math.round(100 * share),
    }));
}

export function fifoRows(result: RunResult): object[] {
  // The transport has hundreds of FIFOs, which must not crowd out the user's own.
  const fifos = fullestFifos(result);
  const shown = [false, true].flatMap((transport) =>
    fifos.filter(({ worst }) => worst.transport === transport).slice(0, MAX_TABLE_ROWS),
  );
  return shown.map(({ worst, ranks, share }) => ({
    ...worst,
    ranks: describeRanks(ranks),
    depth: withCommas(worst.depth),
    peak: withCommas(worst.peak),
    full: formatShare(shareOfRun(result, worst.fullCycles)),
    share: formatShare(share),
    percent: Math.round(100 * share),
  }));
}
