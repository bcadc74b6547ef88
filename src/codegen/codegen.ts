import { dirname, join } from "node:path";
import { type Diagnostic, fail } from "../diagnostics/diagnostic.js";
import { requireWhole } from "../diagnostics/require-whole.js";
import { type StrictOptions, throwIfRefused } from "../diagnostics/strict.js";
import { realPath } from "../files/real-path.js";
import { type OutputFile, writeFiles } from "../files/write-files.js";
import { readAocFlags } from "../opencl/aoc-flags.js";
import {
  DEFAULT_OUTPUT_DIRECTORY,
  DEVICE_FILE,
  HOST_FILE,
  kernelPath,
  metadataPath,
} from "../program/layout.js";
import {
  DEFAULT_CONSECUTIVE_READS,
  defaultMaxRanks,
  MAX_CONSECUTIVE_READS,
  MAX_RANKS,
} from "../program/limits.js";
import { formatMetadata, type ProgramMetadata, PROTOCOL_REVISION } from "../program/metadata.js";
import { loadProject, type ProjectProgram } from "../project/load-project.js";
import type { Topology } from "../topology/topology.js";
import { EMULATED_CABLES_FILE, renderDevice, renderEmulatedCables, type TransportSize } from "./device.js";
import { renderHost } from "./host.js";
import type { PopNeeds } from "./stream-sizes.js";

export interface CodegenOptions extends StrictOptions {
  /** Source files; a program that none is named after is looked for beside the topology. */
  readonly files?: string[];
  readonly outputDirectory?: string;
  readonly includeDirectories?: string[];
  readonly defines?: string[];
  /** More arguments for aoc. Emulation honours those that change what a program means. */
  readonly aocFlags?: readonly string[];
  readonly maxRanks?: number;
  readonly consecutiveReadLimit?: number;
  readonly p2pRendezvous?: boolean;
}

export interface GeneratedProgram extends TransportSize, Partial<Pick<ProjectProgram, "structs">> {
  readonly name: string;
  readonly metadata: ProgramMetadata;
  /** The rewritten kernel, which includes everything else that a compiler needs. */
  readonly kernelPath: string;
  /** For each rewritten file, the user's file that it stands for. */
  readonly origins: Record<string, string>;
  /** Whether it is meant for `-cl-single-precision-constant`. */
  readonly singlePrecisionConstants?: boolean;
}

export interface CodegenResult {
  readonly topology: Topology;
  readonly programs: GeneratedProgram[];
  readonly hostPath: string;
  /** Every file of the user's that was read. */
  readonly inputs: string[];
  readonly diagnostics: Diagnostic[];
}

export interface PlannedCode {
  readonly generated: CodegenResult;
  /** What belongs in the folder of a program's kernel. */
  filesOf(program: GeneratedProgram): OutputFile<string>[];
  write(): void;
}

type TransportSettings = Required<Omit<ProgramMetadata, "operations">>;

function transportSettings({ fpgas, path }: Topology, options: CodegenOptions): TransportSettings {
  const { maxRanks = defaultMaxRanks(fpgas.length), consecutiveReadLimit = DEFAULT_CONSECUTIVE_READS } =
    options;
  requireWhole("maxRanks", maxRanks, 1, MAX_RANKS);
  if (maxRanks < fpgas.length) {
    fail("too-many-ranks", `${path} has ${fpgas.length} FPGAs, but --max-ranks is ${maxRanks}`, {
      location: fpgas[maxRanks].programLocation,
      cure: `raise --max-ranks to at least ${fpgas.length}, or leave it out`,
    });
  }
  requireWhole("consecutiveReadLimit", consecutiveReadLimit, 1, MAX_CONSECUTIVE_READS);
  return {
    consecutive_reads: consecutiveReadLimit,
    max_ranks: maxRanks,
    p2p_rendezvous: options.p2pRendezvous ?? true,
    protocol_revision: PROTOCOL_REVISION,
  };
}

function popNeedsByPort(programs: readonly ProjectProgram[]): Map<number, PopNeeds> {
  const needs = new Map<number, PopNeeds>();
  for (const { metadata, degrees } of programs) {
    metadata.operations.forEach(({ type, port, args }, i) => {
      if (type !== "pop") return;
      const { degree = 0, pollsAnySource = false } = needs.get(port) ?? {};
      needs.set(port, {
        degree: Math.max(degree, degrees[i] ?? 0),
        pollsAnySource: pollsAnySource || Boolean(args.any_source && args.non_blocking),
      });
    });
  }
  return needs;
}

/** All of `codegen` but the writing. A program that is given as metadata gets a transport, but no kernel. */
export function planCode(
  topologyPath: string,
  options: CodegenOptions = {},
  acceptsMetadata = false,
): PlannedCode {
  const { outputDirectory = DEFAULT_OUTPUT_DIRECTORY } = options;
  const { singlePrecisionConstants, ...aoc } = readAocFlags(options.aocFlags);
  const { topology, inputs, ...project } = loadProject(topologyPath, {
    ...options,
    acceptsMetadata,
    includeDirectories: [...(options.includeDirectories ?? []), ...aoc.includeDirectories],
    defines: [...(options.defines ?? []), ...aoc.defines],
  });
  const diagnostics = [...aoc.diagnostics, ...project.diagnostics];
  throwIfRefused(diagnostics, options);
  const settings = transportSettings(topology, { ...options, ...project.settings });
  const emulatedCables = renderEmulatedCables(topology);
  const popNeeds = popNeedsByPort(project.programs);
  const files: OutputFile<string>[] = [];

  const programs = project.programs.map(
    ({ name, metadata: { operations }, macros, degrees, structs, rewritten }): GeneratedProgram => {
      const metadata = { operations, ...settings };
      const { text, ...size } = renderDevice(metadata, { userMacros: macros, degrees, popNeeds });
      const kernel = kernelPath(outputDirectory, name);
      const beside = (file: string): string => join(dirname(kernel), file);
      const metadataFile = { path: metadataPath(outputDirectory, name), content: formatMetadata(metadata) };
      const isGiven =
        rewritten.length === 0 && inputs.slice(1).map(realPath).includes(realPath(metadataFile.path));
      files.push(
        ...(isGiven ? [] : [metadataFile]),
        { path: beside(DEVICE_FILE), content: text },
        { path: beside(EMULATED_CABLES_FILE), content: emulatedCables },
        ...rewritten.map((file) => ({ path: beside(file.name), content: file.text })),
      );
      const origins = Object.fromEntries(
        rewritten.flatMap((file) => (file.origin ? [[beside(file.name), file.origin]] : [])),
      );
      return {
        name,
        metadata,
        kernelPath: kernel,
        origins,
        structs,
        ...size,
        singlePrecisionConstants,
      };
    },
  );

  const hostPath = join(outputDirectory, HOST_FILE);
  files.push({ path: hostPath, content: renderHost(programs) });
  return {
    generated: { topology, programs, hostPath, inputs: [...inputs], diagnostics },
    filesOf: (program) => files.filter(({ path }) => dirname(path) === dirname(program.kernelPath)),
    write: () => void writeFiles(files, inputs),
  };
}

/** Checks every program of a topology, then writes its metadata, kernel and transport, and the host code. */
export function codegen(topologyPath: string, options: CodegenOptions = {}): CodegenResult {
  const { generated, write } = planCode(topologyPath, options);
  write();
  return generated;
}
