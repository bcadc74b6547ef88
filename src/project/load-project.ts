// A topology and all of its programs, read and checked together.
import type { Diagnostic } from "../diagnostics/diagnostic.js";
import { type StrictOptions, throwIfRefused } from "../diagnostics/strict.js";
import { type AnalyzedProgram, analyzeProgram, type SourceOptions } from "../extract/analyze.js";
import type { LocatedOperation } from "../extract/resolve/ports.js";
import type { RewrittenFile } from "../opencl/rewrite/rewrite.js";
import type { Operation, ProgramMetadata } from "../program/metadata.js";
import { isCollective } from "../program/operations.js";
import { findProgramSources } from "../topology/program-files.js";
import { readTopology } from "../topology/read-topology.js";
import type { Topology } from "../topology/topology.js";
import { checkAcrossPrograms, refuseAnySource } from "./cross-checks.js";

export interface ProjectOptions extends SourceOptions, StrictOptions {
  /** Source files. A program without one is `<program>.cl` beside the topology. */
  readonly files?: readonly string[];
  /** On unless false. */
  readonly p2pRendezvous?: boolean;
}

export interface ProjectProgram extends Pick<AnalyzedProgram, "structs"> {
  readonly name: string;
  readonly metadata: ProgramMetadata;
  /** For each operation, its declared degree in elements. */
  readonly degrees: readonly (number | undefined)[];
  readonly macros: readonly string[];
  /** Files for the folder `<output>/<program>`. The first is `<program>.cl`. */
  readonly rewritten: RewrittenFile[];
}

export interface Project {
  readonly topology: Topology;
  /** Warnings. */
  readonly diagnostics: Diagnostic[];
  /** Every file that was read. */
  readonly inputs: string[];
  readonly programs: ProjectProgram[];
}

/** Programs that share a header would each report its mistakes. */
function withoutRepeats(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  return [...new Map(diagnostics.map((diagnostic) => [JSON.stringify(diagnostic), diagnostic])).values()];
}

/** A collective's protocol differs with groups, so where one program uses them on a port, all must. */
function agreeingOnGroups(operation: Operation, all: readonly LocatedOperation[]): Operation {
  const { type, port, args } = operation;
  const hasGroups = ({ operation: other }: LocatedOperation): boolean =>
    other.port === port && other.type === type && other.args.groups === true;
  return isCollective(type) && all.some(hasGroups)
    ? { ...operation, args: { ...args, groups: true } }
    : operation;
}

/** Throws SmiError with every mistake in the topology, or else with those of all its programs. */
export function loadProject(topologyPath: string, options: ProjectOptions = {}): Project {
  const { topology, diagnostics: found } = readTopology(topologyPath);
  const analyzed = new Map<string, AnalyzedProgram>();
  for (const [name, files] of findProgramSources(topology, options.files)) {
    const { program, diagnostics } = analyzeProgram(files, options);
    found.push(...diagnostics);
    if (program) analyzed.set(name, program);
  }
  const diagnostics = withoutRepeats(found);

  const operations = new Map([...analyzed].map(([name, program]) => [name, program.operations]));
  diagnostics.push(...checkAcrossPrograms(topology, operations));
  const everyOperation = [...operations.values()].flat();
  if (options.p2pRendezvous === false)
    diagnostics.push(...withoutRepeats(everyOperation.flatMap(refuseAnySource)));
  throwIfRefused(diagnostics, options);

  return {
    topology,
    diagnostics,
    inputs: [...new Set([topologyPath, ...[...analyzed.values()].flatMap(({ inputs }) => inputs)])],
    programs: [...analyzed].map(([name, program]) => ({
      name,
      metadata: {
        operations: program.operations.map(({ operation }) => agreeingOnGroups(operation, everyOperation)),
      },
      degrees: program.operations.map(({ degree }) => degree),
      macros: program.macros,
      structs: program.structs,
      rewritten: program.rewrite(`${name}.cl`),
    })),
  };
}
