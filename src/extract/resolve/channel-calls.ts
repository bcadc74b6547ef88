// Gives each traced call its port, or says why it has none.
import type { Note } from "../../diagnostics/diagnostic.js";
import { typeOf } from "../../opencl/semantics/expression-types.js";
import type { Reporter } from "../../opencl/reporter.js";
import { addressedObject, argumentsOf, type SyntaxNode, withoutCasts } from "../../opencl/parse/syntax.js";
import { callsOf, type OperationCall } from "../../program/operations.js";
import { checkDataPointer, checkIsPrivate } from "./data-pointers.js";
import type { CallChain } from "../trace/call-chain.js";
import type { TracedCall } from "../trace/frame.js";
import type { Opening } from "../trace/openings.js";
import { channelPhrase } from "../smi-library.js";
import { placesIn } from "../trace/traced-values.js";

/** A call whose port is certain. */
export interface ResolvedCall {
  readonly call: SyntaxNode;
  readonly frame: CallChain;
  readonly smi: OperationCall;
  /** Every opening that may reach it. All have one kind and one port. */
  readonly openings: readonly Opening[];
}

const LOST_IN_CALL = {
  message: "it passes through this call, whose function is overloaded or not in the program",
  cure: "list the file that defines the function, or copy the descriptor with =",
};
const LOST_IN_LIST = {
  message: "it comes from this initialiser",
  cure: "give each inner array and struct its own braces, or assign the descriptors one by one",
};

function openedHere({ call, port, kind }: Opening): Note {
  return { message: `it is opened here, as ${channelPhrase(kind)} on port ${port}`, location: call.location };
}

function checkSourceQuery({ call, frame, descriptor }: TracedCall, reporter: Reporter): void {
  const openings = descriptor.facts.filter((fact) => fact.fact === "opening");
  if (openings.length === 0 || openings.some(({ kind }) => kind.type !== "push")) return;
  const details = argumentsOf(call)[0].details("give the descriptor of a receive channel", [
    openedHere(openings[0]),
    ...frame.callNotes,
  ]);
  reporter.error("wrong-channel-kind", "SMI_Source cannot be used on a send channel", details);
}

/** Gives nothing for a function that is no call of a port, or after reporting what is wrong. */
export function resolveCall(traced: TracedCall, reporter: Reporter): ResolvedCall | undefined {
  const { call, frame, smi, args, descriptor } = traced;
  if (smi.name === "SMI_Source") checkSourceQuery(traced, reporter);
  if (smi.role !== "call") return undefined;
  const [pointer] = argumentsOf(call);
  const name = (): string => (addressedObject(withoutCasts(pointer)) ?? pointer).quoted;
  const refuse = (code: string, message: string, cure: string, notes: Note[] = []): undefined => {
    reporter.error(code, message, pointer.details(cure, [...notes, ...frame.callNotes]));
  };

  const type = typeOf(pointer);
  if (
    args[0].facts.some(({ fact }) => fact === "opening") ||
    (type.kind === "opaque" && type.name === smi.kind.descriptor)
  ) {
    return refuse(
      "not-a-pointer",
      `${smi.name} takes the address of a descriptor`,
      `write & before ${name()}`,
    );
  }
  const untraceable = [...args[0].facts, ...descriptor.facts].find((fact) => fact.fact === "untraceable");
  if (untraceable) {
    if (!untraceable.lostAt) return undefined;
    const { message, cure } = untraceable.lostAt.type === "initializer_list" ? LOST_IN_LIST : LOST_IN_CALL;
    const note = { message, location: untraceable.lostAt.location };
    return refuse("untraceable-descriptor", `cannot tell which port ${name()} is on`, cure, [note]);
  }
  const reaching = descriptor.facts.filter((fact) => fact.fact === "opening").sort((a, b) => a.port - b.port);
  if (reaching.length === 0) {
    const cure = `assign the result of ${smi.kind.opener} to it first`;
    return refuse("unopened-descriptor", `${smi.name} uses ${name()} before it is opened`, cure);
  }
  // Openings of another kind reach the call where one test chooses both the opener and the call.
  const openings = reaching.filter(({ kind }) => kind === smi.kind);
  if (openings.length === 0) {
    const [{ kind }] = reaching;
    const cure = `call ${callsOf(kind)[0].name}, or open it with ${smi.kind.opener}`;
    return refuse("wrong-channel-kind", `${smi.name} cannot be used on ${channelPhrase(kind)}`, cure, [
      openedHere(reaching[0]),
    ]);
  }
  const [first] = openings;
  const other = openings.find(({ port }) => port !== first.port);
  if (other) {
    const message = `${name()} may be on port ${first.port} or on port ${other.port} here`;
    const cure =
      "each call is wired to one port: give each port its own descriptor, and repeat the call in each branch";
    return refuse("ambiguous-port", message, cure, [first, other].map(openedHere));
  }

  smi.parameters.forEach((parameter, index) => {
    const given = { argument: argumentsOf(call)[index], places: placesIn(args[index]), frame };
    if (parameter === "channel")
      checkIsPrivate(given, "declare the descriptor as a private variable", reporter);
    else if (parameter !== "immediate") {
      checkDataPointer(
        {
          ...given,
          opening: first,
          isWritten: parameter === "out",
          isOnlyAtRoot: parameter === smi.onlyAtRoot,
        },
        reporter,
      );
    }
  });
  return { call, frame, smi, openings };
}
