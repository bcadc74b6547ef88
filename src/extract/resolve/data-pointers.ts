// SMI's calls take `void *`, so no compiler sees data that is smaller than the channel's element, or of another type.
import type { DiagnosticDetails } from "../../diagnostics/diagnostic.js";
import { plural } from "../../diagnostics/wording.js";
import {
  elementOf,
  isScalar,
  layoutOf,
  type ScalarType,
  type Type,
  typeName,
  UNKNOWN,
} from "../../opencl/language/types.js";
import { type SyntaxNode, withoutCasts, withoutParentheses } from "../../opencl/parse/syntax.js";
import type { Reporter } from "../../opencl/reporter.js";
import { typeOf } from "../../opencl/semantics/expression-types.js";
import { quote } from "../../opencl/token.js";
import { DATA_TYPES } from "../../program/data-types.js";
import type { CallChain } from "../trace/call-chain.js";
import type { Opening } from "../trace/openings.js";
import type { Place } from "../trace/traced-values.js";

/** A pointer that a call is given, with the places that it may point to. */
export interface Pointer {
  readonly argument: SyntaxNode;
  readonly places: readonly Place[];
  readonly frame: CallChain;
}

export interface DataPointer extends Pointer {
  readonly opening: Opening;
  readonly isWritten: boolean;
  readonly isOnlyAtRoot: boolean;
}

/** In OpenCL 1.2 a plain pointer is one to private memory, and no cast changes that. Returns whether it is. */
export function checkIsPrivate(
  { argument, places, frame }: Pointer,
  cure: string,
  reporter: Reporter,
): boolean {
  const space = places.find(({ variable }) => variable.space)?.variable.space;
  if (!space) return true;
  const message = `${argument.quoted} points into __${space} memory, but SMI's calls take pointers to private memory`;
  reporter.warning("not-private", message, argument.details(cure, frame.callNotes));
  return false;
}

function details({ argument, opening, frame }: DataPointer, cure: string): DiagnosticDetails {
  const note = { message: `the channel carries ${opening.dataType.name}`, location: opening.call.location };
  return argument.details(cure, [note, ...frame.callNotes]);
}

/** The most bytes that lie from a place to the end of its array, or of itself if it is in none. */
function bytesFrom({ whole, key, type }: Place): number | undefined {
  const own = layoutOf(type)?.bytes;
  if (own === undefined || whole?.type.kind !== "array") return own;
  const rest = bytesFrom(whole);
  return rest === undefined ? undefined : Math.max(0, rest - own * (typeof key === "number" ? key : 0));
}

const isInRecord = ({ whole }: Place): boolean =>
  whole !== undefined && (whole.type.kind === "record" || isInRecord(whole));

/** Returns whether there is room for an element. */
function checkRoom(pointer: DataPointer, isWidened: boolean, reporter: Reporter): boolean {
  const { dataType } = pointer.opening;
  for (const place of pointer.places) {
    const inVariable = layoutOf(place.variable.type)?.bytes;
    const bytes = isWidened && place.whole?.type.kind === "record" ? inVariable : bytesFrom(place);
    if (bytes === undefined || bytes >= dataType.bytes) continue;
    const message = `${pointer.argument.quoted} points to ${bytes} ${plural(bytes, "byte")}, but an element of the channel has ${dataType.bytes}`;
    // An element may run on into the next members, and a rank that is never the root may pass anything.
    const mayWork = pointer.isOnlyAtRoot || (isInRecord(place) && (inVariable ?? Infinity) >= dataType.bytes);
    const cure = `point at ${dataType.name} data, or open the channel with the data's type`;
    if (mayWork) reporter.warning("data-too-small", message, details(pointer, cure));
    else reporter.error("data-too-small", message, details(pointer, cure));
    return false;
  }
  return true;
}

const itemOf = (type: Type): Type => (type.kind === "array" ? itemOf(type.element) : type);

/** Whether data is made of scalars that pass a test. Of a union, one member will do. */
function consistsOf(type: Type, test: (scalar: ScalarType) => boolean, seen = new Set<Type>()): boolean {
  const item = itemOf(type);
  if (item.kind !== "record")
    return item.kind === "vector" ? test(item.element) : isScalar(item) ? test(item) : item.kind === "opaque";
  if (seen.has(item)) return true;
  seen.add(item);
  return item.members[item.isUnion ? "some" : "every"]((member) => consistsOf(member.type, test, seen));
}

/** What goes wrong when data of a type is taken for the channel's elements, if anything does. */
function harmOf(item: Type, { dataType, reduction }: Opening): string | undefined {
  const bytes = layoutOf(item)?.bytes;
  if (bytes === undefined) return undefined;
  const isUnion = item.kind === "record" && item.isUnion;
  // A struct has no type of SMI's, and travels whole as any of its size.
  if (item.kind === "record" && bytes === dataType.bytes && !reduction) return undefined;
  const isAlike = (scalar: ScalarType): boolean =>
    (scalar.kind === "float") === dataType.isFloat && scalar.bytes * dataType.lanes === dataType.bytes;
  const isCut = bytes > dataType.bytes && !isUnion;
  if (isCut) return `only ${dataType.bytes} of its ${bytes} bytes travel`;
  if (!consistsOf(item, isAlike)) return "its bytes are not converted";
  const isSigned = !dataType.scalar.startsWith("u");
  const comparesAlike = (scalar: ScalarType): boolean =>
    scalar.kind === "float" || scalar.signed === isSigned || scalar.name === "bool" || scalar.isEnum === true;
  if (!["min", "max"].includes(reduction?.name ?? "") || consistsOf(item, comparesAlike)) return undefined;
  return `${reduction!.constant} compares it as ${isSigned ? "signed" : "unsigned"}`;
}

function checkType(pointer: DataPointer, isWidened: boolean, reporter: Reporter): void {
  const { argument, places, opening } = pointer;
  const { dataType } = opening;
  const declared = elementOf(typeOf(withoutCasts(argument))) ?? UNKNOWN;
  const isCastHere = withoutParentheses(argument).type === "cast_expression";
  for (const place of places.length > 0 ? places : [undefined]) {
    const item = itemOf(place && place.type.kind !== "opaque" ? place.type : declared);
    // A cast says that the user means it. To make one element of several items, it must name a type of that size.
    const spansItems =
      isCastHere && !isWidened && isScalar(item) && item.bytes < dataType.bytes / dataType.lanes;
    const harm = (isCastHere || place?.isCast) && !spansItems ? undefined : harmOf(item, opening);
    if (!harm) continue;
    const own = DATA_TYPES.find(({ name }) => name === typeName(item));
    const cure = `${own ? `open the channel with ${own.constant}, or ` : ""}use a variable of type ${dataType.name}; if this is meant, cast the pointer to ${dataType.name} *`;
    const message = `${argument.quoted} points to ${typeName(item)} data, but the channel carries ${dataType.name}, so ${harm}`;
    return reporter.warning("data-type-differs", message, details(pointer, cure));
  }
}

export function checkDataPointer(pointer: DataPointer, reporter: Reporter): void {
  const { argument, places, frame, opening } = pointer;
  const given = typeOf(argument);
  if (given.kind === "record" || given.kind === "vector" || isScalar(given)) {
    // Ranks other than the root may pass a null pointer for data that they do not have.
    if (frame.constants.integerOf(argument) === 0 && withoutCasts(argument).type === "number_literal") return;
    const message = `the data must be given by its address, but ${argument.quoted} is ${typeName(given)}`;
    return reporter.error(
      "not-a-pointer",
      message,
      argument.details("pass the address of a variable, with &", frame.callNotes),
    );
  }
  if (
    !checkIsPrivate(
      pointer,
      "pass the address of a private variable, and copy the element to or from that",
      reporter,
    )
  )
    return;

  const constant = places.find(({ variable, isCast }) => variable.isConst && !isCast)?.variable;
  if (constant && pointer.isWritten && !pointer.isOnlyAtRoot) {
    const message = `the call writes to ${quote(constant.name.text)}, which is const`;
    reporter.warning(
      "data-is-const",
      message,
      argument.details("remove the const, or the compiler may ignore what arrives", frame.callNotes),
    );
  }
  // A cast to a type that is large enough says that the user means to run on into the next members or items.
  const isWidened = (layoutOf(elementOf(given) ?? UNKNOWN)?.bytes ?? 0) >= opening.dataType.bytes;
  if (checkRoom(pointer, isWidened, reporter)) checkType(pointer, isWidened, reporter);
}
