// A program with one port for each operation, whose kernels make its calls in flat, endless loops.
import { join } from "node:path";
import { renderDevice } from "../../../src/codegen/device.js";
import { dataTypeNamed } from "../../../src/program/data-types.js";
import { DEVICE_FILE } from "../../../src/program/layout.js";
import type { Operation } from "../../../src/program/metadata.js";
import { callsOf, OPERATION_KINDS, operationKind, specializedName } from "../../../src/program/operations.js";
import { workspace } from "../../support/workspace.js";

export interface Settings {
  element: string;
  reduction: string;
  ranks: number;
  rendezvous?: boolean;
  /** Groups, any source and calls that do not block. */
  everyForm?: boolean;
}

function kernelsUsing({ type, port, data_type: element, args }: Operation, prefersHalves: boolean) {
  const kind = operationKind(type);
  const comm = args.groups ? "SMI_Comm_group(comm, first, stride, size)" : "comm";
  const constants = { type: dataTypeNamed(element).constant, op: "SMI_ADD", port, comm };
  const opening = kind.parameters.map((name) => constants[name] ?? (name.endsWith("count") ? "n" : "peer"));
  const opener = specializedName(args.groups ? `${kind.opener}_group` : kind.opener, port);
  const pointers = { channel: "&c", in: "&x", out: "&y", inout: "&x", immediate: "i == peer" };
  const halves = kind.calls.filter(({ half }) => half);
  const whole = callsOf(kind, args)
    .filter(({ half }) => !half)
    .sort((a, b) => Number(a.isNonBlocking ?? false) - Number(b.isNonBlocking ?? false))
    .slice(-1);
  return ((prefersHalves && halves.length > 0) || whole.length === 0 ? halves : whole).map(
    ({ name, parameters, isNonBlocking }) => {
      const call = `${specializedName(name, port)}(${parameters.map((parameter) => pointers[parameter]).join(", ")})`;
      return `
      __kernel void user_${name}(__global const ${element} *restrict in, __global ${element} *restrict out,
                                 int n, int peer, int first, int stride, int size, SMI_Comm comm) {
          ${kind.descriptor} c = ${opener}(${opening.join(", ")});
          for (int i = 0;; i++) {
              ${element} x = in[i], y = x;
              ${isNonBlocking ? `if (!${call}) continue` : call};
              out[i] = x + y;
          }
      }`;
    },
  );
}

export function everyOperation(
  { element, reduction, ranks, rendezvous = true, everyForm }: Settings,
  kinds = OPERATION_KINDS,
) {
  const operations = kinds.map(({ type, parameters }, port) => ({
    type,
    port,
    data_type: parameters.includes("type") ? element : "int",
    buffer_size: null,
    args: {
      ...(parameters.includes("op") && { op_type: reduction }),
      ...(everyForm && { groups: true, any_source: type === "pop" && rendezvous, non_blocking: true }),
    },
  }));
  const users = operations.flatMap((operation) => kernelsUsing(operation, rendezvous));
  const metadata = { operations, p2p_rendezvous: rendezvous, max_ranks: ranks, consecutive_reads: 8 };
  const directory = workspace({
    [DEVICE_FILE]: renderDevice(metadata).text,
    "app.cl": [`#include "${DEVICE_FILE}"`, ...users].join("\n"),
  });
  return { path: join(directory, "app.cl"), users: users.length, metadata };
}
