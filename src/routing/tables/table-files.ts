// The folder of routing files: the tables, and the hosts of the ranks.
import { existsSync, readFileSync, statSync } from "node:fs";
import { basename, join } from "node:path";
import { type Diagnostic, fail, warning } from "../../diagnostics/diagnostic.js";
import { realPath } from "../../files/real-path.js";
import { describeSystemError } from "../../files/system-error.js";
import { refuseToOverwrite } from "../../files/write-files.js";
import { ROUTES_DIRECTORY } from "../../program/layout.js";
import { CHANNELS_PER_FPGA } from "../../program/limits.js";
import type { Topology } from "../../topology/topology.js";
import { REMAKE_CURE } from "../verify/explain.js";
import { replaceFolder } from "../../files/replace-folder.js";
import { tableName, type Tables } from "./encoding.js";
import { formatHostfile, formatHostList, HOST_LIST, HOSTFILE } from "./host-files.js";

const LARGEST_TABLE_BYTES = 4096;

function isRoutingFile(name: string): boolean {
  return name === HOSTFILE || name === HOST_LIST || /^ck[sr]-rank\d+-channel\d+$/.test(name);
}

export function routingFiles(topology: Topology, tables: Tables): Map<string, Uint8Array> {
  const files = new Map<string, Uint8Array>([
    [HOSTFILE, Buffer.from(formatHostfile(topology))],
    [HOST_LIST, Buffer.from(formatHostList(topology))],
  ]);
  for (const kind of ["cks", "ckr"] as const) {
    tables[kind].forEach((table, channel) => files.set(tableName(kind, channel), table));
  }
  return files;
}

export function writeTables(
  directory: string,
  files: ReadonlyMap<string, Uint8Array>,
  inputs: readonly string[],
): void {
  const endangered = inputs.map((input) => basename(realPath(input))).filter(isRoutingFile);
  refuseToOverwrite(
    endangered.map((name) => join(directory, name)),
    inputs,
  );
  replaceFolder(directory, files, isRoutingFile);
}

function readTable(path: string, leastEntries: number): Uint8Array {
  let table: Uint8Array | undefined;
  try {
    const stats = statSync(path);
    if (stats.isFile() && stats.size <= LARGEST_TABLE_BYTES) table = readFileSync(path);
  } catch (cause) {
    fail("missing-table", `cannot read ${path}: ${describeSystemError(cause)}`, { cure: REMAKE_CURE });
  }
  if (!table) fail("bad-table", `${path} is not a routing table`, { cure: REMAKE_CURE });
  if (table.length < leastEntries) {
    fail("bad-table", `${path} is too short: it needs ${leastEntries} entries and has ${table.length}`, {
      cure: REMAKE_CURE,
    });
  }
  return table;
}

/** Takes the folder of the tables, or the output folder that holds it. */
export function findTables(folder: string): string {
  const inner = join(folder, ROUTES_DIRECTORY);
  return !existsSync(join(folder, tableName("cks", 0))) && existsSync(inner) ? inner : folder;
}

/** False where the tables themselves show that no program calls SMI. */
export function mayServePorts(directory: string, { fpgas }: Topology): boolean {
  return fpgas.some((_, rank) => {
    const path = join(directory, tableName("ckr", rank * CHANNELS_PER_FPGA));
    return !existsSync(path) || readTable(path, 0).length > 0;
  });
}

export function readTables(
  directory: string,
  topology: Topology,
  withCkr: boolean,
): { tables: Tables; diagnostics: Diagnostic[] } {
  const ranks = topology.fpgas.length;
  const channels = ranks * CHANNELS_PER_FPGA;
  const read = (kind: keyof Tables, leastEntries: number): Uint8Array[] =>
    Array.from({ length: channels }, (_, channel) =>
      readTable(join(directory, tableName(kind, channel)), leastEntries),
    );
  const tables = { cks: read("cks", ranks), ckr: withCkr ? read("ckr", 0) : [] };
  const diagnostics = existsSync(join(directory, tableName("cks", channels)))
    ? [
        warning("extra-tables", `${directory} has tables for more than the topology's ${ranks} ranks`, {
          cure: REMAKE_CURE,
        }),
      ]
    : [];
  return { tables, diagnostics };
}
