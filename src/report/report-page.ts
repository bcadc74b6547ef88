// The page of `smi run --report`: one file that loads nothing. All text is laid out here; its script only paints
// the timelines and filters their rows.
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { basename } from "node:path";
import type { RunResult, RunStatus } from "../emulator/result.js";
import { packagePath } from "../files/package-path.js";
import { renderTemplate } from "../files/templates.js";
import { sameEndpoint, type Topology } from "../topology/topology.js";
import { findBottlenecks } from "./analysis.js";
import { drawCluster } from "../picture/draw-cluster.js";
import { MAX_TABLE_ROWS, cableRows, culprits, fifoRows, kernelRows, waitRows } from "./page-rows.js";
import { formatDuration, formatShare, withCommas } from "../diagnostics/wording.js";

/** Beyond this many of the user's kernels, the page opens with alike ones grouped. */
const MAX_UNGROUPED_KERNELS = 24;

const OUTCOMES: Readonly<Record<RunStatus, string>> = {
  ok: "Finished",
  deadlock: "Deadlock",
  fault: "Fault",
  timeout: "Stopped at the cycle limit",
  interrupted: "Interrupted",
};

/** Escapes every string within a value, so that the template cannot forget one. */
function escapeAll(value: unknown): unknown {
  if (typeof value === "string")
    return value.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
  if (Array.isArray(value)) return value.map(escapeAll);
  if (typeof value !== "object" || value === null) return value;
  return Object.fromEntries(Object.entries(value).map(([key, member]) => [key, escapeAll(member)]));
}

/** Round numbers of cycles for the time axis. */
function axisTicks(cycles: number): { label: string; percent: string }[] {
  const magnitude = 10 ** Math.floor(Math.log10(Math.max(cycles / 6, 1)));
  const step = [1, 2, 5, 10].map((factor) => factor * magnitude).find((size) => cycles / size <= 6) ?? 1;
  const count = Math.max(1, Math.ceil((0.92 * cycles) / step));
  return Array.from({ length: count }, (_, index) => ({
    label: withCommas(index * step),
    percent: ((100 * index * step) / Math.max(cycles, 1)).toFixed(2),
  }));
}

async function clusterPicture({ profile }: RunResult, topology: Topology, marked: number[]): Promise<string> {
  const svg = await drawCluster(topology, {
    format: "svg",
    load: (end) => profile.cables.find(({ from }) => sameEndpoint(from, end))?.use ?? 0,
    formatLoad: formatShare,
    fullLoad: 1,
    marked,
  });
  return svg.slice(svg.indexOf("<svg"));
}

/** The HTML page for a run that was asked for `timelines`. */
export async function renderReport(result: RunResult, topology: Topology): Promise<string> {
  const { status, cycles, profile } = result;
  const marked = culprits(result).map(({ rank }) => rank);
  const page = {
    title: `${topology.programs.join(", ")} on ${basename(topology.path)}`,
    status,
    outcome: OUTCOMES[status],
    explanation: result.explanation.trimEnd(),
    seed: result.seed,
    cycles,
    cyclesText: withCommas(cycles),
    duration: formatDuration(cycles, profile.clockMhz),
    clockMhz: profile.clockMhz,
    cableLatency: profile.cableLatency,
    packetInterval: profile.packetInterval,
    memoryBandwidth: profile.memoryBandwidth,
    bucketCycles: profile.bucketCycles,
    fpgas: topology.fpgas.map(({ name }) => name),
    findings: status === "deadlock" || status === "fault" ? [] : findBottlenecks(result),
    ticks: axisTicks(cycles),
    kernels: kernelRows(result),
    isGrouped: profile.kernels.filter(({ transport }) => !transport).length > MAX_UNGROUPED_KERNELS,
    cables: cableRows(result),
    waits: waitRows(result),
    fifos: fifoRows(result),
    maxRows: MAX_TABLE_ROWS,
    hasMarks: marked.length > 0,
  };
  const [script, style] = ["page.js", "page.css"].map((name) =>
    readFileSync(packagePath("templates", "report", name), "utf8"),
  );
  return renderTemplate("report/page", {
    page: escapeAll(page),
    cluster: await clusterPicture(result, topology, marked),
    script,
    scriptHash: createHash("sha256").update(script).digest("base64"),
    style,
  });
}
