// Gathers a program's openings and calls by port, checks that they agree, and makes one operation of each.

import { groupBy } from "../../diagnostics/group-by.js";
import type { Reporter } from "../../opencl/reporter.js";
import type { SyntaxNode } from "../../opencl/parse/syntax.js";
import { quote } from "../../opencl/token.js";
import { packetsForElements } from "../../program/data-types.js";
import type { Operation } from "../../program/metadata.js";
import { callsOf, isCollective } from "../../program/operations.js";
import type { ResolvedCall } from "./channel-calls.js";
import type { CallChain } from "../trace/call-chain.js";
import type { FormedOpening } from "./port-forms.js";
import type { Opening } from "../trace/openings.js";
import { channelPhrase } from "../smi-library.js";

export interface LocatedOperation {
  readonly operation: Operation;
  /** Its first opener. */
  readonly opener: SyntaxNode;
  /** The largest that its openers give, in elements. Metadata has it only in whole packets. */
  readonly degree: number | undefined;
  /** Whether every opener has a group, so that some ranks may take no part. */
  readonly isOnlyInGroups: boolean;
  /** The first source that may be SMI_ANY_SOURCE. */
  readonly anySource: SyntaxNode | undefined;
}

interface Site {
  readonly call: SyntaxNode;
  readonly frame: CallChain;
}

function sourceOrder({ call: a }: Site, { call: b }: Site): number {
  return a.item.from - b.item.from || a.start - b.start;
}

function conflict(
  reporter: Reporter,
  code: string,
  message: string,
  here: Site,
  earlier: Site,
  note: string,
  cure: string,
  severity: "error" | "warning" = "error",
): void {
  const notes = [
    ...here.frame.callNotes,
    { message: note, location: earlier.call.location },
    ...earlier.frame.callNotes,
  ];
  reporter[severity](code, message, here.call.details(cure, notes));
}

/** Reports how an opening differs from an earlier one of its port, and returns whether both can stand. */
function agrees(opening: Opening, first: Opening, reporter: Reporter): boolean {
  const { port, kind, dataType, reduction } = opening;
  const differs = (code: string, here: string, earlier: string, cure: string, canStand = false): boolean => {
    const message = `port ${port} is opened ${here} here, but ${earlier} elsewhere`;
    conflict(
      reporter,
      code,
      message,
      opening,
      first,
      `it is opened ${earlier} here`,
      cure,
      canStand ? "warning" : "error",
    );
    return canStand;
  };
  if (kind !== first.kind && (isCollective(kind.type) || isCollective(first.kind.type))) {
    const cure = "give one of them another port: a port has one push and one pop, or else one collective";
    return differs(
      "port-kind-conflict",
      `as ${channelPhrase(kind)}`,
      `as ${channelPhrase(first.kind)}`,
      cure,
    );
  }
  if (dataType !== first.dataType) {
    return differs(
      "port-type-conflict",
      `for ${dataType.name}`,
      `for ${first.dataType.name}`,
      "give each type a port of its own",
      // A push and a pop share nothing but the number.
      kind !== first.kind,
    );
  }
  if (reduction !== first.reduction) {
    const cure = "give each operation a port of its own";
    return differs(
      "port-operation-conflict",
      `with ${reduction!.constant}`,
      `with ${first.reduction!.constant}`,
      cure,
    );
  }
  return true;
}

/** In hardware, each end of a port is a channel that one kernel alone may touch. */
function checkOneKernel(sites: readonly Site[], subject: string, reporter: Reporter): void {
  for (const [site] of groupBy(sites, ({ frame }) => frame.kernel).slice(1)) {
    const [here, earlier] = [site, sites[0]].map(({ frame }) => quote(frame.kernel.name.text));
    const message = `${subject} is used from two kernels, ${earlier} and ${here}`;
    const cure = "give each kernel a port of its own, or pass the data to one of them through a channel";
    conflict(reporter, "port-in-two-kernels", message, site, sites[0], `${earlier} uses it here`, cure);
  }
}

function checkUses(openings: readonly Opening[], calls: readonly ResolvedCall[], reporter: Reporter): void {
  const [{ kind, port }] = openings;
  const subject = `the ${kind.type.replace("_", "-")} on port ${port}`;
  for (const half of ["push", "pop"]) {
    const callsOfHalf = calls.filter(({ smi }) => (smi.half ?? half) === half);
    checkOneKernel(
      callsOfHalf,
      calls.some(({ smi }) => smi.half) ? `the ${half} half of ${subject}` : subject,
      reporter,
    );
  }
}

function warnOfLooseEnd(
  [first]: readonly Opening[],
  calls: readonly ResolvedCall[],
  reporter: Reporter,
): void {
  const { kind, port } = first;
  const uncalled = callsOf(kind).find(
    ({ half }) => !calls.some(({ smi }) => !half || (smi.half ?? half) === half),
  );
  if (!uncalled) return;
  const message = `port ${port} is opened as ${channelPhrase(kind)}, but ${uncalled.name} is never called on it`;
  const cure = "make the call or remove the opener: the hardware would have a channel with one end";
  reporter.warning("unused-port", message, first.call.details(cure, first.frame.callNotes));
}

function toOperation(openings: readonly FormedOpening[], calls: readonly ResolvedCall[]): LocatedOperation {
  const [{ kind, port, dataType, reduction, call }] = openings;
  const degree = openings.reduce((most, opening) => Math.max(most, opening.degree ?? 0), 0);
  const anySource = openings.find((opening) => opening.anySource)?.anySource;
  const operation = {
    type: kind.type,
    port,
    data_type: dataType.name,
    buffer_size: degree > 0 ? packetsForElements(degree, dataType) : null,
    args: {
      ...(reduction && { op_type: reduction.name }),
      ...(openings.some(
        ({ hasGroup, mayBeNarrowed }) => hasGroup || (mayBeNarrowed && isCollective(kind.type)),
      ) && { groups: true }),
      ...(anySource && { any_source: true }),
      ...(calls.some(({ smi }) => smi.isNonBlocking) && { non_blocking: true }),
    },
  };
  return {
    operation,
    opener: call,
    degree: degree || undefined,
    isOnlyInGroups: openings.every(({ hasGroup }) => hasGroup),
    anySource,
  };
}

/** Sorted by port, ties in source order. Without `allResolved`, a port may only seem to have no calls. */
export function gatherOperations(
  openings: readonly FormedOpening[],
  calls: readonly ResolvedCall[],
  allResolved: boolean,
  reporter: Reporter,
): LocatedOperation[] {
  const portOf = (call: ResolvedCall): number => call.openings[0].port;
  const callsByPort = new Map(
    groupBy(calls.toSorted(sourceOrder), portOf).map((same) => [portOf(same[0]), same]),
  );
  const byPort = groupBy(
    openings.toSorted((a, b) => a.port - b.port || sourceOrder(a, b)),
    ({ port }) => port,
  );
  return byPort.flatMap((ofPort) => {
    const agreeing = ofPort.filter((opening) => {
      const firstOfKind = ofPort.find(({ kind }) => kind === opening.kind)!;
      const repeatsAnEnd =
        opening !== firstOfKind && ![opening, ofPort[0]].some(({ kind }) => isCollective(kind.type));
      return agrees(opening, repeatsAnEnd ? firstOfKind : ofPort[0], reporter);
    });
    return groupBy(agreeing, ({ kind }) => kind).map((ofKind) => {
      const [{ kind, port }] = ofKind;
      const uses = (callsByPort.get(port) ?? []).filter((call) => call.openings[0].kind === kind);
      checkUses(ofKind, uses, reporter);
      if (allResolved && agreeing.length === ofPort.length) warnOfLooseEnd(ofKind, uses, reporter);
      return toOperation(ofKind, uses);
    });
  });
}
