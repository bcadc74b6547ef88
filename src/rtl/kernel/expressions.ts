// Follows expressions. The tree comes from `src/opencl`, with every name bound.
import { literalValue } from "../../opencl/language/literals.js";
import { isScalar, type Type, typeName, ULONG } from "../../opencl/language/types.js";
import { calleeOf, type SyntaxNode, withoutParentheses } from "../../opencl/parse/syntax.js";
import { NotConstant, type Variable } from "../../opencl/semantics/entities.js";
import { typeOf } from "../../opencl/semantics/expression-types.js";
import type { Constant } from "../../opencl/language/arithmetic.js";
import { and, not, or } from "../words/logic.js";
import { concat } from "../words/wiring.js";
import { constant, FALSE, TRUE, type Word } from "../words/word.js";
import { callBuiltIn, type Caller, NOTHING } from "./built-ins.js";
import { Effects } from "./effects.js";
import { initialValue } from "./initializers.js";
import type { Channel } from "./kernel.js";
import { bitsOf, isData } from "./layout.js";
import { applyBinary, applyUnary, choose, convert, truthOf, truthValue, type Value } from "./operators.js";
import { decayed, elementAt, load, memberOf, type Place, store, wholeOf } from "./places.js";
import { refuse } from "./refuse.js";
import { State } from "./state.js";

/** Gives nothing if the source has no such function. */
export type Inline = (name: string, call: SyntaxNode) => Value | undefined;

const POINTER_CURE = "let a pointer be the address of a variable or an array, and never change it";

export function requireData(type: Type, node: SyntaxNode): Type {
  return isData(type)
    ? type
    : refuse(node, `a value of the type ${typeName(type)}`, "use numbers, and structs of them");
}

function constantValue(known: Constant | NotConstant | undefined, node: SyntaxNode): Value {
  if (!known || known instanceof NotConstant || (known.type.kind === "float" && known.value !== 0)) {
    refuse(node, `the constant ${node.quoted}`, "use an integer");
  }
  return { type: known.type, word: constant(known.value, bitsOf(known.type)) };
}

function listOf(node: SyntaxNode): SyntaxNode[] {
  return node.type === "comma_expression" ? node.children.flatMap(listOf) : [node];
}

export class Expressions implements Caller {
  readonly state = new State();
  readonly effects = new Effects(this.state);
  /** Where each variable lies or, for a pointer, where it points. */
  readonly places = new Map<Variable, Place>();

  constructor(
    readonly channels: ReadonlyMap<string, Channel>,
    private readonly inline: Inline,
  ) {}

  condition(node: SyntaxNode): Word {
    return truthOf(this.value(node), node);
  }

  initial(type: Type, initializer: SyntaxNode): Word {
    return initialValue(type, initializer, (node) => this.value(node));
  }

  value(node: SyntaxNode): Value {
    const [first, second, third] = node.children;
    switch (node.type) {
      case "number_literal":
        return constantValue(literalValue(node.first), node);
      case "identifier":
        return node.entity?.kind === "enumerator" ? constantValue(node.entity.value, node) : this.load(node);
      case "subscript_expression":
      case "field_expression":
      case "pointer_expression":
        return this.load(node);
      case "parenthesized_expression":
        return this.value(first);
      case "comma_expression":
        this.value(first);
        return this.value(second);
      case "sizeof_expression":
        return {
          type: ULONG,
          word: constant(bitsOf(requireData(first.namedType ?? typeOf(first), node)) / 8, 64),
        };
      case "cast_expression":
        return this.cast(first.namedType!, second);
      case "compound_literal_expression":
        return { type: first.namedType!, word: this.initial(requireData(first.namedType!, node), second) };
      case "unary_expression":
        return applyUnary(node.operator, this.value(first), node);
      case "binary_expression":
        return this.binary(node);
      case "conditional_expression": {
        if (!third) break;
        const condition = this.condition(first);
        const [a, b] = this.state.branch(
          condition,
          () => this.value(second),
          () => this.value(third),
        );
        return choose(condition, a ?? this.standIn(second, b!), b ?? this.standIn(third, a!), node);
      }
      case "assignment_expression":
      case "update_expression":
        return this.assignment(node);
      case "call_expression": {
        const name = calleeOf(node)?.text;
        if (name !== undefined) return this.inline(name, node) ?? callBuiltIn(this, name, node);
      }
    }
    return refuse(node, node.quoted, "write it with C's plain operators");
  }

  /** Where an expression of a pointer's or an array's type points. */
  pointer(expression: SyntaxNode): Place {
    const node = withoutParentheses(expression);
    const [first, second] = node.children;
    if (node.type === "pointer_expression" && node.operator === "&") return this.place(first);
    if (node.type === "cast_expression" && first.namedType?.kind === "pointer") {
      return { ...this.pointer(second), type: first.namedType.target };
    }
    if (node.entity?.kind === "variable" && node.entity.type.kind === "pointer") return this.variable(node);
    const array = this.place(node);
    if (array.type.kind !== "array") refuse(node, `the pointer ${node.quoted}`, POINTER_CURE);
    return decayed(array, array.type.element);
  }

  private place(expression: SyntaxNode): Place {
    const node = withoutParentheses(expression);
    const [first, second] = node.children;
    const target = (): Place => {
      const place = this.pointer(first);
      requireData(place.type, node);
      return place;
    };
    if (typeOf(node).kind === "pointer") refuse(node, `this use of the pointer ${node.quoted}`, POINTER_CURE);
    switch (node.type) {
      case "identifier":
        return this.variable(node);
      case "pointer_expression":
        return elementAt(target(), FALSE, node);
      case "subscript_expression":
        return elementAt(target(), convert(this.value(second), ULONG, second), node);
      case "field_expression":
        return memberOf(
          node.operator === "->" ? elementAt(target(), FALSE, node) : this.place(first),
          second.first.text,
          node,
        );
      default: {
        const { type, word } = this.value(node);
        return wholeOf(this.state.variable("value", requireData(type, node), word, "temporary"), type);
      }
    }
  }

  private variable(node: SyntaxNode): Place {
    const { entity } = node;
    if (entity?.kind !== "variable") refuse(node, `the name ${node.quoted}`, "declare it as a variable");
    let place = this.places.get(entity);
    if (place) return place;
    const { name, type, initializer, isConst } = entity;
    if (!isConst || !initializer)
      refuse(node, `${node.quoted}, which lies at file scope`, "make it a constant");
    place = wholeOf(
      this.state.variable(name.text, requireData(type, node), this.initial(type, initializer), "constant"),
      type,
    );
    this.places.set(entity, place);
    return place;
  }

  private load(node: SyntaxNode): Value {
    return load(this.place(node), node);
  }

  /** For the way of a `?:` that is never taken, which still has a say in the type. */
  private standIn(node: SyntaxNode, other: Value): Value {
    const type = typeOf(node);
    return isScalar(type) ? { type, word: constant(0, bitsOf(type)) } : other;
  }

  private cast(type: Type, operand: SyntaxNode): Value {
    if (type === NOTHING.type) {
      if (withoutParentheses(operand).type !== "identifier") this.value(operand);
      return NOTHING;
    }
    const lanes = listOf(withoutParentheses(operand));
    if (type.kind !== "vector" || lanes.length !== type.lanes || type.lanes === 3) {
      if (type.kind === "vector" && lanes.length > 1)
        refuse(operand, operand.quoted, "give 2, 4, 8 or 16 scalars");
      return { type, word: convert(this.value(operand), requireData(type, operand), operand) };
    }
    return { type, word: concat(lanes.map((lane) => convert(this.value(lane), type.element, lane))) };
  }

  private binary(node: SyntaxNode): Value {
    const { operator } = node;
    const [left, right] = node.children;
    if (operator !== "&&" && operator !== "||")
      return applyBinary(operator, this.value(left), this.value(right), node);
    const first = this.condition(left);
    const [second = FALSE] = this.state.branch(operator === "&&" ? first : not(first), () =>
      this.condition(right),
    );
    return truthValue(operator === "&&" ? and(first, second) : or(first, second));
  }

  private assignment(node: SyntaxNode): Value {
    const [target, source] = node.children;
    const { operator } = node;
    const operand = source ? this.value(source) : truthValue(TRUE);
    const place = this.place(target);
    const before = operator === "=" ? undefined : load(place, target);
    const result = before ? applyBinary(operator.slice(0, -1), before, operand, node) : operand;
    const word = convert(result, place.type, node);
    store(place, word, target);
    const isPostfix = !source && target.start === node.start;
    return isPostfix ? before! : { type: place.type, word };
  }
}
