// The plain summary of a run: its buffers, its modelled time, and where the cycles went.
import { halfFromBits, halfToBits } from "../emulator/buffers/half.js";
import { type BufferView, viewsOf } from "../emulator/buffers/lazy-values.js";
import type { KernelProfile, PrintedLine, RunResult } from "../emulator/result.js";
import { counted, describeRanks, withCommas } from "../diagnostics/wording.js";
import { groupBy } from "../diagnostics/group-by.js";

const SHOWN_VALUES = 8;
const SHOWN_ROWS = 16;
const SHOWN_CABLES = 4;

export const formatPrinted = ({ rank, text }: PrintedLine): string => `[rank ${rank}] ${text}\n`;

const percent = (part: number, whole = 1): string => `${whole > 0 ? Math.round((100 * part) / whole) : 0}%`;

const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);

function table(headings: readonly string[], rows: readonly string[][]): string[] {
  if (rows.length === 0) return [];
  const shown = [headings, ...rows];
  const widths = headings.map((_, i) => Math.max(...shown.map((row) => row[i].length)));
  return [
    "",
    ...shown.map((row) =>
      row
        .map((cell, i) => cell.padEnd(widths[i]))
        .join("  ")
        .trimEnd(),
    ),
  ];
}

const ranksOf = (group: readonly { rank: number }[]): string =>
  describeRanks(group.map(({ rank }) => rank)).replace(/^ranks? /, "");

const NARROW_FLOATS: Readonly<Record<string, (value: number) => number>> = {
  float: Math.fround,
  half: (value) => halfFromBits(halfToBits(value)),
};

/** A float's digits stop where they no longer tell it from its neighbours. */
function formatNumber(value: number | bigint, scalar: string): string {
  const round = NARROW_FLOATS[scalar];
  if (!round || typeof value === "bigint" || (scalar === "half" && Number.isInteger(value)))
    return String(value);
  const candidates = [3, 4, 5, 6, 7, 8, 9].map((digits) => Number(value.toPrecision(digits)));
  return String(candidates.find((candidate) => round(candidate) === value) ?? value);
}

function preview(view: BufferView): string {
  const start = view
    .slice(0, SHOWN_VALUES)
    .map((value) => formatNumber(value, view.scalar))
    .join(" ");
  return view.length > SHOWN_VALUES ? `${start} ... (${withCommas(view.length)} values)` : start;
}

/** Ranks whose buffers begin alike share a row. */
function bufferRows({ ranks }: RunResult): string[][] {
  const all = ranks.flatMap((result) =>
    [...viewsOf(result)].map(([name, view]) => ({ name, rank: result.rank, values: preview(view) })),
  );
  return groupBy(all, ({ name }) => name).flatMap((holders) => {
    const groups = groupBy(holders, ({ values }) => values);
    const rows = groups.slice(0, SHOWN_ROWS).map((group) => [group[0].name, ranksOf(group), group[0].values]);
    const rest = groups.slice(SHOWN_ROWS).flat();
    return rest.length > 0 ? [...rows, [rest[0].name, ranksOf(rest), "(see --json or --save)"]] : rows;
  });
}

function kernelRow(group: readonly KernelProfile[], showsMemory: boolean): string[] {
  const cycles = sum(group.map(({ start, end }) => end - start));
  const busy = sum(group.map((kernel) => kernel.busy));
  const onMemory = sum(group.map(({ stalledOnMemory = 0 }) => stalledOnMemory));
  const sites = groupBy(
    group.flatMap(({ stalls }) => stalls),
    ({ location, what }) => [location?.file, location?.line, what],
  );
  const [worst] = sites
    .map((same) => ({ ...same[0], cycles: sum(same.map((stall) => stall.cycles)) }))
    .sort((a, b) => b.cycles - a.cycles);
  const isMean = group.some(({ start, end }) => (end - start) * group.length !== cycles);
  const place = worst?.location ? `, ${worst.location.file}:${worst.location.line}` : "";
  return [
    group[0].name,
    ranksOf(group),
    withCommas(Math.round(cycles / group.length)) + (isMean ? " (mean)" : ""),
    percent(busy, cycles),
    percent(cycles - busy - onMemory, cycles),
    ...(showsMemory ? [percent(onMemory, cycles)] : []),
    worst ? worst.what + place : "",
  ];
}

/** Ranks share a row, with their mean, if the kernel runs about as long, is about as busy, and waits in the same place. */
function kernelRows({ profile }: RunResult): string[][] {
  const byName = groupBy(
    profile.kernels.filter(({ transport }) => !transport),
    ({ name }) => name,
  );
  return byName.flatMap((same) => {
    const longest = Math.max(1, ...same.map(({ start, end }) => end - start));
    const quarters = (cycles: number): number => Math.round((4 * cycles) / longest);
    return groupBy(same, ({ busy, start, end, stalls: [worst] }) => [
      quarters(end - start),
      quarters(busy),
      worst?.location?.line,
      worst?.what,
    ]).map((group) => kernelRow(group, profile.memoryBandwidth !== undefined));
  });
}

function cableRows({ profile }: RunResult): string[][] {
  const busiest = profile.cables.filter(({ packets }) => packets > 0).sort((a, b) => b.packets - a.packets);
  return busiest
    .slice(0, SHOWN_CABLES)
    .map(({ from, to, packets, use }) => [
      `rank ${from.rank} ch${from.channel} -> rank ${to.rank} ch${to.channel}`,
      withCommas(packets),
      percent(use),
    ]);
}

function formatTime(microseconds: number): string {
  const [value, unit] =
    microseconds >= 1e6
      ? [microseconds / 1e6, "s"]
      : microseconds >= 1e3
        ? [microseconds / 1e3, "ms"]
        : [microseconds, "µs"];
  return `${Number(value.toPrecision(3))} ${unit}`;
}

function explorationLines({ exploration, status }: RunResult): string[] {
  if (!exploration) return [];
  const { tried, seed, difference } = exploration;
  if (difference)
    return [
      "",
      `seed ${seed} differs from the run with no stalls: ${difference}`,
      `repeat it with --seed ${seed} in place of --explore`,
    ];
  return [
    "",
    `${counted(tried, "seed")} gave the same outcome${status === "ok" ? " and buffers" : ""} as the run with no stalls`,
  ];
}

export function formatSummary(result: RunResult): string {
  const {
    status,
    cycles,
    ranks,
    seed,
    profile: { clockMhz, memoryBandwidth },
  } = result;
  const stalls = memoryBandwidth ? ["stalled on channels", "on memory"] : ["stalled"];
  const heading = `${status}: ${counted(ranks.length, "rank")}, ${counted(cycles, "modelled cycle")} (${formatTime(cycles / clockMhz)} at ${clockMhz} MHz)${seed === undefined ? "" : `, seed ${seed}`}`;
  // After a failure its explanation matters most, and must fit on the screen.
  const tables =
    status === "deadlock" || status === "fault"
      ? []
      : [
          ...table(["buffer", "ranks", "values"], bufferRows(result)),
          ...table(["kernel", "ranks", "cycles", "busy", ...stalls, "mostly on"], kernelRows(result)),
          ...table(["busiest cables", "packets", "use"], cableRows(result)),
        ];
  return [heading, ...tables, ...explorationLines(result)].map((line) => `${line}\n`).join("");
}
