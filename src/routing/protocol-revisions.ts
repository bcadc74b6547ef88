// FPGAs whose transports speak different protocols would misread each other, and nothing would tell.
import { type Diagnostic, error, warning } from "../diagnostics/diagnostic.js";
import { listWords, quote } from "../files/json-wording.js";
import type { ProgramMetadata } from "../program/metadata.js";

export interface DescribedProgram {
  readonly name: string;
  /** The metadata or source that it was read from. */
  readonly file: string;
  readonly metadata: ProgramMetadata;
}

export function checkProtocolRevisions(programs: readonly DescribedProgram[]): Diagnostic[] {
  const revisions = new Set(programs.map(({ metadata }) => metadata.protocol_revision));
  if (revisions.size === 1 || programs.every(({ metadata }) => metadata.operations.length === 0)) return [];
  const notes = programs.map(({ file, metadata: { protocol_revision: revision } }) => ({
    message: revision === undefined ? `${file} records none` : `${file} records revision ${revision}`,
  }));
  revisions.delete(undefined);
  if (revisions.size > 1) {
    const message = `the job mixes revisions ${listWords([...revisions].map(String))} of the protocol, whose FPGAs would misread each other`;
    const cure = "generate and synthesise all of the job's programs with one release of smi";
    return [error("protocol-mismatch", message, { notes, cure })];
  }
  const unknown = programs.filter(({ metadata }) => metadata.protocol_revision === undefined);
  return [
    warning(
      "protocol-unknown",
      `${listWords(unknown.map(({ name }) => quote(name)))} may not speak revision ${[...revisions][0]} of the protocol, as the rest of the job does`,
      {
        notes,
        cure: "give the metadata that `smi codegen` wrote for each bitstream; if that records none, generate and synthesise the program again",
      },
    ),
  ];
}
