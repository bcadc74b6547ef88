import type { SyntaxNode } from "../../opencl/parse/syntax.js";
import { CallChain } from "./call-chain.js";
import type { Opening } from "./openings.js";
import type { SmiFunction } from "../smi-library.js";
import type { Value } from "./traced-values.js";

/** A call of one of SMI's functions, with all that its arguments may be. */
export interface TracedCall {
  readonly call: SyntaxNode;
  readonly frame: CallChain;
  readonly smi: SmiFunction;
  readonly args: Value[];
  /** What the first argument points to. */
  descriptor: Value;
}

/** What the tracer has found at the end of one chain of calls. */
export class Frame extends CallChain {
  /** These three are by `call_expression`. An opening with a mistake in it is undefined. */
  readonly openings = new Map<SyntaxNode, Opening | undefined>();
  readonly calls = new Map<SyntaxNode, TracedCall>();
  readonly callees = new Map<SyntaxNode, Frame>();
  /** The generated function for each opener and call, once its port is certain. */
  readonly generatedNames = new Map<SyntaxNode, string>();

  /** This frame and all that it calls. */
  get family(): Frame[] {
    return [this, ...[...this.callees.values()].flatMap((callee) => callee.family)];
  }
}
