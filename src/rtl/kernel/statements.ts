// Follows statements: inlines calls, unrolls loops, and turns each jump into a condition on the code that it skips.
import { argumentsOf, type SyntaxNode } from "../../opencl/parse/syntax.js";
import type { Variable } from "../../opencl/semantics/entities.js";
import { typeOf } from "../../opencl/semantics/expression-types.js";
import { any, not, or } from "../words/logic.js";
import { FALSE, isConstant, isOnes, isZero, TRUE, unknown, type Word } from "../words/word.js";
import { NOTHING } from "./built-ins.js";
import { Expressions, requireData } from "./expressions.js";
import { bitsOf } from "./layout.js";
import { applyBinary, convert, truthOf, type Value } from "./operators.js";
import { type Place, store, wholeOf } from "./places.js";
import { refuse } from "./refuse.js";
import { hasAttribute, type Source } from "./source.js";
import type { Cell, State } from "./state.js";

/** As Intel's compiler does, an array beyond this size becomes a RAM. */
const MOST_REGISTER_BITS = 64 * 8;
const MOST_UNROLLED_ITERATIONS = 4096;

/** Whether each kind of jump has been taken, where it is allowed. */
type Jumps = Partial<Record<"return" | "break" | "continue", Cell>>;

export class Statements {
  readonly expressions: Expressions;
  private readonly state: State;
  private readonly inlining = new Set<string>();
  private jumps: Jumps = {};
  private result?: Place;

  constructor(private readonly source: Source) {
    this.expressions = new Expressions(source.channels, (name, call) => this.inline(name, call));
    this.state = this.expressions.state;
  }

  follow(node: SyntaxNode): void {
    const [first, second, third] = node.children;
    switch (node.type) {
      case "compound_statement":
        return this.inTurn(node.children.map((child) => () => this.follow(child)));
      case "declaration":
        return node.children.forEach((child) => child.field === "declarator" && this.declare(child, node));
      case "type_definition":
      case "enum_specifier":
      case "struct_specifier":
        return;
      case "expression_statement":
        return void (first && this.expressions.value(first));
      case "if_statement":
        return void this.state.branch(
          this.expressions.condition(first),
          () => this.follow(second),
          third && (() => this.follow(third.children[0])),
        );
      case "switch_statement":
        return this.switchOn(first, second.children);
      case "for_statement":
      case "while_statement":
        return this.loop(node);
      case "return_statement":
        if (first && this.result)
          store(this.result, convert(this.expressions.value(first), this.result.type, first), first);
        else if (first) this.expressions.value(first);
        return this.jump("return", node);
      case "break_statement":
        return this.jump("break", node);
      case "continue_statement":
        return this.jump("continue", node);
    }
    refuse(node, `this '${node.first.text}' statement`, "use 'if', 'switch', 'for' and 'while'");
  }

  private declare(declarator: SyntaxNode, declaration: SyntaxNode): void {
    const variable = declarator.entity;
    if (variable?.kind !== "variable") return;
    const { expressions } = this;
    const { name, type, initializer, isConst } = variable;
    if (declaration.children.some((child) => child.type === "storage_class_specifier")) {
      refuse(
        declaration,
        `the lasting variable '${name.text}'`,
        "declare it plainly, before the kernel's loop",
      );
    }
    if (type.kind === "pointer" && initializer) return this.bind(variable, expressions.pointer(initializer));
    const bits = bitsOf(requireData(type, declarator));
    const isRam =
      type.kind === "array" && bits > MOST_REGISTER_BITS && !initializer && !expressions.effects.isInLoop;
    if (isRam && !hasAttribute(declaration, "register")) {
      const within = expressions.effects.ram(name.text, type.element, type.length!);
      return void expressions.places.set(variable, { within, type, from: 0, end: 0 });
    }
    const initial = initializer ? expressions.initial(type, initializer) : unknown(bits);
    const storage = this.state.variable(name.text, type, initial, isConst ? "constant" : "mutable");
    expressions.places.set(variable, wholeOf(storage, type));
  }

  /** Gives a pointer its target, or a parameter its value. */
  bind(variable: Variable, argument: Place | Word): void {
    const { name, type, isConst } = variable;
    const place =
      "within" in argument
        ? { ...argument, type: type.kind === "pointer" ? type.target : type }
        : wholeOf(this.state.variable(name.text, type, argument, isConst ? "constant" : "parameter"), type);
    this.expressions.places.set(variable, place);
  }

  private inline(name: string, call: SyntaxNode): Value | undefined {
    const definition = this.source.unit.functions.get(name);
    if (!definition) return undefined;
    const { parameters, body } = definition.bind()!;
    const given = argumentsOf(call);
    if (definition.isOverloaded || given.length !== parameters.length || parameters.includes(undefined)) {
      refuse(
        call,
        `this call of '${name}'`,
        "define the function once, and pass each of its named parameters",
      );
    }
    const passed = parameters.map((parameter, i) =>
      parameter!.type.kind === "pointer"
        ? this.expressions.pointer(given[i])
        : convert(this.expressions.value(given[i]), requireData(parameter!.type, given[i]), given[i]),
    );
    if (this.inlining.has(name)) refuse(call, `the recursion of '${name}'`, "write it as an unrolled loop");
    parameters.forEach((parameter, i) => this.bind(parameter!, passed[i]));

    const type = typeOf(call);
    const bits = type === NOTHING.type ? 0 : bitsOf(requireData(type, call));
    const storage = bits > 0 ? this.state.variable(name, type, unknown(bits), "temporary") : undefined;
    const outer = { jumps: this.jumps, result: this.result };
    this.jumps = { return: this.state.cell(FALSE) };
    this.result = storage && wholeOf(storage, type);
    this.inlining.add(name);
    this.follow(body);
    this.inlining.delete(name);
    Object.assign(this, outer);
    return storage ? { type, word: storage.read(0, bits) } : NOTHING;
  }

  private jump(kind: keyof Jumps, node: SyntaxNode): void {
    const flag = this.jumps[kind];
    if (!flag)
      refuse(node, `a '${kind}' out of a kernel or its loop`, "let only the loop's condition end it");
    this.state.set(flag, TRUE);
  }

  private get hasJumped(): Word {
    return any(Object.values(this.jumps).map(({ value }) => value));
  }

  private unlessJumped(action: () => void): void {
    this.state.branch(not(this.hasJumped), () => {
      for (const flag of Object.values(this.jumps)) this.state.set(flag, FALSE);
      action();
    });
  }

  private inTurn(actions: readonly (() => void)[]): void {
    for (const [i, action] of actions.entries()) {
      if (this.expressions.effects.hasEnded) return;
      if (!isZero(this.hasJumped)) return this.unlessJumped(() => this.inTurn(actions.slice(i)));
      action();
    }
  }

  private allowing(jumps: Jumps, action: () => void): void {
    const outer = this.jumps;
    this.jumps = jumps;
    action();
    this.jumps = outer;
  }

  private switchOn(subject: SyntaxNode, cases: readonly SyntaxNode[]): void {
    const value = this.expressions.value(subject);
    const matches = cases.map((node) => {
      if (node.type !== "case_statement") refuse(node, "a statement before the first 'case'", "move it out");
      const label = node.child("value");
      return label && truthOf(applyBinary("==", value, this.expressions.value(label), label), label);
    });
    const isDefault = not(any(matches.filter((match) => match !== undefined)));
    let entered = FALSE;
    const actions = cases.map((node, i) => () => {
      const body = node.children.filter(({ field }) => field !== "value");
      entered = or(entered, matches[i] ?? isDefault);
      this.state.branch(entered, () => this.inTurn(body.map((child) => () => this.follow(child))));
    });
    this.allowing({ ...this.jumps, break: this.state.cell(FALSE) }, () => this.inTurn(actions));
  }

  private loop(node: SyntaxNode): void {
    const { expressions, state } = this;
    const [start, condition, update] = ["initializer", "condition", "update"].map((field) =>
      node.child(field),
    );
    if (start?.type === "declaration") this.follow(start);
    else if (start) expressions.value(start);
    const test = (): Word => (condition ? expressions.condition(condition) : TRUE);
    const body = (): void =>
      this.allowing({ ...this.jumps, continue: state.cell(FALSE) }, () => this.follow(node.child("body")!));
    const step = (): void => void (update && expressions.value(update));

    const pragma = this.source.unrolled.get(node.first);
    if (pragma?.text.trim() === "#pragma unroll") {
      return this.allowing({ ...this.jumps, break: state.cell(FALSE) }, () =>
        this.unroll(node, test, body, step),
      );
    }
    if (pragma || expressions.effects.isInLoop || state.isInBranch) {
      refuse(
        node,
        "a loop inside another or in a branch, or one that is partly unrolled",
        "give it '#pragma unroll'",
      );
    }
    const pureTest = (): Word => {
      const before = state.cells.map(({ value }) => value);
      const holds = test();
      if (before.some((value, i) => value !== state.cells[i].value)) {
        refuse(condition, "a loop's condition that changes a variable", "change it in the loop's body");
      }
      return holds;
    };
    this.allowing({}, () => expressions.effects.loop(pureTest, () => [body, step].forEach((part) => part())));
  }

  private unroll(node: SyntaxNode, test: () => Word, body: () => void, step: () => void, done = 0): void {
    for (let iterations = done; ; iterations++) {
      const continues = test();
      if (!isConstant(continues) || iterations > MOST_UNROLLED_ITERATIONS) {
        refuse(node, "an unrolled loop whose end is not known", "give it constant bounds");
      }
      if (!isOnes(continues)) return;
      body();
      if (isZero(this.hasJumped)) step();
      else {
        return this.unlessJumped(() => {
          step();
          this.unroll(node, test, body, step, iterations + 1);
        });
      }
    }
  }
}
