// Which files are which program of a topology.
import { existsSync, readdirSync } from "node:fs";
import { basename, dirname, extname, join, parse, resolve } from "node:path";
import { type Diagnostic, error, throwIfErrors } from "../diagnostics/diagnostic.js";
import { closestWord } from "../diagnostics/suggest.js";
import { listWords, quote } from "../files/json-wording.js";
import { realPath } from "../files/real-path.js";
import type { Topology } from "./topology.js";

export const isMetadata = (file: string): boolean => extname(file).toLowerCase() === ".json";

/** The listed files of each program that has any. A topology's only program takes them all. */
export function assignListedFiles(topology: Topology, files: readonly string[]): Map<string, string[]> {
  const { programs } = topology;
  const assigned = new Map<string, string[]>();
  const diagnostics: Diagnostic[] = [];
  for (const file of new Map(files.map((file) => [resolve(file), file])).values()) {
    const program =
      programs.length === 1
        ? programs[0]
        : [parse(file).name, basename(file)].find((name) => programs.includes(name));
    if (program !== undefined) {
      assigned.set(program, [...(assigned.get(program) ?? []), file]);
      continue;
    }
    diagnostics.push(
      error("unmatched-file", `${file} is none of the programs of ${topology.path}`, {
        cure: `name each file after its program (${listWords(programs, "or")}), and #include any others`,
      }),
    );
  }
  throwIfErrors(diagnostics);
  return assigned;
}

export function besideTopology(topology: Topology, file: string): string {
  return join(dirname(topology.path), file);
}

function similarProgram({ path }: Topology, program: string): string | undefined {
  try {
    const sources = readdirSync(dirname(path)).filter((file) => file.endsWith(".cl"));
    return closestWord(
      program,
      sources.map((file) => parse(file).name).filter((name) => name !== program),
    );
  } catch {
    return undefined;
  }
}

export function missingProgram(topology: Topology, program: string, searched: readonly string[]): Diagnostic {
  const similar = similarProgram(topology, program);
  return error("missing-program", `cannot find the program ${quote(program)}`, {
    location: topology.fpgas.find((fpga) => fpga.program === program)?.programLocation,
    notes: [{ message: `there is no ${listWords([...new Set(searched)], "or")}` }],
    cure: similar
      ? `did you mean ${quote(similar)}? If not, list its file after the topology`
      : "list its file after the topology, or put the file beside the topology",
  });
}

/** The files of each program: those listed for it, or else the first `<program><suffix>` beside the topology. */
export function findProgramSources(
  topology: Topology,
  files: readonly string[] = [],
  suffixes: readonly string[] = [".cl"],
): Map<string, string[]> {
  const listed = assignListedFiles(topology, files);
  const diagnostics: Diagnostic[] = [];
  const sources = topology.programs.map((program): [string, string[]] => {
    // The topology itself may be called <program>.json.
    const beside = suffixes
      .map((suffix) => besideTopology(topology, program + suffix))
      .filter((file) => realPath(file) !== realPath(topology.path));
    const found = listed.get(program) ?? beside.filter((file) => existsSync(file)).slice(0, 1);
    if (found.length === 0) diagnostics.push(missingProgram(topology, program, beside));
    return [program, found];
  });
  throwIfErrors(diagnostics);
  return new Map(sources);
}
