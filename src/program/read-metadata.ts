// Reads `<program>.json`, as this toolchain or the original SMI wrote it.
import { type Diagnostic, error, throwIfErrors } from "../diagnostics/diagnostic.js";
import { type JsonDocument, type JsonPath, readJson } from "../files/json.js";
import { MAX_REPORTED, quote, suggestChoice } from "../files/json-wording.js";
import { DATA_TYPES } from "./data-types.js";
import type { Operation, ProgramMetadata } from "./metadata.js";
import { isCollective, OPERATION_KINDS, type OperationType } from "./operations.js";
import { REDUCTIONS } from "./reductions.js";

interface ListedOperation {
  readonly type: string;
  readonly port: number;
  readonly data_type?: string;
  readonly buffer_size?: number | null;
  readonly args?: Operation["args"] | null;
}

interface MetadataFile extends Omit<ProgramMetadata, "operations"> {
  readonly operations: readonly ListedOperation[];
}

/** The schema leaves these words open, so that each list stands once, in its table. */
function checkWords({ value, locate }: JsonDocument<MetadataFile>): Diagnostic[] {
  const check = (path: JsonPath, word: string | undefined, what: string, choices: string[]): Diagnostic[] =>
    word === undefined || choices.includes(word)
      ? []
      : [
          error("bad-value", `unknown ${what} ${quote(word)}`, {
            location: locate(path),
            cure: suggestChoice(word, choices),
          }),
        ];
  const types = OPERATION_KINDS.map(({ type }) => type);
  const dataTypes = DATA_TYPES.map(({ name }) => name);
  const reductions = REDUCTIONS.map(({ name }) => name);
  const diagnostics: Diagnostic[] = [];
  for (const [index, { type, data_type, args }] of value.operations.entries()) {
    if (diagnostics.length >= MAX_REPORTED) break;
    diagnostics.push(
      ...check(["operations", index, "type"], type, "operation", types),
      ...check(["operations", index, "data_type"], data_type, "data type", dataTypes),
      ...check(["operations", index, "args", "op_type"], args?.op_type, "reduction", reductions),
    );
  }
  return diagnostics;
}

function checkPorts(operations: readonly Operation[], { locate }: JsonDocument): Diagnostic[] {
  const users = new Map<number, number[]>();
  const diagnostics: Diagnostic[] = [];
  for (const [index, { type, port }] of operations.entries()) {
    const earlier = users.get(port) ?? [];
    const rival = earlier.find(
      (other) => [type, operations[other].type].some(isCollective) || operations[other].type === type,
    );
    if (rival === undefined) {
      users.set(port, [...earlier, index]);
    } else if (diagnostics.length < MAX_REPORTED) {
      diagnostics.push(
        error(
          "port-conflict",
          `port ${port} has both this ${type} and an earlier ${operations[rival].type}`,
          {
            location: locate(["operations", index, "port"]),
            notes: [{ message: "the earlier one is here", location: locate(["operations", rival, "port"]) }],
            cure: "a port may have one push and one pop, or else one collective",
          },
        ),
      );
    }
  }
  return diagnostics;
}

/** Fills in the defaults, and sorts the operations by port, which is the order of a bitstream's FIFOs. */
export function readMetadata(path: string): ProgramMetadata {
  const document = readJson<MetadataFile>(path, "metadata");
  throwIfErrors(checkWords(document));
  const {
    operations: listed,
    consecutive_reads,
    max_ranks,
    p2p_rendezvous,
    protocol_revision,
  } = document.value;
  const operations = listed.map(({ type, port, data_type = "int", buffer_size = null, args }) => ({
    type: type as OperationType,
    port,
    data_type,
    buffer_size,
    args: args ?? {},
  }));
  throwIfErrors(checkPorts(operations, document));
  return {
    operations: operations.sort((a, b) => a.port - b.port),
    consecutive_reads,
    max_ranks,
    p2p_rendezvous,
    protocol_revision,
  };
}
