// The value that an initialiser gives.
import type { Type } from "../../opencl/language/types.js";
import type { SyntaxNode } from "../../opencl/parse/syntax.js";
import { concat } from "../words/wiring.js";
import { constant, type Word } from "../words/word.js";
import { bitsOf, componentsOf } from "./layout.js";
import { convert, type Value } from "./operators.js";
import { refuse } from "./refuse.js";

type Evaluate = (node: SyntaxNode) => Value;

/** An entry of a list. One that is no list is evaluated first, since its type shows whether braces were left out. */
interface Entry {
  readonly designator?: string;
  readonly node: SyntaxNode;
  readonly value?: Value;
}

function entryOf(node: SyntaxNode, evaluate: Evaluate): Entry {
  if (node.type !== "initializer_pair")
    return { node, value: node.type === "initializer_list" ? undefined : evaluate(node) };
  const [designator, value, more] = node.children;
  if (more || designator.type !== "field_designator")
    refuse(node, node.quoted, "designate one member at a time");
  return { ...entryOf(value, evaluate), designator: designator.last.text };
}

/** Takes from the front of `entries` what an aggregate needs. The rest of it is zero. */
function aggregate(type: Type, entries: Entry[], evaluate: Evaluate, ownsBraces: boolean): Word {
  const components = componentsOf(type);
  const isUnion = type.kind === "record" && type.isUnion;
  const given: Word[] = [];
  for (let position = 0; entries.length > 0; position++) {
    const { designator, node } = entries[0];
    if (designator !== undefined && !ownsBraces) break;
    if (designator !== undefined) {
      position = components.findIndex(({ name }) => name === designator);
      if (position < 0) refuse(node, `the member '${designator}'`, "name one member of the struct");
      entries[0] = { ...entries[0], designator: undefined };
    } else if (position === (isUnion ? 1 : components.length)) break;
    given[position] = next(components[position].type, entries, evaluate);
  }
  const parts: Word[] = [];
  let end = 0;
  given.forEach((word, position) => {
    parts.push(constant(0, components[position].from - end), word);
    end = components[position].from + word.bits;
  });
  return concat([...parts, constant(0, bitsOf(type) - end)]);
}

function next(type: Type, entries: Entry[], evaluate: Evaluate): Word {
  const { node, value } = entries[0];
  const isAggregate = type.kind === "array" || type.kind === "record";
  if (value && isAggregate && value.type !== type) return aggregate(type, entries, evaluate, false);
  entries.shift();
  if (value) return convert(value, type, node);
  const inner = node.children.map((child) => entryOf(child, evaluate));
  const isScalar = !isAggregate && type.kind !== "vector" && inner.length > 0;
  return isScalar ? next(type, inner, evaluate) : aggregate(type, inner, evaluate, true);
}

export function initialValue(type: Type, initializer: SyntaxNode, evaluate: Evaluate): Word {
  return next(type, [entryOf(initializer, evaluate)], evaluate);
}
