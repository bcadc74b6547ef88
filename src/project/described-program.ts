// A program that has no OpenCL: `<program>.json` lists its operations, and hardware is generated from that alone.
import {
  type Diagnostic,
  type DiagnosticDetails,
  error,
  type Location,
  SmiError,
} from "../diagnostics/diagnostic.js";
import { type JsonDocument, type JsonPath, readJson } from "../files/json.js";
import { quote } from "../files/json-wording.js";
import { dataTypeNamed, packetsForElements } from "../program/data-types.js";
import { MAX_DEGREE, MAX_RANKS } from "../program/limits.js";
import type { Operation, ProgramMetadata } from "../program/metadata.js";
import { operationKind } from "../program/operations.js";
import { readMetadata } from "../program/read-metadata.js";
import { REDUCTIONS } from "../program/reductions.js";
import type { PlacedOperation } from "./placed-operation.js";

/** What a file may say in place of a flag. */
export interface StatedSettings {
  readonly maxRanks?: number;
  readonly p2pRendezvous?: boolean;
}

export interface DescribedProgram {
  readonly path: string;
  readonly operations: readonly PlacedOperation[];
  readonly document: JsonDocument<ProgramMetadata>;
}

type Locate = (...path: JsonPath) => Location;

/** Tables do not depend on these, so reading metadata lets them pass. Hardware does. */
function checkBuildable({ type, data_type, buffer_size, args }: Operation, locate: Locate): Diagnostic[] {
  const found: Diagnostic[] = [];
  const refuse = (path: JsonPath, message: string, cure: string): void =>
    void found.push(error("bad-operation", message, { location: locate(...path), cure }));
  const element = dataTypeNamed(data_type);
  const reduction = REDUCTIONS.find(({ name }) => name === args.op_type);
  if (reduction && !operationKind(type).parameters.includes("op")) {
    refuse(["args", "op_type"], `the operation ${quote(type)} reduces nothing`, 'remove "op_type"');
  } else if (reduction?.integersOnly && element.isFloat) {
    const message = `the reduction ${quote(reduction.name)} is for integers, not for ${data_type}`;
    refuse(["args", "op_type"], message, "give an integer type, or another reduction");
  }
  if (args.any_source && type !== "pop") {
    refuse(["args", "any_source"], "only a pop can take from any source", 'remove "any_source"');
  }
  const most = packetsForElements(MAX_DEGREE, element);
  if ((buffer_size ?? 0) > most) {
    const message = `a buffer of ${buffer_size} packets is more than a port can have`;
    refuse(["buffer_size"], message, `give at most ${most} for ${data_type}`);
  }
  return found;
}

/** As `smi extract` would have written it. */
function withDefaults(operation: Operation): Operation {
  const { parameters } = operationKind(operation.type);
  const { data_type, args } = operation;
  return {
    ...operation,
    data_type: parameters.includes("type") ? data_type : "int",
    args: parameters.includes("op") ? { op_type: "add", ...args } : args,
  };
}

function describe(path: string, diagnostics: Diagnostic[]): DescribedProgram {
  const { operations } = readMetadata(path);
  const document = readJson<ProgramMetadata>(path, "metadata");
  const place = (operation: Operation): PlacedOperation => {
    const { type, port, args } = operation;
    const index = document.value.operations.findIndex(
      (listed) => listed.type === type && listed.port === port,
    );
    const locate: Locate = (...keys) => document.locate(["operations", index, ...keys]);
    diagnostics.push(...checkBuildable(operation, locate));
    const details = (cure: string): DiagnosticDetails => ({ location: locate("args", "any_source"), cure });
    return {
      operation: withDefaults(operation),
      opener: { location: locate("port") },
      degree: undefined,
      isOnlyInGroups: args.groups === true,
      anySource: args.any_source ? { details } : undefined,
    };
  };
  return { path, operations: operations.map(place), document };
}

/** Never throws for bad input, so that a caller can gather the mistakes of several programs. */
export function describeProgram(files: readonly string[]): {
  program?: DescribedProgram;
  diagnostics: readonly Diagnostic[];
} {
  if (files.length > 1) {
    const cure = "give either its one metadata file or its source files";
    return {
      diagnostics: [
        error("ambiguous-program", `${files.join(", ")} are all given for one program`, { cure }),
      ],
    };
  }
  try {
    const diagnostics: Diagnostic[] = [];
    const program = describe(files[0], diagnostics);
    return { program: diagnostics.length > 0 ? undefined : program, diagnostics };
  } catch (failure) {
    if (!(failure instanceof SmiError)) throw failure;
    return failure;
  }
}

/** `smi routes` will believe the files, so the hardware must be as they say. */
export function settleSettings(
  programs: readonly DescribedProgram[],
  asked: StatedSettings,
  diagnostics: Diagnostic[],
): StatedSettings {
  const settle = <Key extends "max_ranks" | "p2p_rendezvous">(
    key: Key,
    flagged: ProgramMetadata[Key],
  ): ProgramMetadata[Key] => {
    let settled = flagged;
    let origin = "was asked for";
    for (const { path, document } of programs) {
      const stated: ProgramMetadata[Key] = document.value[key];
      if (stated === undefined || stated === settled) continue;
      if (settled === undefined) {
        [settled, origin] = [stated, `is in ${path}`];
        continue;
      }
      diagnostics.push(
        error("setting-conflict", `${quote(key)} is ${stated} here, but ${settled} ${origin}`, {
          location: document.locate([key]),
          cure: "give one value for all of a topology's programs, or leave it out here",
        }),
      );
    }
    return settled;
  };
  const maxRanks = settle("max_ranks", asked.maxRanks);
  return {
    // The original SMI's metadata says 256, which is one more than a packet can name.
    maxRanks: asked.maxRanks ?? (maxRanks && Math.min(maxRanks, MAX_RANKS)),
    p2pRendezvous: settle("p2p_rendezvous", asked.p2pRendezvous),
  };
}
