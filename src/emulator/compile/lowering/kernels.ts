// Reads each kernel's parameters and attributes, for the program's description of itself.
import { isConstant, isLocal } from "./memory.js";
import { asWritten, isIdentifier, skip, splitAtCommas, textOf, type Token } from "./tokens.js";
import type { FunctionDefinition, Unit } from "./unit.js";

export interface ParameterDeclaration {
  readonly name: string;
  /** As written, without qualifiers. */
  readonly spelling: string;
  /** Of the value or of what it points at, without qualifiers. */
  readonly element: string;
  readonly kind: "VALUE" | "GLOBAL" | "CONSTANT" | "LOCAL";
  readonly isConst: boolean;
  readonly isVolatile: boolean;
  readonly isRestrict: boolean;
}

export interface KernelDeclaration {
  readonly name: string;
  readonly site: number;
  readonly isAutorun: boolean;
  readonly isTransport: boolean;
  readonly computeUnits: readonly string[];
  readonly parameters: readonly ParameterDeclaration[];
}

const QUALIFIER = /^(__)?(global|local|constant|private|const|volatile|restrict|restrict__|register)$/;
const UNSUPPORTED_TYPE = /^(image\dd\w*_t|sampler_t|pipe|queue_t)$/;

export function isKernel({ tokens }: Unit, { from, name }: FunctionDefinition): boolean {
  return tokens.slice(from, name).some(({ text }) => text === "__kernel" || text === "kernel");
}

/** The words of each typedef of a pointer, such as `typedef __global float *Vector;`. */
export function pointerTypedefs({ tokens, declarations }: Unit): Map<string, Token[]> {
  const typedefs = new Map<string, Token[]>();
  for (const { from, to } of declarations) {
    const words = tokens.slice(from + 1, to - 2).flatMap((word) => typedefs.get(word.text) ?? [word]);
    const isPointer =
      words.some(({ text }) => text === "*") && !words.some(({ text }) => "{[(".includes(text));
    if (tokens[from].text === "typedef" && isPointer) typedefs.set(tokens[to - 2].text, words);
  }
  return typedefs;
}

/** `x`, `x[]`, `x[][4]` or `(*x)[4]` at the end of `[from, to)`. */
function readDeclarator(
  tokens: readonly Token[],
  from: number,
  to: number,
): { start: number; name: number; isArray: boolean; rowShape: string } {
  let end = to;
  while (tokens[end - 1].text === "]" && tokens[end - 1].partner > from) end = tokens[end - 1].partner;
  const isArray = end < to;
  const { text, partner } = tokens[end - 1];
  if (isArray && text === ")" && tokens[partner + 1].text === "*")
    return { start: partner, name: end - 2, isArray, rowShape: textOf(tokens.slice(end, to)) };
  const rowShape = isArray ? textOf(tokens.slice(skip(tokens, end), to)) : "";
  return { start: end - 1, name: end - 1, isArray, rowShape };
}

function readParameter(
  unit: Unit,
  from: number,
  to: number,
  typedefs: ReadonlyMap<string, Token[]>,
): ParameterDeclaration {
  const { tokens } = unit;
  const refused = tokens.slice(from, to - 1).find(({ text }) => UNSUPPORTED_TYPE.test(text));
  if (refused) {
    unit.refuse(
      refused,
      "unsupported",
      `the emulator does not support ${refused.text} parameters`,
      "use a __global buffer or a channel",
    );
  }
  const { start, name, isArray } = readDeclarator(tokens, from, to);
  const words = tokens.slice(from, start).flatMap((word) => typedefs.get(word.text) ?? [word]);
  const star = words.findIndex(({ text }) => text === "*");
  const pointee = words.slice(0, star < 0 ? undefined : star).map(({ text }) => text);
  const element = pointee.filter((text) => !QUALIFIER.test(text)).join(" ");
  if (!isIdentifier(tokens[name]) || element === "") {
    unit.refuse(
      tokens[from],
      "unsupported",
      `the emulator cannot read the parameter \`${textOf(tokens.slice(from, to))}\``,
      "give it a name and a plain type, with a typedef if need be",
    );
  }
  const isPointer = isArray || star >= 0;
  return {
    name: tokens[name].text,
    spelling: asWritten(isPointer ? `${element}*` : element),
    element: element === "void" ? "uchar" : element,
    kind: !isPointer
      ? "VALUE"
      : pointee.some(isLocal)
        ? "LOCAL"
        : pointee.some(isConstant)
          ? "CONSTANT"
          : "GLOBAL",
    isConst: pointee.includes("const") || pointee.some(isConstant),
    isVolatile: pointee.includes("volatile"),
    isRestrict:
      isPointer &&
      [...words, ...tokens.slice(start, to)].some(({ text }) => /^(__)?restrict(__)?$/.test(text)),
  };
}

/** A kernel may not take the private pointer that a `__local` one has become, so it takes the address as a number. */
function passAsAddress(
  { tokens }: Unit,
  body: number,
  from: number,
  to: number,
  { name, element }: ParameterDeclaration,
): void {
  const { rowShape } = readDeclarator(tokens, from, to);
  for (const token of tokens.slice(from, to)) token.output = "";
  tokens[from].output = `ulong smi_address_of_${name}`;
  tokens[body].output +=
    ` __attribute__((unused)) ${element} (*${name})${rowShape} = (void *)smi_address_of_${name};`;
}

export function lowerKernel(
  unit: Unit,
  { from, name, body }: FunctionDefinition,
  typedefs: ReadonlyMap<string, Token[]>,
): KernelDeclaration {
  const { tokens } = unit;
  const attributes = unit.attributes(from, body + 1);
  const argsOf = (attribute: string): readonly string[] | undefined =>
    attributes.find((found) => found.name === attribute)?.args;
  const ranges = splitAtCommas(tokens, name + 2, body - 1).filter(
    (range) => textOf(tokens.slice(...range)) !== "void",
  );
  const parameters = ranges.map(([start, end]) => {
    const parameter = readParameter(unit, start, end, typedefs);
    if (parameter.kind === "LOCAL") passAsAddress(unit, body, start, end, parameter);
    return parameter;
  });
  const isAutorun = argsOf("autorun") !== undefined;
  if (isAutorun && parameters.length > 0) {
    unit.refuse(
      tokens[name],
      "compile-error",
      `autorun kernel ${tokens[name].text} has parameters`,
      "nothing can pass them; send the values through a channel",
    );
  }
  const isTransport = unit.sources.isGenerated(tokens[name].file);
  tokens[from].kept = `${tokens[from].kept ?? ""} SMI_EMULATOR_${isTransport ? "TRANSPORT_" : ""}KERNEL `;
  return {
    name: tokens[name].text,
    site: unit.site(tokens[name]),
    isAutorun,
    isTransport,
    computeUnits: [0, 1, 2].map((i) => argsOf("num_compute_units")?.[i] ?? "1"),
    parameters,
  };
}
