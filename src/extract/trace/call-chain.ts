import type { Note } from "../../diagnostics/diagnostic.js";
import { ConstantEvaluator } from "../../opencl/semantics/constants.js";
import type { Outcome, Variable } from "../../opencl/semantics/entities.js";
import type { SyntaxNode } from "../../opencl/parse/syntax.js";
import { quote } from "../../opencl/token.js";
import type { FunctionDefinition } from "../../opencl/translation-unit.js";

/** A kernel, or a helper as one chain of calls reaches it. Hardware inlines each such chain too. */
export class CallChain {
  readonly constants: ConstantEvaluator;
  readonly kernel: FunctionDefinition;

  constructor(
    readonly definition: FunctionDefinition,
    readonly caller?: { readonly frame: CallChain; readonly call: SyntaxNode },
    args?: ReadonlyMap<Variable, Outcome>,
  ) {
    this.constants = new ConstantEvaluator(args);
    this.kernel = caller?.frame.kernel ?? definition;
  }

  /** This frame and its callers, innermost first. */
  get chain(): CallChain[] {
    return [this, ...(this.caller?.frame.chain ?? [])];
  }

  /** The calls that lead here, for a diagnostic inside a helper. */
  get callNotes(): Note[] {
    return this.chain.flatMap(({ caller, definition }) =>
      caller
        ? { message: `in this call of ${quote(definition.name.text)}`, location: caller.call.location }
        : [],
    );
  }
}
