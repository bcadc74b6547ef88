// Gives expressions and declarations their effect on the memory, with values that stand for every path at once.
import { COMPARISONS } from "../../opencl/language/arithmetic.js";
import { elementOf, holdsOnlyNumbers, isScalar, type Type, UNKNOWN } from "../../opencl/language/types.js";
import { exceed, LIMITS } from "../../opencl/limits.js";
import { type SyntaxNode, withoutParentheses } from "../../opencl/parse/syntax.js";
import type { Reporter } from "../../opencl/reporter.js";
import type { Variable } from "../../opencl/semantics/entities.js";
import { selectedVector, typeOf } from "../../opencl/semantics/expression-types.js";
import type { TranslationUnit } from "../../opencl/translation-unit.js";
import { branch, type ControlFlow, decidedByArguments, type Machine, type Store } from "./control-flow.js";
import type { Frame } from "./frame.js";
import {
  computesWithCommunicator,
  namesAnySource,
  operandsOfCast,
  originOfChange,
  originOfList,
} from "./mark-origins.js";
import { Memory } from "./memory.js";
import { isCommunicator, type SmiLibrary } from "../smi-library.js";
import {
  join,
  type Key,
  LONGEST_TRACED_ARRAY,
  marksIn,
  mayLeadToDescriptor,
  NOTHING,
  onlyMarks,
  Place,
  placesIn,
  type Value,
  valueOf,
} from "./traced-values.js";

export abstract class Evaluator implements Machine {
  protected readonly memory = new Memory();
  protected frame!: Frame;
  protected flow!: ControlFlow;
  /** Starts below zero by what it takes to go over all of the program a few times. */
  private steps: number;

  constructor(
    protected readonly unit: TranslationUnit,
    protected readonly library: SmiLibrary,
    protected readonly reporter: Reporter,
  ) {
    this.steps = -2 * unit.source.tokens.length;
  }

  get store(): Store {
    return this.memory.store;
  }

  set store(store: Store) {
    this.memory.store = store;
  }

  protected abstract call(node: SyntaxNode): Value;

  declare(declaration: SyntaxNode): void {
    for (const { entity } of declaration.children) {
      if (entity?.kind === "variable" && this.store) this.initialize(entity);
    }
  }

  evaluate(node: SyntaxNode): Value {
    if (!this.store) return NOTHING;
    if (++this.steps > LIMITS.steps.most) exceed(LIMITS.steps, node.location);
    const first = node.children[0];
    const second = node.children[1];
    switch (node.type) {
      case "number_literal":
      case "sizeof_expression":
        return NOTHING;
      case "parenthesized_expression":
        return this.evaluate(first);
      case "cast_expression":
        return this.cast(node);
      case "comma_expression":
        this.evaluate(first);
        return this.evaluate(second);
      case "compound_statement":
        return this.flow.valueOfBlock(node);
      case "compound_literal_expression":
        return this.contents(node);
      case "pointer_expression":
        return node.operator === "&" ? valueOf(this.objectsOf(first)) : this.contents(node);
      case "identifier":
        if (node.entity?.kind !== "variable")
          return this.memory.mark(namesAnySource(node) && "any-source", node);
        return isScalar(node.entity.type) && !this.library.followsNumbers ? NOTHING : this.contents(node);
      case "field_expression":
      case "subscript_expression":
        return selectedVector(node) ? this.component(node) : this.contents(node);
      case "unary_expression": {
        const operand = this.evaluate(first);
        return node.operator === "!" ? NOTHING : this.computed(node, operand);
      }
      case "assignment_expression":
      case "update_expression":
        return this.assignment(node);
      case "conditional_expression":
        return this.conditional(node);
      case "binary_expression":
        return this.binary(node);
      case "call_expression":
        return this.call(node);
      default:
        for (const child of node.children) this.evaluate(child);
        return NOTHING;
    }
  }

  protected initialize(variable: Variable): void {
    const { initializer, type, pointsInto } = variable;
    const value = initializer ? this.initialValue(initializer, type) : NOTHING;
    const isFromOutside = pointsInto && type.kind === "pointer" && initializer && value === NOTHING;
    this.memory.assign(
      [this.memory.placeOf(variable)],
      isFromOutside ? this.memory.bufferBehind(variable) : value,
    );
  }

  /** The objects that an expression may name. */
  private objectsOf(expression: SyntaxNode): Place[] {
    const node = withoutParentheses(expression);
    const first = node.children[0];
    const second = node.children[1];
    if (node.type === "identifier")
      return node.entity?.kind === "variable" ? [this.memory.placeOf(node.entity)] : [];
    if (node.type === "pointer_expression" && node.operator === "*") return placesIn(this.evaluate(first));
    if (node.type === "field_expression") {
      const wholes = node.operator === "." ? this.objectsOf(first) : placesIn(this.evaluate(first));
      // The members of a union are one place, so that a write to one is seen in all.
      const isUnion = wholes.length > 0 && isUnionMember(node);
      return wholes.map((whole) => whole.part(isUnion ? "" : second.first.text));
    }
    if (node.type === "subscript_expression") {
      const targets = placesIn(this.evaluate(first));
      this.evaluate(second);
      const index = targets.length > 0 ? this.frame.constants.integerOf(second) : undefined;
      return targets.map((target) => target.moved(index));
    }
    const isLiteral = node.type === "compound_literal_expression";
    return [
      this.memory.temporary(
        node,
        isLiteral ? this.initialValue(second, first.namedType!) : this.evaluate(node),
      ),
    ];
  }

  private vectorsOf(selection: SyntaxNode): Place[] {
    const base = withoutParentheses(selection.children[0]);
    if (selection.operator === "->") return placesIn(this.evaluate(base));
    return selectedVector(base) ? this.vectorsOf(base) : this.objectsOf(base);
  }

  /** The value of an object, which for an array is the address of its first element. */
  private contents(node: SyntaxNode): Value {
    const places = this.objectsOf(node);
    if (places.length > 0 && typeOf(node).kind === "array")
      return valueOf(places.map((place) => place.part(0)));
    return this.memory.load(places);
  }

  /** A vector is one place, with the marks of all its components. */
  private component(node: SyntaxNode): Value {
    const base = this.evaluate(node.children[0]);
    if (node.type === "subscript_expression") this.evaluate(node.children[1]);
    const isReordered = isCommunicator(typeOf(node)) && !["xy", "s01"].includes(node.last.text);
    return onlyMarks(
      base,
      this.memory.load(placesIn(base)),
      this.memory.mark(isReordered && isCommunicator(selectedVector(node)!) && "hand-built", node),
    );
  }

  private initialValue(initializer: SyntaxNode, type: Type): Value {
    if (initializer.type !== "initializer_list") return this.evaluate(initializer);
    const entries = this.frame.constants.entriesOf(initializer, type);
    if (!entries) {
      const values = initializer.children.map((child) =>
        this.initialValue(child.type === "initializer_pair" ? child.children.at(-1)! : child, UNKNOWN),
      );
      if (values.some(mayLeadToDescriptor)) return this.memory.lossAt(initializer);
      return onlyMarks(
        ...values,
        this.memory.mark(originOfList(type, initializer.children, this.frame), initializer),
      );
    }
    const parts = new Map<Key, Value>();
    for (const entry of entries) {
      const value = this.initialValue(entry.value, entry.type);
      if (value !== NOTHING) parts.set(type.kind === "record" && type.isUnion ? "" : entry.key, value);
    }
    // A long table of numbers is not worth a part for each.
    if (parts.size > LONGEST_TRACED_ARRAY && ![...parts.values()].some(mayLeadToDescriptor))
      return onlyMarks(valueOf([...parts.values()].flatMap(marksIn)));
    return parts.size > 0 ? { facts: [], parts } : NOTHING;
  }

  private cast(node: SyntaxNode): Value {
    const type = typeOf(node);
    const operands = operandsOfCast(node);
    const value = operands.map((operand) => this.evaluate(operand)).reduce(join);
    // Seen as numbers, a descriptor could be overwritten unnoticed.
    if (holdsOnlyNumbers(elementOf(type) ?? type) && this.memory.reachesDescriptor(value, true)) {
      this.reporter.error(
        "untraceable-descriptor",
        "a descriptor cannot be followed through this cast",
        node.details(
          "copy descriptors with =, and keep pointers to them in their own type or as void *",
          this.frame.callNotes,
        ),
      );
      return NOTHING;
    }
    if (type.kind !== "pointer")
      return join(value, this.memory.mark(originOfList(type, operands, this.frame), node));
    // The way to a descriptor stays one, so that a write through it is certain.
    const facts = value.facts.map((fact) =>
      fact instanceof Place && (fact.variable.isBuffer || holdsOnlyNumbers(fact.type)) ? fact.cast : fact,
    );
    return valueOf([...new Set(facts)]);
  }

  private assignment(node: SyntaxNode): Value {
    const target = node.children[0];
    const source = node.children[1];
    const given = source ? this.evaluate(source) : NOTHING;
    const selection = withoutParentheses(target);
    const isWhole = !selectedVector(selection);
    const places = isWhole ? this.objectsOf(target) : this.vectorsOf(selection);
    const before = node.operator === "=" ? NOTHING : this.memory.load(places);
    const value = join(
      node.operator === "=" ? given : join(moved(before, undefined), onlyMarks(before, given)),
      this.memory.mark(originOfChange(node, this.frame), node),
    );
    if (places.length === 0) this.memory.sendOutside(value);
    if (
      places.every(({ variable }) => variable.isBuffer) &&
      this.store &&
      this.memory.reachesDescriptor(given, false)
    ) {
      const cure = "keep a descriptor in a private variable, and reach it by name or by a pointer to it";
      this.reporter.error(
        "untraceable-descriptor",
        "cannot tell where this descriptor is stored",
        target.details(cure, this.frame.callNotes),
      );
    }
    this.memory.assign(places, value, isWhole);
    return value;
  }

  private conditional(node: SyntaxNode): Value {
    const [condition] = node.children;
    const [ifTrue, ifFalse] = node.children.slice(-2);
    const tested = this.evaluate(condition);
    let value = NOTHING;
    branch(
      this,
      decidedByArguments(condition, this.frame.constants),
      () => (value = ifTrue === condition ? tested : this.evaluate(ifTrue)),
      () => (value = join(value, this.evaluate(ifFalse))),
    );
    return value;
  }

  private binary(node: SyntaxNode): Value {
    const { operator, children } = node;
    const left = this.evaluate(children[0]);
    if (operator === "&&" || operator === "||") {
      branch(
        this,
        undefined,
        () => this.evaluate(children[1]),
        () => {},
      );
      return NOTHING;
    }
    const right = this.evaluate(children[1]);
    if (operator in COMPARISONS) return NOTHING;
    const isLeftPointer = placesIn(left).length > 0;
    const isRightPointer = placesIn(right).length > 0;
    if ((operator !== "+" && operator !== "-") || isLeftPointer === isRightPointer)
      return this.computed(node, left, right);
    const by = this.frame.constants.integerOf(children[isLeftPointer ? 1 : 0]);
    return moved(isLeftPointer ? left : right, by && (operator === "+" ? by : -by));
  }

  private computed(node: SyntaxNode, ...operands: Value[]): Value {
    return onlyMarks(...operands, this.memory.mark(computesWithCommunicator(node) && "hand-built", node));
  }
}

function moved(pointer: Value, by: number | undefined): Value {
  return valueOf([...new Set(placesIn(pointer).map((place) => place.moved(by)))]);
}

function isUnionMember(access: SyntaxNode): boolean {
  const base = typeOf(access.children[0]);
  const whole = base.kind === "pointer" ? base.target : base;
  return whole.kind === "record" && whole.isUnion;
}
