// A topology and all of its programs, read and checked together.
import type { Diagnostic } from "../diagnostics/diagnostic.js";
import { type StrictOptions, throwIfRefused } from "../diagnostics/strict.js";
import { type AnalyzedProgram, analyzeProgram, type SourceOptions } from "../extract/analyze.js";
import type { RewrittenFile } from "../opencl/rewrite/rewrite.js";
import type { Operation, ProgramMetadata } from "../program/metadata.js";
import { isCollective } from "../program/operations.js";
import { findProgramSources, isMetadata } from "../topology/program-files.js";
import { readTopology } from "../topology/read-topology.js";
import type { Topology } from "../topology/topology.js";
import { checkAcrossPrograms, refuseAnySource } from "./cross-checks.js";
import {
  type DescribedProgram,
  describeProgram,
  settleSettings,
  type StatedSettings,
} from "./described-program.js";
import type { PlacedOperation } from "./placed-operation.js";

export interface ProjectOptions extends SourceOptions, StrictOptions {
  /** Source files. A program without one is `<program>.cl` beside the topology. */
  readonly files?: readonly string[];
  /** On unless false. */
  readonly p2pRendezvous?: boolean;
}

interface LoadOptions extends ProjectOptions, StatedSettings {
  /** Lets `<program>.json` stand for a program's source, where no kernel of the user's is needed. */
  readonly acceptsMetadata?: boolean;
}

export interface ProjectProgram extends Partial<Pick<AnalyzedProgram, "structs">> {
  readonly name: string;
  readonly metadata: ProgramMetadata;
  /** For each operation, its declared degree in elements. */
  readonly degrees: readonly (number | undefined)[];
  readonly macros: readonly string[];
  /** Files for the folder `<output>/<program>`. The first is `<program>.cl`, unless there is only metadata. */
  readonly rewritten: RewrittenFile[];
}

export interface Project {
  readonly topology: Topology;
  /** Warnings. */
  readonly diagnostics: Diagnostic[];
  /** Every file that was read. */
  readonly inputs: string[];
  readonly programs: ProjectProgram[];
  /** Those that were asked for, and those that metadata states. */
  readonly settings: StatedSettings;
}

/** Programs that share a header would each report its mistakes. */
function withoutRepeats(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  return [...new Map(diagnostics.map((diagnostic) => [JSON.stringify(diagnostic), diagnostic])).values()];
}

/** A collective's protocol differs with groups, so where one program uses them on a port, all must. */
function agreeingOnGroups(operation: Operation, all: readonly PlacedOperation[]): Operation {
  const { type, port, args } = operation;
  const hasGroups = ({ operation: other }: PlacedOperation): boolean =>
    other.port === port && other.type === type && other.args.groups === true;
  return isCollective(type) && all.some(hasGroups)
    ? { ...operation, args: { ...args, groups: true } }
    : operation;
}

/** Throws SmiError with every mistake in the topology, or else with those of all its programs. */
export function loadProject(topologyPath: string, options: LoadOptions = {}): Project {
  const { topology, diagnostics: found } = readTopology(topologyPath);
  const suffixes = options.acceptsMetadata ? [".cl", ".json"] : [".cl"];
  const loaded = new Map<string, AnalyzedProgram | DescribedProgram>();
  for (const [name, files] of findProgramSources(topology, options.files, suffixes)) {
    const isDescribed = options.acceptsMetadata && files.some(isMetadata);
    const { program, diagnostics } = isDescribed ? describeProgram(files) : analyzeProgram(files, options);
    found.push(...diagnostics);
    if (program) loaded.set(name, program);
  }
  const diagnostics = withoutRepeats(found);
  const described = [...loaded.values()].filter((program) => "document" in program);
  const settings = settleSettings(described, options, diagnostics);

  const operations = new Map([...loaded].map(([name, program]) => [name, program.operations]));
  diagnostics.push(...checkAcrossPrograms(topology, operations));
  const everyOperation = [...operations.values()].flat();
  if (settings.p2pRendezvous === false)
    diagnostics.push(...withoutRepeats(everyOperation.flatMap(refuseAnySource)));
  throwIfRefused(diagnostics, options);

  const inputs = [...loaded.values()].flatMap((program) =>
    "document" in program ? program.path : program.inputs,
  );
  return {
    topology,
    diagnostics,
    settings,
    inputs: [...new Set([topologyPath, ...inputs])],
    programs: [...loaded].map(([name, program]) => ({
      name,
      metadata: {
        operations: program.operations.map(({ operation }) => agreeingOnGroups(operation, everyOperation)),
      },
      degrees: program.operations.map(({ degree }) => degree),
      ...("document" in program
        ? { macros: [], rewritten: [] }
        : { macros: program.macros, structs: program.structs, rewritten: program.rewrite(`${name}.cl`) }),
    })),
  };
}
