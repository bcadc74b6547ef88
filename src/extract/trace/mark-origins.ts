// Where the marks that the tracer carries on numbers begin: at SMI_ANY_SOURCE, and where a kernel makes a
// communicator of its own.
import type { Type } from "../../opencl/language/types.js";
import {
  argumentsOf,
  calleeOf,
  type SyntaxNode,
  withoutCasts,
  withoutParentheses,
} from "../../opencl/parse/syntax.js";
import { NotConstant } from "../../opencl/semantics/entities.js";
import { selectedVector, typeOf } from "../../opencl/semantics/expression-types.js";
import { ANY_SOURCE } from "../../program/operations.js";
import type { CallChain } from "./call-chain.js";
import { isCommunicator } from "../smi-library.js";

type Origin = "hand-built" | "host-built" | undefined;

const LANES = [
  { query: "SMI_Comm_rank", selectors: ["x", "s0", "S0", "lo", "even", "0"] },
  { query: "SMI_Comm_size", selectors: ["y", "s1", "S1", "hi", "odd", "1"] },
];
const LONGEST_CHAIN = 100;

/** Whether a name is SMI_ANY_SOURCE, or an enumerator with its value. */
export function namesAnySource({ entity }: SyntaxNode): boolean {
  if (entity?.kind !== "enumerator" || entity.value instanceof NotConstant) return false;
  return Number(entity.value.value) === ANY_SOURCE.value;
}

/** The operands of a cast: several where it is a vector literal. */
export function operandsOfCast(cast: SyntaxNode): SyntaxNode[] {
  let rest = cast.children[1];
  if (typeOf(cast).kind !== "vector") return [rest];
  const operands: SyntaxNode[] = [];
  for (rest = withoutParentheses(rest); rest.type === "comma_expression"; rest = rest.children[1])
    operands.push(rest.children[0]);
  return [...operands, rest];
}

/** Which of a communicator's two components an expression names, or -1. */
function laneOf(node: SyntaxNode): number {
  const vector = selectedVector(node);
  if (!vector || !isCommunicator(vector)) return -1;
  return LANES.findIndex(({ selectors }) =>
    selectors.includes(withoutParentheses(node.children[1]).first.text),
  );
}

/** How a component is made. A copy of that of another communicator needs no mark. */
function originOf(expression: SyntaxNode, lane: number, chain: CallChain): Origin {
  for (let links = 0; links < LONGEST_CHAIN && lane >= 0; links++) {
    const node = withoutCasts(expression);
    const { entity } = node;
    const isCopy =
      node.type === "call_expression" ? calleeOf(node)?.text === LANES[lane].query : laneOf(node) === lane;
    if (isCopy) return undefined;
    if (entity?.kind !== "variable" || entity.changedAt) break;
    if (entity.isParameter && !chain.caller) return "host-built";
    const next = entity.isParameter
      ? argumentsOf(chain.caller!.call)[chain.definition.bind()!.parameters.indexOf(entity)]
      : entity.initializer;
    if (!next) break;
    if (entity.isParameter) chain = chain.caller!.frame;
    expression = next;
  }
  return "hand-built";
}

/** Of what a vector literal or a braced list makes, if that is a communicator. */
export function originOfList(type: Type, items: readonly SyntaxNode[], chain: CallChain): Origin {
  if (!isCommunicator(type) || (items.length === 1 && isCommunicator(typeOf(items[0])))) return undefined;
  const origins = items.map((item, lane) => originOf(item, items.length === 2 ? lane : -1, chain));
  return origins.includes("hand-built") ? "hand-built" : origins.find(Boolean);
}

/** Of what an assignment, or a `++` or `--`, makes of a communicator. */
export function originOfChange(change: SyntaxNode, chain: CallChain): Origin {
  const target = withoutParentheses(change.children[0]);
  const vector = selectedVector(target);
  if (!isCommunicator(vector ?? typeOf(target))) return undefined;
  return change.operator !== "="
    ? "hand-built"
    : vector && originOf(change.children[1], laneOf(target), chain);
}

/** Whether an operator is applied to a communicator. An inner operator has been asked already. */
export function computesWithCommunicator({ children }: SyntaxNode): boolean {
  return children.some((child) => {
    const operand = withoutParentheses(child);
    return (
      operand.type !== "binary_expression" &&
      operand.type !== "number_literal" &&
      isCommunicator(typeOf(operand))
    );
  });
}
