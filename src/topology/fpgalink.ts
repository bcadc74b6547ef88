// Paderborn's notation for cables: the `--fpgalink` flags that ask for them, and the FPGALINK<n> variables
// in which a running job finds them. Before a job starts, its hosts are known only as n00, n01, ...
import { type Diagnostic, error, fail, SmiError, throwIfErrors } from "../diagnostics/diagnostic.js";
import { SourceFile } from "../diagnostics/source-file.js";
import { MAX_REPORTED, quote, suggestChoice } from "../files/json-wording.js";
import { MAX_RANKS } from "../program/limits.js";
import { CableList, type PlacedEndpoint, spellEndpoint } from "./cable-list.js";
import { findLinks, type Link } from "./job-script/find-links.js";
import { type MadeTopology, placePrograms, type PlacementOptions, requireHosts } from "./make-topology.js";
import { orFail, parseEndpointName } from "./names.js";
import { isPaderbornShape, PADERBORN_SHAPES, paderbornCabling, fpgasInUse } from "./paderborn-shapes.js";
import { byName } from "./rank-order.js";
import { requireBetween, topologyFile, upTo } from "./shapes.js";
import type { Endpoint, Topology } from "./topology.js";

export interface ImportOptions extends PlacementOptions {
  /** For messages: where the text is from. */
  readonly origin?: string;
  /** The number of hosts, which a named shape needs. The default is what the text's job asks for. */
  readonly nodes?: number;
}

const placeholder = (index: number): string => `n${String(index).padStart(2, "0")}`;

/** A host's name may hold dashes too: the cable's is the one after a channel. */
function readCable({ text, locate }: Link): [PlacedEndpoint, PlacedEndpoint] {
  const first = /^[^:]*:[^:]*:[^:-]*(?=-)/.exec(text)?.[0];
  if (first === undefined) {
    fail("bad-fpgalink", `${quote(text)} is neither a cable nor a shape`, {
      location: locate(),
      cure: text.includes(":")
        ? "write two ends, as in n00:acl0:ch0-n01:acl0:ch0"
        : suggestChoice(text, PADERBORN_SHAPES),
    });
  }
  const readEnd = (offset: number, end: string): PlacedEndpoint => {
    const location = locate(offset, end.length);
    return { ...orFail(parseEndpointName(end), location), location };
  };
  return [readEnd(0, first), readEnd(first.length + 1, text.slice(first.length + 1))];
}

function readRequest(request: Link, options: ImportOptions): [PlacedEndpoint, PlacedEndpoint][] {
  const { text: shape } = request;
  if (!isPaderbornShape(shape)) return [readCable(request)];
  const location = request.locate();
  const nodes = options.nodes ?? request.nodes ?? options.hosts?.length;
  if (nodes === undefined) {
    fail("bad-fpgalink", `the shape ${shape} needs a number of hosts`, {
      location,
      cure: "give it with --nodes",
    });
  }
  const cabling = paderbornCabling(shape, fpgasInUse(shape, nodes));
  const { connections } = topologyFile(cabling, { hosts: upTo(nodes).map(placeholder) });
  return Object.entries(connections).map(([from, to]) =>
    readCable({ text: `${from}-${to}`, locate: () => location }),
  );
}

function listCables(
  requests: readonly Link[],
  options: ImportOptions,
  warnings: readonly Diagnostic[],
): CableList["cables"] {
  const list = new CableList();
  const diagnostics: Diagnostic[] = [];
  for (const request of requests) {
    if (diagnostics.length >= MAX_REPORTED) break;
    try {
      diagnostics.push(
        ...readRequest(request, options)
          .flatMap(([from, to]) => list.add(from, to))
          .slice(0, 2),
      );
    } catch (failure) {
      if (!(failure instanceof SmiError)) throw failure;
      diagnostics.push(
        ...failure.diagnostics.map((diagnostic) => ({ location: request.locate(), ...diagnostic })),
      );
    }
  }
  throwIfErrors([...warnings, ...diagnostics]);
  return list.cables;
}

function withRealHost(end: PlacedEndpoint, hosts: readonly string[] | undefined): PlacedEndpoint {
  const match = /^n(\d+)(:.*)$/.exec(end.fpga);
  if (!hosts || !match) return end;
  requireHosts(hosts, Number(match[1]) + 1);
  return { ...end, fpga: hosts[Number(match[1])] + match[2] };
}

/** Reads a command line, a job script or a job's log. Variables, which have real names, win over flags. */
export function importFpgalinks(text: string, options: ImportOptions = {}): MadeTopology {
  const file = new SourceFile(options.origin ?? "<text>", text);
  const { links, diagnostics } = findLinks(file);
  if (links.length === 0) {
    const reach = text.includes("--fpgalink") ? " that reaches Slurm," : "";
    const message = `${file.path} has no --fpgalink flag${reach} and no FPGALINK<n> variable`;
    const cure = "run this in a job that has asked for cables, or give the job script";
    diagnostics.push(error("no-fpgalinks", message, { cure }));
  }
  throwIfErrors(diagnostics);
  const cables = listCables(links, options, diagnostics).map((ends) =>
    ends.map((end) => withRealHost(end, options.hosts)),
  );
  const names = [...new Set(cables.flat().map(({ fpga }) => fpga))];
  requireBetween(names.length, 1, MAX_RANKS, "a topology", "FPGAs");
  const connections = Object.fromEntries(cables.map((ends) => ends.map(spellEndpoint)));
  const made = placePrograms(names, connections, options.programs);
  return { ...made, diagnostics: [...diagnostics, ...made.diagnostics] };
}

/** The FPGALINK<n> variables of an environment, in order, as `importFpgalinks` reads them. */
export function fpgalinkVariables(environment: Readonly<Record<string, string | undefined>>): string {
  return Object.keys(environment)
    .filter((name) => /^FPGALINK\d+$/.test(name) && environment[name]?.trim())
    .sort((a, b) => a.length - b.length || (a < b ? -1 : 1))
    .map((name) => `${name}=${environment[name]!.trim()}\n`)
    .join("");
}

/** One flag a cable, which needs no quotes in a shell. Hosts become n00, n01, ... in the order of names. */
export function exportFpgalinks({ fpgas, cables }: Topology): string[] {
  const stranger = fpgas.find(({ device }) => !/^acl\d+$/.test(device));
  if (stranger) {
    fail("bad-fpgalink", `--fpgalink cannot name ${stranger.name}`, {
      location: stranger.programLocation,
      cure: "call the devices acl0, acl1, ...",
    });
  }
  const hosts = [...new Set(fpgas.toSorted(byName).map(({ host }) => host))];
  const arePlaceholders = hosts.every((host) => /^n\d\d$/.test(host));
  const spell = ({ rank, channel }: Endpoint): string => {
    const { host, device } = fpgas[rank];
    return `${arePlaceholders ? host : placeholder(hosts.indexOf(host))}:${device}:ch${channel}`;
  };
  return cables.map((ends) => `--fpgalink=${ends.map(spell).join("-")}`);
}
