// Follows descriptors from their openers to the calls that use them, and marked numbers likewise, through
// variables, pointers, arrays, structs and helpers. It runs each kernel, and enters the helpers that matter.
import { exceed, LIMITS } from "../../opencl/limits.js";
import { argumentsOf, calleeOf, type SyntaxNode } from "../../opencl/parse/syntax.js";
import type { Reporter } from "../../opencl/reporter.js";
import type { Outcome, Variable } from "../../opencl/semantics/entities.js";
import { typeOf } from "../../opencl/semantics/expression-types.js";
import { quote } from "../../opencl/token.js";
import type { FunctionDefinition, TranslationUnit } from "../../opencl/translation-unit.js";
import { ANY_SOURCE } from "../../program/operations.js";
import { ControlFlow } from "./control-flow.js";
import { Evaluator } from "./evaluator.js";
import { Frame } from "./frame.js";
import { computesWithCommunicator } from "./mark-origins.js";
import { readOpening } from "./openings.js";
import {
  GROUP,
  holdsCommunicator,
  type SmiFunction,
  smiFunctionOf,
  type SmiLibrary,
} from "../smi-library.js";
import {
  join,
  mayLeadToDescriptor,
  NOTHING,
  onlyMarks,
  placesIn,
  type Value,
  valueOf,
} from "./traced-values.js";

const REPORTED = valueOf([{ fact: "untraceable" }]);

export class Tracer extends Evaluator {
  private frames = 0;

  /** `usingSmi` are the functions that make an SMI call, themselves or through others. */
  constructor(
    unit: TranslationUnit,
    library: SmiLibrary,
    private readonly usingSmi: ReadonlySet<FunctionDefinition>,
    reporter: Reporter,
  ) {
    super(unit, library, reporter);
  }

  traceKernels(kernels: readonly FunctionDefinition[]): Frame[] {
    const frames = kernels.map((kernel) => new Frame(kernel));
    for (const frame of frames) this.traceKernel(frame);
    // What one kernel has sent out, an earlier one may read.
    if (this.memory.fromOutside !== NOTHING) for (const frame of frames) this.traceKernel(frame);
    return frames;
  }

  private traceKernel(frame: Frame): void {
    this.store = NOTHING;
    [this.frame, this.flow] = [frame, new ControlFlow(this, frame.constants)];
    if (this.library.followsNumbers) {
      for (const variable of this.unit.fileScope.variables)
        if (variable.initializer && variable.isConst) this.initialize(variable);
    }
    for (const parameter of frame.definition.bind()!.parameters) {
      if (parameter?.type.kind === "pointer")
        this.memory.assign([this.memory.placeOf(parameter)], this.memory.bufferBehind(parameter));
    }
    this.run(frame);
  }

  private run(frame: Frame): Value {
    const { frame: outerFrame, flow: outerFlow } = this;
    [this.frame, this.flow] = [frame, new ControlFlow(this, frame.constants)];
    const returned = this.flow.run(frame.definition.bind()!.body);
    [this.frame, this.flow] = [outerFrame, outerFlow];
    return returned;
  }

  protected call(node: SyntaxNode): Value {
    const name = calleeOf(node)?.text ?? "";
    if (!name) this.evaluate(node.children[0]);
    const args = argumentsOf(node).map((argument) => this.evaluate(argument));
    if (!this.store) return NOTHING;
    const smi = smiFunctionOf(node);
    if (smi) return args.length === smi.parameters.length ? this.smiCall(node, smi, args) : REPORTED;

    const helper = this.unit.functions.get(name);
    if (helper && !helper.isOverloaded)
      return this.matters(helper, node, args) ? this.enter(helper, node, args) : NOTHING;
    if (name === "__fpga_reg") return args[0] ?? NOTHING;
    if (name.startsWith("SMI_") && !this.unit.fileScope.find(name)) return this.memory.lose(args, REPORTED);
    if (name === "printf") return NOTHING;
    if (args.some((value) => this.memory.reachesDescriptor(value, true)))
      return this.memory.lose(args, this.memory.lossAt(node));
    return this.unknownCall(node, name, args);
  }

  /** A helper that never calls SMI may still change what a later call is given. */
  private matters(helper: FunctionDefinition, call: SyntaxNode, args: readonly Value[]): boolean {
    if (this.usingSmi.has(helper) || this.library.followsNumbers || args.some(mayLeadToDescriptor))
      return true;
    if (typeOf(call).kind === "pointer" && args.some((value) => placesIn(value).length > 0)) return true;
    const changeable = args.flatMap(placesIn).filter(({ variable }) => !variable.isBuffer);
    return [typeOf(call), ...changeable.map(({ type }) => type)].some(holdsCommunicator);
  }

  /** A built-in function, such as `select`, `vstore2` or Intel's channel calls, may pass on any number that it is given. */
  private unknownCall(node: SyntaxNode, name: string, args: readonly Value[]): Value {
    const built = this.memory.mark(
      name.startsWith("convert_char2") && !computesWithCommunicator(node.children[1]) && "hand-built",
      node,
    );
    if (!this.library.followsNumbers) return built;
    const arrays = args.flatMap(placesIn).map((place) => place.moved(undefined));
    const overloadsNameIt = [...this.unit.functions.values()].some(
      (other) => other.name.text === name && other.names.has(ANY_SOURCE.constant),
    );
    const value = onlyMarks(
      ...args,
      this.memory.load(arrays),
      built,
      this.memory.mark(overloadsNameIt && "any-source", node.children[1]),
    );
    this.memory.assign(arrays, value, false);
    if (!/channel|pipe/.test(name)) return value;
    this.memory.sendOutside(value);
    return this.memory.fromOutside;
  }

  private smiCall(node: SyntaxNode, smi: SmiFunction, args: Value[]): Value {
    const { frame, memory } = this;
    const traced = frame.calls.get(node) ?? { call: node, frame, smi, args: [...args], descriptor: NOTHING };
    args.forEach((value, index) => (traced.args[index] = join(traced.args[index], value)));
    traced.descriptor = join(traced.descriptor, this.memory.load(placesIn(args[0])));
    frame.calls.set(node, traced);
    if (smi.role === "query") return this.memory.mark(smi.returns === GROUP && "group", node);
    if (smi.role === "opener") {
      if (!frame.openings.has(node))
        frame.openings.set(node, readOpening(node, smi, frame, this.unit, this.reporter));
      const opening = frame.openings.get(node);
      return opening ? valueOf([opening]) : REPORTED;
    }
    if (!this.library.followsNumbers) return NOTHING;
    smi.parameters.forEach((parameter, index) => {
      const data = placesIn(args[index]).map((place) => place.moved(undefined));
      if (parameter === "in" || parameter === "inout") memory.sendOutside(memory.load(data));
      if (parameter === "out" || parameter === "inout") memory.assign(data, memory.fromOutside, false);
    });
    return NOTHING;
  }

  private enter(helper: FunctionDefinition, call: SyntaxNode, args: readonly Value[]): Value {
    const { parameters } = helper.bind()!;
    const callee = this.frame.callees.get(call) ?? this.newFrame(helper, call);
    if (!callee) return REPORTED;
    parameters.forEach(
      (parameter, index) =>
        parameter && this.memory.assign([this.memory.placeOf(parameter)], args[index] ?? NOTHING),
    );
    return this.run(callee);
  }

  private newFrame(helper: FunctionDefinition, call: SyntaxNode): Frame | undefined {
    const { frame } = this;
    const { chain } = frame;
    if (chain.some(({ definition }) => definition === helper)) {
      const message = `${quote(helper.name.text)} calls itself, which OpenCL does not allow`;
      return void this.reporter.error("recursion", message, call.details("turn the recursion into a loop"));
    }
    if (chain.length > LIMITS.callDepth.most) exceed(LIMITS.callDepth, call.location);
    if (++this.frames > LIMITS.calls.most) exceed(LIMITS.calls, call.location);
    const constants = new Map<Variable, Outcome>();
    argumentsOf(call).forEach((argument, index) => {
      const parameter = helper.bind()!.parameters[index];
      if (parameter) constants.set(parameter, frame.constants.evaluate(argument));
    });
    const callee = new Frame(helper, { frame, call }, constants);
    frame.callees.set(call, callee);
    return callee;
  }
}
