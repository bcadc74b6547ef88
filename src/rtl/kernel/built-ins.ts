// The functions of OpenCL and of Intel's channel extension that kernels may call.
import { BOOL, BUILT_IN_TYPES } from "../../opencl/language/types.js";
import { argumentsOf, type SyntaxNode, withoutParentheses } from "../../opencl/parse/syntax.js";
import { concat, resize } from "../words/wiring.js";
import { constant, unknown } from "../words/word.js";
import type { Effects } from "./effects.js";
import type { Channel } from "./kernel.js";
import { bitsOf } from "./layout.js";
import { applyBinary, choose, convert, isNan, truthOf, truthValue, type Value } from "./operators.js";
import { type Place, store } from "./places.js";
import { refuse } from "./refuse.js";

export const NOTHING: Value = { type: BUILT_IN_TYPES.get("void")!, word: constant(0, 0) };

export interface Caller {
  readonly channels: ReadonlyMap<string, Channel>;
  readonly effects: Effects;
  value(node: SyntaxNode): Value;
  pointer(node: SyntaxNode): Place;
}

function callChannel(caller: Caller, writes: boolean, blocks: boolean, node: SyntaxNode): Value {
  const [first, second] = argumentsOf(node);
  const channel = first && caller.channels.get(withoutParentheses(first).first.text);
  if (!channel || Boolean(second) !== (writes || !blocks))
    refuse(node, node.quoted, "check its channel and arguments");
  const { type } = channel;
  const written = writes ? convert(caller.value(second), type, second) : undefined;
  const { data, succeeds } = caller.effects.call(channel, blocks, written, node);
  const answer = { type: BOOL, word: resize(succeeds, 8) };
  if (writes) return blocks ? NOTHING : answer;
  if (!blocks) store(caller.pointer(second), answer.word, second);
  return { type, word: concat([data, unknown(bitsOf(type) - data.bits)]) };
}

export function callBuiltIn(caller: Caller, name: string, node: SyntaxNode): Value {
  const channelCall = /^(read|write)_channel_(nb_)?intel$/.exec(name);
  if (channelCall) return callChannel(caller, channelCall[1] === "write", !channelCall[2], node);
  // Channel calls keep their order without being asked to.
  if (name === "mem_fence") return NOTHING;

  const [a, b] = argumentsOf(node).map((argument) => caller.value(argument));
  if (name === "isnan" && a?.type.kind === "float") return truthValue(isNan(a.word));
  if ((name === "min" || name === "max") && a?.type.kind === "integer" && b) {
    const isFirst = truthOf(applyBinary(name === "min" ? "<" : ">", a, b, node), node);
    return choose(isFirst, a, b, node);
  }
  const type = name.startsWith("as_") ? BUILT_IN_TYPES.get(name.slice(3)) : undefined;
  if (type && a && type.kind !== "opaque" && bitsOf(type) === a.word.bits) return { type, word: a.word };
  return refuse(node, `a call of '${name}'`, "define it in the same file, from integer operators");
}
