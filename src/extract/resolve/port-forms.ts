// What the run-time arguments of an opener ask of its port: groups, and receiving from any source.
import { isScalar } from "../../opencl/language/types.js";
import { argumentsOf, type SyntaxNode } from "../../opencl/parse/syntax.js";
import type { Reporter } from "../../opencl/reporter.js";
import { typeOf } from "../../opencl/semantics/expression-types.js";
import { ANY_SOURCE } from "../../program/operations.js";
import type { Frame, TracedCall } from "../trace/frame.js";
import type { Opening } from "../trace/openings.js";
import { GROUP } from "../smi-library.js";
import { type Mark, marksIn } from "../trace/traced-values.js";

export interface FormedOpening extends Opening {
  readonly hasGroup: boolean;
  /** Whether its communicator may have fewer ranks than the one that the kernel was given. */
  readonly mayBeNarrowed: boolean;
  /** Its source, if that may be SMI_ANY_SOURCE. */
  readonly anySource: SyntaxNode | undefined;
}

interface Argument {
  readonly node: SyntaxNode;
  readonly marks: readonly Mark[];
}

function argumentOf({ call, smi, args }: TracedCall, parameter: string): Argument | undefined {
  const index = (smi.parameters as readonly string[]).indexOf(parameter);
  return index < 0 ? undefined : { node: argumentsOf(call)[index], marks: marksIn(args[index]) };
}

function markOf({ marks }: Argument, wanted: Mark["fact"]): Mark | undefined {
  return marks.find(({ fact }) => fact === wanted);
}

/** Where the type of its communicator is not known, the value may tell. */
export function isGivenGroup(traced: TracedCall): boolean {
  const comm = argumentOf(traced, "comm")!;
  const type = typeOf(comm.node);
  return type === GROUP || (type.kind === "opaque" && markOf(comm, "group") !== undefined);
}

export function withForms(opening: Opening, traced: TracedCall): FormedOpening {
  const comm = argumentOf(traced, "comm")!;
  const source = argumentOf(traced, "source");
  const fixed = source && traced.frame.constants.integerOf(source.node);
  const mayBeAny = fixed === undefined ? source && markOf(source, "any-source") : fixed === ANY_SOURCE.value;
  return {
    ...opening,
    hasGroup: isGivenGroup(traced),
    mayBeNarrowed: (markOf(comm, "hand-built") ?? markOf(comm, "host-built")) !== undefined,
    anySource: mayBeAny ? source?.node : undefined,
  };
}

function checkCommunicator(traced: TracedCall, reporter: Reporter): void {
  const comm = argumentOf(traced, "comm");
  // Reading its components does no harm.
  if (!comm || (traced.smi.role === "query" && traced.smi.returns !== GROUP)) return;
  const built = markOf(comm, "hand-built");
  if (!built && !isScalar(typeOf(comm.node))) return;
  const isElsewhere =
    built?.node &&
    (built.node.item !== comm.node.item ||
      built.node.start < comm.node.start ||
      built.node.end > comm.node.end);
  const notes = isElsewhere ? [{ message: "it is built here", location: built.node.location }] : [];
  reporter.warning(
    "hand-built-communicator",
    `the communicator ${comm.node.quoted} is built by hand, but packets go by the ranks that the host gave the FPGAs`,
    comm.node.details(
      "pass the kernel's own communicator, or for some of the ranks SMI_Comm_group(comm, first, stride, size)",
      [...notes, ...traced.frame.callNotes],
    ),
  );
}

/** `received` are the mentions of SMI_ANY_SOURCE that reach a source, where a test may keep them from others. */
function checkOneRank(traced: TracedCall, received: ReadonlySet<Mark>, reporter: Reporter): void {
  for (const parameter of ["destination", "root", "first"]) {
    const rank = argumentOf(traced, parameter);
    if (!rank || !markOf(rank, "any-source")) continue;
    const fixed = traced.frame.constants.integerOf(rank.node);
    const stray = rank.marks.find((mark) => mark.fact === "any-source" && mark.node && !received.has(mark));
    const isCertain = fixed === ANY_SOURCE.value;
    if (!isCertain && (fixed !== undefined || !stray)) continue;
    const subject = `the ${parameter === "first" ? "first rank" : parameter} of ${traced.smi.name}`;
    const message = `${subject} ${isCertain ? "is" : "may be"} SMI_ANY_SOURCE, which only the source of a receive channel can be`;
    const notes = isCertain ? [] : [{ message: "it comes from here", location: stray!.node!.location }];
    const cure = "give one rank; after a pop, SMI_Source(&channel) says who sent";
    const details = rank.node.details(cure, [...notes, ...traced.frame.callNotes]);
    if (isCertain) reporter.error("misplaced-any-source", message, details);
    else reporter.warning("misplaced-any-source", message, details);
  }
}

export function checkRanksAndCommunicators(frames: readonly Frame[], reporter: Reporter): void {
  const calls = frames.flatMap((frame) => [...frame.calls.values()]).filter(({ smi }) => smi.role !== "call");
  const received = new Set(calls.flatMap((traced) => argumentOf(traced, "source")?.marks ?? []));
  for (const traced of calls) {
    checkCommunicator(traced, reporter);
    checkOneRank(traced, received, reporter);
  }
}
