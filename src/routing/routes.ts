// From a topology and its programs to a verified folder of routing files.
import { join } from "node:path";
import { type Diagnostic, fail, SmiError, throwIfErrors, warning } from "../diagnostics/diagnostic.js";
import { quote, suggestChoice } from "../files/json-wording.js";
import { DEFAULT_OUTPUT_DIRECTORY, ROUTES_DIRECTORY } from "../program/layout.js";
import { defaultMaxRanks } from "../program/limits.js";
import type { ProgramMetadata } from "../program/metadata.js";
import { checkConnected } from "../topology/connectivity.js";
import { readTopology } from "../topology/read-topology.js";
import { withoutCables } from "../topology/select.js";
import type { Topology } from "../topology/topology.js";
import { loadPrograms, type ProgramOptions, type Programs } from "./load-programs.js";
import { buildNetwork } from "./network.js";
import { warnOfLongTree } from "./numbering/renumber.js";
import { reportOn, type RoutesReport } from "./verify/report.js";
import { chooseExitsByPart } from "./search/by-part.js";
import { MAX_EFFORT, STRATEGIES, type Strategy } from "./search/choose-exits.js";
import { findTables, mayServePorts, readTables, routingFiles, writeTables } from "./tables/table-files.js";
import { encodeTables } from "./tables/encoding.js";

export interface VerifyOptions extends ProgramOptions {
  /** One end of each failed cable: `host:device:chN` or `rank:chN`. */
  readonly without?: readonly string[];
}

export interface RoutesOptions extends VerifyOptions {
  readonly strategy?: Strategy;
  /** Multiplies the length of the search for an even load. The default is 1. */
  readonly effort?: number;
}

export interface PlannedRoutes {
  readonly report: RoutesReport;
  /** Every file that was read. */
  readonly inputs: readonly string[];
  /** What `write` puts in the folder, by name. */
  readonly files: ReadonlyMap<string, Uint8Array>;
  write(): void;
}

/** A topology and its programs' metadata, as `codegen` returns them. */
export interface LoadedProject {
  readonly topology: Topology;
  readonly programs: readonly { readonly name: string; readonly metadata: ProgramMetadata }[];
  readonly inputs: readonly string[];
  /** The warnings so far, which the report repeats. */
  readonly diagnostics: readonly Diagnostic[];
}

function searchSettings({ strategy = "safe", effort = 1 }: RoutesOptions): {
  strategy: Strategy;
  effort: number;
} {
  if (!STRATEGIES.includes(strategy)) {
    fail("bad-value", `unknown strategy ${quote(strategy)}`, { cure: suggestChoice(strategy, STRATEGIES) });
  }
  if (!(effort >= 1 && effort <= MAX_EFFORT)) {
    fail("bad-value", `the effort cannot be ${effort}`, { cure: `give 1 to ${MAX_EFFORT}` });
  }
  return { strategy, effort };
}

const callsSmi = ({ operations }: ProgramMetadata): boolean => operations.length > 0;

function requireConnected(topology: Topology, failedCables: RoutesReport["failedCables"]): void {
  const mend = "no route leads around the failed cables: mend one, or cable the parts anew";
  throwIfErrors(checkConnected(topology, failedCables.length > 0 ? mend : undefined));
}

function plan(
  topology: Topology,
  programs: Programs,
  failedCables: RoutesReport["failedCables"],
  options: RoutesOptions,
): PlannedRoutes {
  const { strategy, effort } = searchSettings(options);
  if (programs.byRank.some(callsSmi)) requireConnected(topology, failedCables);
  const ranks = topology.fpgas.length;
  const network = buildNetwork(ranks, topology.cables);
  const length = Math.max(
    ranks,
    ...programs.byRank.map(({ max_ranks }) => max_ranks ?? defaultMaxRanks(ranks)),
  );
  const tables = encodeTables(chooseExitsByPart(topology, strategy, effort), programs.byRank, length);

  const judged = reportOn(
    topology,
    network,
    tables,
    programs.byRank,
    strategy === "safe" ? "error" : "warning",
  );
  // A failed cable is no reason to number the ranks anew.
  const advice = failedCables.length === 0 ? warnOfLongTree(network, programs.byRank) : [];
  const diagnostics = [...programs.diagnostics, ...judged.diagnostics, ...advice];
  throwIfErrors(diagnostics);
  const directory = join(options.outputDirectory ?? DEFAULT_OUTPUT_DIRECTORY, ROUTES_DIRECTORY);
  const inputs = [topology.path, ...programs.inputs];
  const files = routingFiles(topology, tables);
  return {
    report: { ...judged, directory, topology, failedCables, diagnostics },
    inputs,
    files,
    write: () => writeTables(directory, files, inputs),
  };
}

/** All of `routes` but the writing, for a caller with more that could go wrong first. */
export async function planRoutes(topologyPath: string, options: RoutesOptions = {}): Promise<PlannedRoutes> {
  const settings = searchSettings(options);
  const read = readTopology(topologyPath);
  const { topology, failedCables } = withoutCables(read.topology, options.without ?? []);
  const programs = await loadPrograms(topology, options);
  const diagnostics = [...read.diagnostics, ...programs.diagnostics];
  return plan(topology, { ...programs, diagnostics }, failedCables, { ...options, ...settings });
}

/** As `planRoutes`, but reads no file. */
export function planProjectRoutes(
  { topology, programs, inputs, diagnostics }: LoadedProject,
  options: Pick<RoutesOptions, "outputDirectory" | "strategy">,
): PlannedRoutes {
  const byRank = topology.fpgas.map(({ program }) => programs.find(({ name }) => name === program)!.metadata);
  return plan(topology, { byRank, inputs, diagnostics }, [], options);
}

/** Writes `<outputDirectory>/smi-routes`. Throws SmiError, and then nothing has changed. */
export async function routes(topologyPath: string, options: RoutesOptions = {}): Promise<RoutesReport> {
  const { report, write } = await planRoutes(topologyPath, options);
  write();
  return report;
}

/** Tables from elsewhere may come without their programs, and half a verdict is better than none. */
async function loadProgramsIfFound(
  topology: Topology,
  options: ProgramOptions,
): Promise<Pick<Programs, "diagnostics"> & Partial<Programs>> {
  try {
    return await loadPrograms(topology, options);
  } catch (failure) {
    const errors =
      failure instanceof SmiError ? failure.diagnostics.filter(({ severity }) => severity === "error") : [];
    if (errors.length === 0 || errors.some(({ code }) => code !== "missing-program")) throw failure;
    const [{ message, location, cure }] = errors;
    return {
      diagnostics: [
        warning("ckr-unchecked", `${message}, so only the CKS tables are judged`, { location, cure }),
      ],
    };
  }
}

/** Judges existing tables. A lost packet or a cycle is an error among the report's `diagnostics`. */
export async function verifyRoutes(
  topologyPath: string,
  folder: string,
  options: VerifyOptions = {},
): Promise<RoutesReport> {
  const read = readTopology(topologyPath);
  const { topology, failedCables } = withoutCables(read.topology, options.without ?? []);
  const directory = findTables(folder);
  const { outputDirectory = join(directory, "..") } = options;
  const programs = await loadProgramsIfFound(topology, { ...options, outputDirectory });
  if (programs.byRank?.some(callsSmi) ?? mayServePorts(directory, topology))
    requireConnected(topology, failedCables);
  const stored = readTables(directory, topology, programs.byRank !== undefined);
  const network = buildNetwork(topology.fpgas.length, topology.cables);
  const judged = reportOn(topology, network, stored.tables, programs.byRank, "error");
  const diagnostics = [read, programs, stored, judged].flatMap((step) => step.diagnostics);
  return { ...judged, directory, topology, failedCables, diagnostics };
}
