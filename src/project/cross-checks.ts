// Checks between the programs of one topology, each of which is sound alone.
import { type Diagnostic, error, warning } from "../diagnostics/diagnostic.js";
import { quote } from "../opencl/token.js";
import type { Operation } from "../program/metadata.js";
import { isCollective } from "../program/operations.js";
import { checkConnected } from "../topology/connectivity.js";
import type { Topology } from "../topology/topology.js";
import type { PlacedOperation } from "./placed-operation.js";

interface End extends PlacedOperation {
  readonly program: string;
}

function describe({ type, data_type, args }: Operation): string {
  const name = type.replace("_", "-");
  const article = name.startsWith("a") ? "an" : "a";
  if (type === "barrier") return "a barrier";
  return `${article} ${name} of ${data_type}${args.op_type ? ` (${args.op_type})` : ""}`;
}

/** Bytes travel unchanged, so ends that differ at most in signedness agree on every value that both can hold. */
function understandEachOther(a: End, b: End): boolean {
  return a.operation.data_type.replace(/^u/, "") === b.operation.data_type.replace(/^u/, "");
}

function checkCollective(
  first: End,
  ends: readonly End[],
  programs: readonly string[],
  topology: Topology,
): Diagnostic[] {
  const { port } = first.operation;
  const expected = describe(first.operation);
  return programs.flatMap((program) => {
    const own = ends.find((end) => end.program === program);
    if (!own) {
      if (first.isOnlyInGroups) return [];
      const named = topology.fpgas.find((fpga) => fpga.program === program)!.programLocation;
      return warning(
        "collective-missing",
        `port ${port} is ${expected} in ${quote(first.program)}, but ${quote(program)} lacks it`,
        {
          location: first.opener.location,
          notes: [{ message: `${quote(program)} runs here`, location: named }],
          cure: "a collective waits for every rank: open and call it in every program, or open it with a group",
        },
      );
    }
    const found = describe(own.operation);
    if (found === expected) return [];
    const movesAlike =
      own.operation.type === first.operation.type &&
      !own.operation.args.op_type &&
      understandEachOther(own, first);
    // Groups that never meet may each have their own use for the port.
    return (movesAlike || first.isOnlyInGroups ? warning : error)(
      "collective-mismatch",
      `port ${port} is ${found} in ${quote(program)}, but ${expected} in ${quote(first.program)}`,
      {
        location: own.opener.location,
        notes: [{ message: `${quote(first.program)} opens it here`, location: first.opener.location }],
        cure: "open it with the same kind, type and operation in every program",
      },
    );
  });
}

function warnOfLoneEnd({ operation: { type, port }, opener }: End): Diagnostic {
  const [code, verb, other] =
    type === "push" ? ["push-without-pop", "pushed", "pops"] : ["pop-without-push", "popped", "pushes"];
  return warning(code, `port ${port} is ${verb}, but no program ${other} it`, {
    location: opener.location,
    cure: "check the port's number at both ends",
  });
}

function checkStream(ends: readonly End[], areAllEnds: boolean): Diagnostic[] {
  const [pushes, pops] = ["push", "pop"].map((type) =>
    ends.filter(({ operation }) => operation.type === type),
  );
  if (pushes.length === 0 || pops.length === 0) return areAllEnds ? ends.map(warnOfLoneEnd) : [];

  const haveOneType = (a: End, b: End): boolean => a.operation.data_type === b.operation.data_type;
  const clashes = pushes.flatMap((push) =>
    pops.filter((pop) => !haveOneType(push, pop)).map((pop) => ({ push, pop })),
  );
  if (clashes.length === 0) return [];
  // Only the running kernels choose their peers, so ends that clash may never meet if each has another partner.
  const hasPartner = (end: End, others: readonly End[]): boolean =>
    others.some((other) => understandEachOther(end, other));
  const certain = clashes.find(({ push, pop }) => !hasPartner(push, pops) || !hasPartner(pop, pushes));
  const { push, pop } =
    certain ?? clashes.find((clash) => clash.push.program !== clash.pop.program) ?? clashes[0];
  const [sent, received] = [push, pop].map(
    ({ operation, program }) => `${operation.data_type} in ${quote(program)}`,
  );
  return [
    (certain ? error : warning)(
      "port-type-mismatch",
      `port ${pop.operation.port} is popped as ${received}, but pushed as ${sent}`,
      {
        location: pop.opener.location,
        notes: [{ message: "it is pushed here", location: push.opener.location }],
        cure: "use one type at both ends, or give each type a port of its own",
      },
    ),
  ];
}

/** `programs` lacks those with mistakes of their own, of which nothing is assumed. */
export function checkAcrossPrograms(
  topology: Topology,
  programs: ReadonlyMap<string, readonly PlacedOperation[]>,
): Diagnostic[] {
  const ends = [...programs].flatMap(([program, operations]) =>
    operations.map((located) => ({ ...located, program })),
  );
  const ports = [...new Set(ends.map(({ operation }) => operation.port))].sort((a, b) => a - b);
  const ofPorts = ports.flatMap((port) => {
    const ofPort = ends.filter(({ operation }) => operation.port === port);
    const collectives = ofPort.filter(({ operation }) => isCollective(operation.type));
    const collective = collectives.find(({ isOnlyInGroups }) => !isOnlyInGroups) ?? collectives.at(0);
    return collective
      ? checkCollective(collective, ofPort, [...programs.keys()], topology)
      : checkStream(ofPort, programs.size === topology.programs.length);
  });
  return [...(ends.length > 0 ? checkConnected(topology) : []), ...ofPorts];
}

/** For a transport without rendezvous, where senders do not wait for their turn. */
export function refuseAnySource({ operation: { port }, anySource }: PlacedOperation): Diagnostic[] {
  if (!anySource) return [];
  const message = `port ${port} receives from SMI_ANY_SOURCE, which needs rendezvous to keep the senders' messages apart`;
  return [
    error(
      "any-source-without-rendezvous",
      message,
      anySource.details("leave out --p2p-rendezvous off, or name the source"),
    ),
  ];
}
