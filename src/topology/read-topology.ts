// Reads a topology file: first its FPGAs, which fix the ranks, then its cables.
import { type Diagnostic, error, fail, throwIfErrors } from "../diagnostics/diagnostic.js";
import { closestWord } from "../diagnostics/suggest.js";
import { type JsonDocument, readJson } from "../files/json.js";
import { MAX_REPORTED, quote } from "../files/json-wording.js";
import { programIdentifier } from "../program/layout.js";
import { MAX_RANKS } from "../program/limits.js";
import { CableList, type PlacedEndpoint } from "./cable-list.js";
import { warnOfParts } from "./connectivity.js";
import { parseEndpointName, parseFpgaName, parseProgramName } from "./names.js";
import { checkRankOrder, inRankOrder } from "./rank-order.js";
import type { Cable, Fpga, Topology, TopologyFile } from "./topology.js";

type Document = JsonDocument<TopologyFile>;

function readFpgas({ value, locate }: Document, diagnostics: Diagnostic[]): Fpga[] {
  const listed = Object.entries(value.fpgas);
  if (listed.length > MAX_RANKS) {
    fail("too-many-ranks", `the topology has ${listed.length} FPGAs, and the limit is ${MAX_RANKS}`, {
      location: locate(["fpgas", listed[MAX_RANKS][0]], "key"),
      cure: "use fewer FPGAs: a packet has one byte for a rank",
    });
  }
  const fpgas = new Map<string, Fpga>();
  const programsRefused = new Set<string>();
  for (const [key, text] of listed) {
    const location = locate(["fpgas", key], "key");
    const programLocation = locate(["fpgas", key]);
    const named = parseFpgaName(key);
    const runs = parseProgramName(text);
    if ("problem" in named) diagnostics.push(named.problem(location));
    if ("problem" in runs && !programsRefused.has(text)) {
      programsRefused.add(text);
      diagnostics.push(runs.problem(programLocation));
    }
    if ("problem" in named) continue;
    const first = fpgas.get(named.name);
    if (first) {
      diagnostics.push(
        error("duplicate-key", `the FPGA ${named.name} appears twice`, {
          location,
          notes: [{ message: "it first appears here", location: first.nameLocation }],
          cure: "remove or rename one of the two",
        }),
      );
      continue;
    }
    const program = "problem" in runs ? "" : runs.program;
    fpgas.set(named.name, { ...named, program, nameLocation: location, programLocation });
  }
  return [...fpgas.values()];
}

/** Two programs cannot share one `SmiInit_<program>`. */
function listPrograms(fpgas: readonly Fpga[], diagnostics: Diagnostic[]): string[] {
  const programs = new Set<string>();
  const firstByIdentifier = new Map<string, Fpga>();
  for (const fpga of fpgas) {
    if (programs.has(fpga.program)) continue;
    programs.add(fpga.program);
    const identifier = programIdentifier(fpga.program);
    const first = firstByIdentifier.get(identifier);
    if (!first) {
      firstByIdentifier.set(identifier, fpga);
      continue;
    }
    const both = `${quote(first.program)} and ${quote(fpga.program)}`;
    diagnostics.push(
      error("program-name-clash", `the programs ${both} would both define SmiInit_${identifier}`, {
        location: fpga.programLocation,
        notes: [{ message: "the other is named here", location: first.programLocation }],
        cure: "rename one of the two",
      }),
    );
  }
  return [...programs];
}

function readCables({ value, locate }: Document, fpgas: readonly Fpga[], diagnostics: Diagnostic[]): Cable[] {
  const ranks = new Map(fpgas.map(({ name }, rank) => [name, rank]));
  const missing = new Set<string>();

  function readEnd(key: string, text: string, part: "key" | "value"): PlacedEndpoint | undefined {
    const location = locate(["connections", key], part);
    const end = parseEndpointName(text);
    if ("problem" in end) return void diagnostics.push(end.problem(location));
    if (ranks.has(end.fpga)) return { ...end, location };
    if (missing.has(end.fpga)) return undefined;
    missing.add(end.fpga);
    const closest = closestWord(end.fpga, ranks.keys());
    diagnostics.push(
      error("unknown-fpga", `${end.fpga} is not listed under "fpgas"`, {
        location,
        cure: closest ? `add it there, or did you mean ${closest}?` : "add it there, with its program",
      }),
    );
    return undefined;
  }

  const list = new CableList();
  for (const [key, text] of Object.entries(value.connections ?? {})) {
    if (diagnostics.length >= MAX_REPORTED) break;
    const [from, to] = [readEnd(key, key, "key"), readEnd(key, text, "value")];
    if (from && to) diagnostics.push(...list.add(from, to));
  }
  return list.cables.map(([from, to]) => [
    { rank: ranks.get(from.fpga)!, channel: from.channel },
    { rank: ranks.get(to.fpga)!, channel: to.channel },
  ]);
}

/** Throws SmiError with all that is wrong. Warnings come back as `diagnostics`. */
export function readTopology(path: string): { topology: Topology; diagnostics: Diagnostic[] } {
  if (path.endsWith(".cl")) {
    fail("no-topology", `${path} is a program, but a topology is expected here`, {
      cure: "give the topology first and the programs after it; `smi topology` makes one",
    });
  }
  const document = readJson<TopologyFile>(path, "topology");
  const diagnostics: Diagnostic[] = [];
  const listed = readFpgas(document, diagnostics);
  const programs = listPrograms(listed, diagnostics);
  const fpgas = inRankOrder(listed, document, diagnostics);
  const cables = readCables(document, fpgas, diagnostics);
  throwIfErrors(diagnostics);
  return {
    topology: { path, fpgas, cables, programs },
    diagnostics: [...diagnostics, ...(document.value.ranks ? [] : checkRankOrder(fpgas))],
  };
}

/** For a caller that does not go on to load the programs, which alone tell whether a split cluster will do. */
export function readTopologyAlone(path: string): ReturnType<typeof readTopology> {
  const { topology, diagnostics } = readTopology(path);
  return { topology, diagnostics: [...diagnostics, ...warnOfParts(topology)] };
}
