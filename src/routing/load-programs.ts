// Finds the metadata of each program, which its CKR tables depend on.
import { existsSync } from "node:fs";
import { type Diagnostic, fail, SmiError, throwIfErrors, warning } from "../diagnostics/diagnostic.js";
import { listWords, quote } from "../files/json-wording.js";
import { realPath } from "../files/real-path.js";
import { DEFAULT_OUTPUT_DIRECTORY, metadataPath } from "../program/layout.js";
import type { ProgramMetadata } from "../program/metadata.js";
import { readMetadata } from "../program/read-metadata.js";
import { assignListedFiles, besideTopology, isMetadata, missingProgram } from "../topology/program-files.js";
import type { Topology } from "../topology/topology.js";
import { checkProtocolRevisions } from "./protocol-revisions.js";
import { ckrTables } from "./tables/encoding.js";

export interface ProgramOptions {
  /** Metadata (`.json`) or source files of the programs. */
  readonly files?: readonly string[];
  readonly outputDirectory?: string;
  readonly includeDirectories?: string[];
  readonly defines?: string[];
  /** As the bitstreams were generated. Needed only where their metadata does not say. */
  readonly maxRanks?: number;
  readonly p2pRendezvous?: boolean;
}

export interface Programs {
  readonly byRank: readonly ProgramMetadata[];
  readonly inputs: readonly string[];
  readonly diagnostics: readonly Diagnostic[];
}

interface Loaded {
  readonly metadata: ProgramMetadata;
  readonly files: readonly string[];
  readonly diagnostics: readonly Diagnostic[];
}

function withSettings(metadata: ProgramMetadata, file: string, options: ProgramOptions): ProgramMetadata {
  const settle = <T>(key: string, stated: T | undefined, asked: T | undefined): T | undefined => {
    if (stated === undefined || asked === undefined || stated === asked) return stated ?? asked;
    fail("setting-conflict", `${file} has ${quote(key)}: ${stated}, but ${asked} was asked for`, {
      cure: "the tables must fit the bitstream: drop the flag here, or give it to `smi codegen` first",
    });
  };
  return {
    ...metadata,
    max_ranks: settle("max_ranks", metadata.max_ranks, options.maxRanks),
    p2p_rendezvous: settle("p2p_rendezvous", metadata.p2p_rendezvous, options.p2pRendezvous),
  };
}

async function load(files: string[], options: ProgramOptions): Promise<Loaded> {
  if (!files.some(isMetadata)) {
    const { extract } = await import("../extract/extract.js");
    const { metadata, inputs, diagnostics } = extract(files, options);
    return { metadata: withSettings(metadata, files[0], options), files: inputs, diagnostics };
  }
  if (files.length > 1) {
    fail("ambiguous-program", `${listWords(files)} are all given for one program`, {
      cure: "give either its one metadata file or its source files",
    });
  }
  return { metadata: withSettings(readMetadata(files[0]), files[0], options), files, diagnostics: [] };
}

function sameTables(a: ProgramMetadata, b: ProgramMetadata): boolean {
  return ckrTables(a).join(";") === ckrTables(b).join(";");
}

/** Warns if files that were passed over would have given other tables. That they fail to load is no news. */
async function compare(used: Loaded, others: string[], options: ProgramOptions): Promise<Diagnostic[]> {
  try {
    const { metadata } = await load(others, options);
    const p2p_rendezvous = metadata.p2p_rendezvous ?? used.metadata.p2p_rendezvous;
    if (sameTables(used.metadata, { ...metadata, p2p_rendezvous })) return [];
  } catch (failure) {
    if (failure instanceof SmiError) return [];
    throw failure;
  }
  return [
    warning("programs-differ", `the tables follow ${used.files[0]}, and do not fit ${listWords(others)}`, {
      cure: "check which of the two the bitstream was made from; `smi codegen` brings the output folder up to date",
    }),
  ];
}

/** In order: listed metadata, what `codegen` left, listed sources, and what stands beside the topology. */
async function loadProgram(
  topology: Topology,
  name: string,
  listed: string[],
  options: ProgramOptions,
): Promise<Loaded> {
  // The topology itself may be called <program>.json.
  const isThere = (file: string): boolean => existsSync(file) && realPath(file) !== realPath(topology.path);
  const generated = metadataPath(options.outputDirectory ?? DEFAULT_OUTPUT_DIRECTORY, name);
  const left = isThere(generated) ? [generated] : [];
  const [preferred, passedOver] =
    listed.some(isMetadata) || left.length === 0 ? [listed, left] : [left, listed];
  if (preferred.length > 0) {
    const used = await load(preferred, options);
    const differences = passedOver.length > 0 ? await compare(used, passedOver, options) : [];
    return { ...used, diagnostics: [...used.diagnostics, ...differences] };
  }
  const beside = [".cl", ".json"].map((suffix) => besideTopology(topology, name + suffix));
  const found = beside.find(isThere);
  if (found === undefined) throw new SmiError([missingProgram(topology, name, [generated, beside[0]])]);
  return load([found], options);
}

function checkCapacity({ fpgas }: Topology, name: string, { max_ranks }: ProgramMetadata): Diagnostic[] {
  if (max_ranks === undefined || fpgas.length <= max_ranks) return [];
  return [
    warning(
      "more-ranks-than-generated",
      `the topology has ${fpgas.length} ranks, but ${quote(name)} was generated for at most ${max_ranks}`,
      {
        location: fpgas.find(({ program }) => program === name)?.programLocation,
        cure: `run \`smi codegen --max-ranks ${fpgas.length}\` and synthesise again, or use fewer FPGAs`,
      },
    ),
  ];
}

export async function loadPrograms(topology: Topology, options: ProgramOptions): Promise<Programs> {
  const listed = assignListedFiles(topology, options.files ?? []);
  const programs = new Map<string, Loaded>();
  const diagnostics: Diagnostic[] = [];
  for (const name of topology.programs) {
    try {
      const loaded = await loadProgram(topology, name, listed.get(name) ?? [], options);
      programs.set(name, loaded);
      diagnostics.push(...loaded.diagnostics, ...checkCapacity(topology, name, loaded.metadata));
    } catch (failure) {
      if (!(failure instanceof SmiError)) throw failure;
      diagnostics.push(...failure.diagnostics);
    }
  }
  diagnostics.push(
    ...checkProtocolRevisions(
      [...programs].map(([name, { files, metadata }]) => ({ name, file: files[0], metadata })),
    ),
  );
  throwIfErrors(diagnostics);
  return {
    byRank: topology.fpgas.map(({ program }) => programs.get(program)!.metadata),
    inputs: [...[...listed.values()].flat(), ...[...programs.values()].flatMap(({ files }) => files)],
    diagnostics,
  };
}
