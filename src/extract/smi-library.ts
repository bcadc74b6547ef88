// What SMI's headers declare, taken from the tables of src/program. The headers themselves are never read.
import { integer } from "../opencl/language/arithmetic.js";
import {
  BOOL,
  BUILT_IN_TYPES,
  holdsOnlyNumbers,
  INT,
  integerType,
  type Type,
} from "../opencl/language/types.js";
import { argumentsOf, calleeOf, type SyntaxNode, withoutParentheses } from "../opencl/parse/syntax.js";
import type { BuiltInHeaders, Preprocessed } from "../opencl/preprocess/preprocessor.js";
import type { Entity } from "../opencl/semantics/entities.js";
import type { Library, TranslationUnit } from "../opencl/translation-unit.js";
import { DATA_TYPES } from "../program/data-types.js";
import { DEVICE_FILE } from "../program/layout.js";
import {
  ANY_SOURCE,
  type Opener,
  openersOf,
  OPERATION_KINDS,
  type OperationCall,
  type OperationKind,
  operationKind,
} from "../program/operations.js";
import { REDUCTIONS } from "../program/reductions.js";

/** A function of the headers, which belongs to no port. */
interface Query {
  readonly name: string;
  readonly parameters: readonly string[];
  readonly returns: Type;
}

export type SmiFunction =
  | ({ readonly role: "opener"; readonly kind: OperationKind } & Opener)
  | ({ readonly role: "call"; readonly kind: OperationKind } & OperationCall)
  | ({ readonly role: "query" } & Query);

export const COMM = BUILT_IN_TYPES.get("char2")!;
export const GROUP: Type = { kind: "opaque", name: "SMI_Group" };
export const VOID = BUILT_IN_TYPES.get("void")!;

const DESCRIPTORS = new Map<string, Type>(
  OPERATION_KINDS.map(({ descriptor }) => [descriptor, { kind: "opaque", name: descriptor }]),
);

const QUERIES: readonly Query[] = [
  { name: "SMI_Comm_rank", parameters: ["comm"], returns: INT },
  { name: "SMI_Comm_size", parameters: ["comm"], returns: INT },
  { name: "SMI_Comm_group", parameters: ["comm", "first", "stride", "size"], returns: GROUP },
  { name: "SMI_Group_rank", parameters: ["group"], returns: INT },
  { name: "SMI_Group_size", parameters: ["group"], returns: INT },
  { name: "SMI_Source", parameters: ["channel"], returns: INT },
];

export const SMI_FUNCTIONS: ReadonlyMap<string, SmiFunction> = new Map(
  [
    ...OPERATION_KINDS.flatMap((kind): SmiFunction[] => [
      ...openersOf(kind).map((opener) => ({ role: "opener" as const, kind, ...opener })),
      ...kind.calls.map((call) => ({ role: "call" as const, kind, ...call })),
    ]),
    ...QUERIES.map((query) => ({ role: "query" as const, ...query })),
  ].map((smi) => [smi.name, smi]),
);

/** A fork of the original SMI opens a barrier with the number of its uses. */
export const COUNTED_BARRIER: SmiFunction = {
  role: "opener",
  kind: operationKind("barrier"),
  name: operationKind("barrier").opener,
  parameters: ["count", "port", "comm"],
};

/** Programs are older than these names, and may have their own use for them. */
export const YIELDING_NAMES: ReadonlySet<string> = new Set([
  ...["SMI_Group", "SMI_Comm_group", "SMI_Group_rank", "SMI_Group_size"],
  ...[ANY_SOURCE.constant, "SMI_Source", "SMI_Push_nb", "SMI_Pop_nb"],
  ...DATA_TYPES.filter(({ scalar }) => scalar === "half").map(({ constant }) => constant),
]);

function resultOf(smi: SmiFunction): Type {
  if (smi.role === "query") return smi.returns;
  return smi.role === "opener" ? DESCRIPTORS.get(smi.kind.descriptor)! : smi.isNonBlocking ? BOOL : VOID;
}

function listEntities(): Map<string, Entity> {
  const entities = new Map<string, Entity>();
  const declareType = (name: string, type: Type): unknown => entities.set(name, { kind: "type", type });
  declareType("SMI_Comm", COMM);
  declareType("SMI_Group", GROUP);
  for (const name of ["SMI_Datatype", "SMI_Op"]) declareType(name, integerType(INT.bytes, false));
  for (const [name, type] of DESCRIPTORS) declareType(name, type);
  for (const { constant, value } of [...DATA_TYPES, ...REDUCTIONS, ANY_SOURCE]) {
    entities.set(constant, { kind: "enumerator", value: integer(BigInt(value)) });
  }
  for (const smi of SMI_FUNCTIONS.values()) {
    entities.set(smi.name, { kind: "function", type: { kind: "function", returns: resultOf(smi) } });
  }
  return entities;
}

export const SMI_ENTITIES: ReadonlyMap<string, Entity> = listEntities();

/** What SMI_Comm_group becomes where it is given a group. */
export const SUBGROUP_FUNCTION = "smi_subgroup";

export const makesGroup = (smi: SmiFunction | undefined): boolean =>
  smi?.role === "query" && smi.returns === GROUP;

export function isCommunicator(type: Type): boolean {
  return type.kind === "vector" && type.lanes === 2 && type.element.name === "char";
}

export function isDescriptor(type: Type): boolean {
  return type.kind === "opaque" && DESCRIPTORS.has(type.name);
}

const recordsWithCommunicator = new WeakMap<Type, boolean>();

export function holdsCommunicator(type: Type): boolean {
  if (type.kind !== "record")
    return type.kind === "array" ? holdsCommunicator(type.element) : isCommunicator(type);
  if (!recordsWithCommunicator.has(type)) {
    recordsWithCommunicator.set(type, false);
    recordsWithCommunicator.set(
      type,
      type.members.some((member) => holdsCommunicator(member.type)),
    );
  }
  return recordsWithCommunicator.get(type)!;
}

export interface SmiLibrary extends Library {
  /** Set where any number may be SMI_ANY_SOURCE. Following numbers is slow, so other programs are spared it. */
  readonly followsNumbers: boolean;
}

export function smiLibrary({ tokens }: Preprocessed): SmiLibrary {
  const followsNumbers = tokens.some(({ text }) => text === ANY_SOURCE.constant);
  return {
    entities: SMI_ENTITIES,
    followsNumbers,
    readsOnly: (callee, index) => SMI_FUNCTIONS.get(callee)?.parameters[index] === "in",
    ignores: (type) => !followsNumbers && holdsOnlyNumbers(type) && !holdsCommunicator(type),
  };
}

/** The function of SMI's that a `call_expression` calls, if it calls one. */
export function smiFunctionOf(call: SyntaxNode): SmiFunction | undefined {
  const name = calleeOf(call)?.text ?? "";
  const isOwn =
    YIELDING_NAMES.has(name) && withoutParentheses(call.children[0]).entity !== SMI_ENTITIES.get(name);
  if (name === COUNTED_BARRIER.name && argumentsOf(call).length === COUNTED_BARRIER.parameters.length)
    return COUNTED_BARRIER;
  return isOwn ? undefined : SMI_FUNCTIONS.get(name);
}

/** The names of SMI's that a program has declared or defined for itself. */
export function ownNamesOf({ fileScope, source }: TranslationUnit): string[] {
  return [...YIELDING_NAMES].filter((name) => fileScope.own(name) || source.macros.has(name));
}

export const SMI_HEADERS: BuiltInHeaders = {
  // The user may have a folder named smi too.
  matches: (name, isBeside) =>
    ["smi.h", DEVICE_FILE].includes(name.split("/").at(-1)!) || (name.startsWith("smi/") && !isBeside),
  macros: ["SMI_H=", "MIN(a,b)=((a) < (b) ? (a) : (b))", "MAX(a,b)=((a) > (b) ? (a) : (b))"],
};

/** How messages name an operation's channel: "a send channel". */
export function channelPhrase({ type }: OperationKind): string {
  const name = type === "push" ? "send" : type === "pop" ? "receive" : type.replace("_", "-");
  return `${name.startsWith("a") ? "an" : "a"} ${name} channel`;
}
