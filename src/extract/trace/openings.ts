// Reads the compile-time arguments of an opener: port, type, operation and degree.
import type { Reporter } from "../../opencl/reporter.js";
import { NotConstant } from "../../opencl/semantics/entities.js";
import { argumentsOf, type SyntaxNode, withoutCasts } from "../../opencl/parse/syntax.js";
import type { TranslationUnit } from "../../opencl/translation-unit.js";
import { DATA_TYPES, type DataType, dataTypeNamed, MAX_ELEMENT_BYTES } from "../../program/data-types.js";
import { MAX_DEGREE, MAX_PORT } from "../../program/limits.js";
import type { OpenerParameter, OperationKind } from "../../program/operations.js";
import { type Reduction, REDUCTIONS } from "../../program/reductions.js";
import type { CallChain } from "./call-chain.js";
import { explainNotConstant } from "./not-constant.js";
import type { SmiFunction } from "../smi-library.js";

export interface Opening {
  readonly fact: "opening";
  readonly call: SyntaxNode;
  readonly frame: CallChain;
  readonly kind: OperationKind;
  readonly port: number;
  readonly dataType: DataType;
  readonly reduction: Reduction | undefined;
  readonly degree: number | undefined;
}

interface Setting {
  readonly noun: string;
  /** The enumerators that it takes, if it takes any. */
  readonly choices?: readonly { readonly constant: string; readonly value: number }[];
  readonly accepts: (value: number) => boolean;
  readonly cure: string;
}

function oneOf(noun: string, choices: NonNullable<Setting["choices"]>, cure: string): Setting {
  return { noun, choices, accepts: (value) => choices.some((choice) => choice.value === value), cure };
}

function between(noun: string, least: number, most: number): Setting {
  return {
    noun,
    accepts: (value) => value >= least && value <= most,
    cure: `give a whole number from ${least} to ${most}`,
  };
}

const SCALAR_TYPES = DATA_TYPES.filter(({ lanes }) => lanes === 1).map(({ constant }) => constant);

const SETTINGS: Partial<Record<OpenerParameter, Setting>> = {
  port: between("port", 0, MAX_PORT),
  degree: between("asynchronicity degree", 0, MAX_DEGREE),
  type: oneOf(
    "data type",
    DATA_TYPES,
    `give one of ${SCALAR_TYPES.join(", ")}, or a vector of 2, 4, 8 or 16 of them with at most ${MAX_ELEMENT_BYTES} bytes, such as SMI_FLOAT4`,
  ),
  op: oneOf("operation", REDUCTIONS, `give one of ${REDUCTIONS.map(({ constant }) => constant).join(", ")}`),
};

/** An enumerator of SMI's in the wrong place has a value that fits, and is surely a slip in the order. */
function isMisplacedEnumerator(argument: SyntaxNode, { choices = [] }: Setting): boolean {
  const { type, first, entity } = withoutCasts(argument);
  const isNamedIn = (table: typeof choices): boolean => table.some(({ constant }) => constant === first.text);
  if (type !== "identifier" || entity?.kind !== "enumerator" || isNamedIn(choices)) return false;
  return isNamedIn(DATA_TYPES) || isNamedIn(REDUCTIONS);
}

/** Returns nothing after reporting what is wrong. The call has the right number of arguments. */
export function readOpening(
  call: SyntaxNode,
  smi: SmiFunction & { role: "opener" },
  frame: CallChain,
  unit: TranslationUnit,
  reporter: Reporter,
): Opening | undefined {
  const values: Partial<Record<OpenerParameter, number>> = {};
  let isSound = true;
  for (const [index, argument] of argumentsOf(call).entries()) {
    const parameter = smi.parameters[index];
    const setting = SETTINGS[parameter];
    if (!setting) continue;
    const outcome = frame.constants.evaluate(argument);
    const subject = `the ${setting.noun} of ${smi.name}`;
    if (outcome instanceof NotConstant) {
      const { reason, notes, cure } = explainNotConstant(outcome, argument, unit, setting);
      reporter.error(
        "not-constant",
        `${subject} is not a constant: ${reason}`,
        argument.details(cure, [...notes, ...frame.callNotes]),
      );
    } else if (isMisplacedEnumerator(argument, setting)) {
      const cure = `the arguments are (${smi.parameters.join(", ")})`;
      reporter.error("out-of-range", `${subject} cannot be ${argument.quoted}`, argument.details(cure));
    } else if (parameter === "degree" && outcome.value >= 0) {
      // As in C, a fraction is dropped.
      values.degree = Math.min(Math.max(1, Math.trunc(Number(outcome.value))), MAX_DEGREE);
      if (outcome.value > MAX_DEGREE) {
        const message = `${subject} is ${outcome.value}, and counts as ${MAX_DEGREE}, the most that is buffered`;
        reporter.warning("degree-too-large", message, argument.details(setting.cure, frame.callNotes));
      }
    } else if (!Number.isInteger(Number(outcome.value)) || !setting.accepts(Number(outcome.value))) {
      const message = `${subject} is ${outcome.value}, which is out of range`;
      reporter.error("out-of-range", message, argument.details(setting.cure, frame.callNotes));
    } else values[parameter] = Number(outcome.value);
    isSound &&= parameter in values;
  }
  if (!isSound) return undefined;

  const dataType = DATA_TYPES.find(({ value }) => value === values.type) ?? dataTypeNamed("int");
  const reduction = REDUCTIONS.find(({ value }) => value === values.op);
  if (reduction?.integersOnly && dataType.isFloat) {
    const argument = argumentsOf(call)[smi.parameters.indexOf("op")];
    const message = `${reduction.constant} works on integers, but this channel carries ${dataType.name}`;
    reporter.error(
      "bitwise-on-float",
      message,
      argument.details("use an integer type, or another operation", frame.callNotes),
    );
    return undefined;
  }
  return {
    fact: "opening",
    call,
    frame,
    kind: smi.kind,
    port: values.port!,
    dataType,
    reduction,
    degree: values.degree,
  };
}
