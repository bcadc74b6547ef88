// Carries the store through one function's statements: branches are joined, and loops and gotos are repeated
// until they add nothing. No store means that no path leads here.
import { type Constant, isTrue } from "../../opencl/language/arithmetic.js";
import type { ConstantEvaluator } from "../../opencl/semantics/constants.js";
import { NotConstant } from "../../opencl/semantics/entities.js";
import type { SyntaxNode } from "../../opencl/parse/syntax.js";
import { join, NOTHING, type Value } from "./traced-values.js";

export type Store = Value | undefined;

/** The effects of expressions and declarations, on a store that the statements set and read. */
export interface Machine {
  store: Store;
  evaluate(expression: SyntaxNode): Value;
  declare(declaration: SyntaxNode): void;
}

function joinStores(a: Store, b: Store): Store {
  return a && b ? join(a, b) : (a ?? b);
}

/**
 * The outcome of a helper's test, where the arguments of this call decide it: `if (sends) ... else ...`.
 * Other constant tests keep both branches, so that the ports of a program do not hang on them.
 */
export function decidedByArguments(condition: SyntaxNode, constants: ConstantEvaluator): boolean | undefined {
  const value = valueByArguments(condition, constants);
  return value && isTrue(value);
}

function valueByArguments(expression: SyntaxNode, constants: ConstantEvaluator): Constant | undefined {
  if (!constants.hasArguments) return undefined;
  const readsBefore = constants.argumentReads;
  const outcome = constants.evaluate(expression);
  return outcome instanceof NotConstant || constants.argumentReads === readsBefore ? undefined : outcome;
}

/** The `case` and `default` labels of a switch, wherever they stand in its body. */
function labelsIn(node: SyntaxNode): SyntaxNode[] {
  if (node.isPlain || node.type === "switch_statement") return [];
  const inner = node.children.flatMap(labelsIn);
  return node.type === "case_statement" ? [node, ...inner] : inner;
}

/** The labels that a switch may jump to, and whether it may skip its body instead. */
function targetsOf(
  subject: SyntaxNode,
  body: SyntaxNode,
  constants: ConstantEvaluator,
): { targets: SyntaxNode[]; maySkip: boolean } {
  const labels = labelsIn(body);
  const defaults = labels.filter((label) => !label.child("value"));
  const value = valueByArguments(subject, constants);
  const targets: SyntaxNode[] = [];
  for (const label of labels) {
    const expression = label.child("value");
    if (!expression) continue;
    // The parser is shown a range as a sum.
    const isRange = expression.tokens.some(({ text }) => text === "...");
    const own = value && !isRange ? constants.integerOf(expression) : undefined;
    // C converts a label to the subject's type, which changes no small number.
    if (own === undefined || own < 0 || own >= 2 ** 31) targets.push(label);
    else if (own === Number(value!.value)) return { targets: [label], maySkip: false };
  }
  return { targets: [...targets, ...defaults], maySkip: defaults.length === 0 };
}

/** Runs one of two alternatives, or both from the same store. */
export function branch(
  machine: Machine,
  decided: boolean | undefined,
  ifTrue: () => void,
  ifFalse: () => void,
): void {
  const before = machine.store;
  if (decided === false) machine.store = undefined;
  ifTrue();
  const afterTrue = machine.store;
  machine.store = decided === true ? undefined : before;
  ifFalse();
  machine.store = joinStores(afterTrue, machine.store);
}

export class ControlFlow {
  private breaks: Store;
  private continues: Store;
  private returns: Store;
  private returned = NOTHING;
  private enclosingSwitch: { entry: Store; targets: ReadonlySet<SyntaxNode> } | undefined;
  private readonly labels = new Map<string, Store>();
  private labelsGrew = false;

  constructor(
    private readonly machine: Machine,
    private readonly constants: ConstantEvaluator,
  ) {}

  /** Returns what the function may return. */
  run(body: SyntaxNode): Value {
    const { machine } = this;
    const entry = machine.store;
    do {
      this.labelsGrew = false;
      machine.store = entry;
      this.statement(body);
    } while (this.labelsGrew);
    machine.store = joinStores(machine.store, this.returns);
    return this.returned;
  }

  /** The statements of `({ ... })`, whose value is that of the last. */
  valueOfBlock({ children }: SyntaxNode): Value {
    const last = children.at(-1);
    const result = last?.type === "expression_statement" ? last.children[0] : undefined;
    for (const child of result ? children.slice(0, -1) : children) this.statement(child);
    return result ? this.machine.evaluate(result) : NOTHING;
  }

  private statement(node: SyntaxNode | undefined): void {
    if (!node || node.isPlain) return;
    const { machine } = this;
    const first = node.children[0];
    const second = node.children[1];
    switch (node.type) {
      case "compound_statement":
      case "else_clause":
        for (const child of node.children) this.statement(child);
        return;
      case "declaration":
        return machine.declare(node);
      case "expression_statement":
        return this.effectsOf(first);
      case "if_statement":
        this.effectsOf(first);
        return branch(
          machine,
          decidedByArguments(first, this.constants),
          () => this.statement(second),
          () => this.statement(node.children[2]),
        );
      case "for_statement":
      case "while_statement":
      case "do_statement":
        return this.loop(node);
      case "switch_statement":
        return this.switch(first, second);
      case "case_statement":
        return this.labelled(
          node,
          this.enclosingSwitch?.targets.has(node) ? this.enclosingSwitch.entry : undefined,
        );
      case "labeled_statement":
        return this.labelled(node, this.labels.get(first.first.text));
      case "goto_statement": {
        const before = this.labels.get(first.first.text);
        const after = this.leaveFor(before);
        this.labels.set(first.first.text, after);
        this.labelsGrew ||= after !== before;
        return;
      }
      case "break_statement":
        this.breaks = this.leaveFor(this.breaks);
        return;
      case "continue_statement":
        this.continues = this.leaveFor(this.continues);
        return;
      case "return_statement":
        if (first) this.returned = join(this.returned, machine.evaluate(first));
        this.returns = this.leaveFor(this.returns);
    }
  }

  private effectsOf(expression: SyntaxNode | undefined): void {
    if (expression && !expression.isPlain) this.machine.evaluate(expression);
  }

  /** Ends the current path, and adds its store to that of the place where it goes. */
  private leaveFor(target: Store): Store {
    const joined = joinStores(target, this.machine.store);
    this.machine.store = undefined;
    return joined;
  }

  private labelled(node: SyntaxNode, jumps: Store): void {
    this.machine.store = joinStores(this.machine.store, jumps);
    for (const child of node.children) if (!child.field) this.statement(child);
  }

  private switch(subject: SyntaxNode, body: SyntaxNode): void {
    const { machine, breaks, enclosingSwitch } = this;
    this.effectsOf(subject);
    const { targets, maySkip } = targetsOf(subject, body, this.constants);
    const current = { entry: this.leaveFor(undefined), targets: new Set(targets) };
    this.enclosingSwitch = current;
    this.breaks = undefined;
    this.statement(body);
    machine.store = joinStores(this.leaveFor(this.breaks), maySkip ? current.entry : undefined);
    [this.breaks, this.enclosingSwitch] = [breaks, enclosingSwitch];
  }

  private loop(node: SyntaxNode): void {
    const { machine, breaks, continues } = this;
    const initializer = node.child("initializer");
    const condition = node.child("condition");
    const update = node.child("update");
    if (initializer?.type === "declaration") this.statement(initializer);
    else this.effectsOf(initializer);

    const outcome = condition && this.constants.evaluate(condition);
    const always = outcome instanceof NotConstant ? undefined : !outcome || isTrue(outcome);
    const testsLast = node.type === "do_statement";
    const test = (): void => {
      this.effectsOf(condition);
      if (always !== true) this.breaks = joinStores(this.breaks, machine.store);
      if (always === false && testsLast) machine.store = undefined;
    };
    this.breaks = this.continues = undefined;
    for (let head = machine.store; ; head = machine.store) {
      if (!testsLast) test();
      this.statement(node.child("body"));
      machine.store = joinStores(machine.store, this.continues);
      if (testsLast) test();
      this.effectsOf(update);
      machine.store = joinStores(head, machine.store);
      if (machine.store === head) break;
    }
    machine.store = this.breaks;
    [this.breaks, this.continues] = [breaks, continues];
  }
}
