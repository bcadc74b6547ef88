// What a compiler would refuse in and around SMI's calls: undeclared names, values of the wrong type, and
// addresses of what has none. Compilers differ, and types are only partly known here, so these are warnings.
import { isReservedName } from "../../opencl/language/reserved-names.js";
import { elementOf, isScalar, memberType, type Type, typeName } from "../../opencl/language/types.js";
import {
  addressedObject,
  argumentsOf,
  calleeOf,
  type SyntaxNode,
  withoutParentheses,
} from "../../opencl/parse/syntax.js";
import type { Reporter } from "../../opencl/reporter.js";
import { selectedVector, typeOf } from "../../opencl/semantics/expression-types.js";
import { quote } from "../../opencl/token.js";
import type { FunctionDefinition, TranslationUnit } from "../../opencl/translation-unit.js";
import {
  GROUP,
  isCommunicator,
  isDescriptor,
  makesGroup,
  SMI_ENTITIES,
  type SmiFunction,
  smiFunctionOf,
  VOID,
} from "../smi-library.js";

/** Other checks cover the rest: the constants, and the pointers of a port's calls. */
const NUMBERS = [
  "count",
  "send_count",
  "recv_count",
  "destination",
  "source",
  "root",
  "immediate",
  "first",
  "stride",
  "size",
];
const CONSTANTS = ["type", "op", "port", "degree"];

const OBJECTS = ["identifier", "subscript_expression", "field_expression", "compound_literal_expression"];
const USES_ITS_OPERANDS = ["unary_expression", "binary_expression", "subscript_expression"];
const TESTS = ["if_statement", "while_statement", "switch_statement", "conditional_expression"];

/** Of the compiler's own names, those that OpenCL 1.2 does not list. */
const EXTENSION_NAME = /^(?:HALF_|M_\w+_H$|atomic_|sub_group_|work_group_|intel_|get_|ap_)/;

const isHandle = (type: Type): boolean => type === GROUP || isDescriptor(type);

export class ArgumentChecker {
  private readonly knowsAllNames: boolean;

  /** `checked` are the functions that are bound anyway. */
  constructor(
    private readonly unit: TranslationUnit,
    private readonly checked: ReadonlySet<FunctionDefinition>,
    private readonly reporter: Reporter,
  ) {
    this.knowsAllNames = unit.source.missingHeaders.length === 0;
  }

  checkFunction(definition: FunctionDefinition): void {
    const declared = this.unit.fileScope.find(definition.name.text);
    const returns =
      declared?.kind === "function" && declared.type.kind === "function" ? declared.type.returns : undefined;
    const visit = (node: SyntaxNode): void => {
      if (node.isPlain || node.children.length === 0) return;
      const { entity } = node;
      const first = node.children[0];
      const second = node.children[1];
      if (node.type === "call_expression") this.checkCall(node);
      else if (node.type === "assignment_expression")
        this.checkConversion(second, typeOf(first), () => first.quoted);
      else if (node.type === "return_statement" && first && returns)
        this.checkConversion(first, returns, () => `the result of ${quote(definition.name.text)}`);
      else if (entity?.kind === "variable" && node.type === "init_declarator")
        this.checkConversion(second, entity.type, () => quote(entity.name.text));
      else if (USES_ITS_OPERANDS.includes(node.type))
        node.children.forEach((operand) => this.checkHasValue(operand));
      else this.checkHasValue(TESTS.includes(node.type) ? first : node.child("condition"));
      node.children.forEach(visit);
    };
    const body = definition.bind()?.body;
    if (body) visit(body);
  }

  private isKnown(type: Type): boolean {
    if (type.kind !== "opaque" || isHandle(type)) return true;
    return this.knowsAllNames && type.name.startsWith("SMI_") && !SMI_ENTITIES.has(type.name);
  }

  private checkCall(call: SyntaxNode): void {
    const smi = smiFunctionOf(call);
    const args = argumentsOf(call);
    if (smi) {
      if (args.length !== smi.parameters.length) return;
      return smi.parameters.forEach((parameter, index) => this.checkArgument(args[index], parameter, smi));
    }
    const helper = this.unit.functions.get(calleeOf(call)?.text ?? "");
    if (!helper || helper.isOverloaded || !(this.checked.has(helper) || args.map(typeOf).some(isHandle)))
      return;
    helper.bind()?.parameters.forEach((parameter, index) => {
      if (!parameter || !args[index]) return;
      this.checkConversion(
        args[index],
        parameter.type,
        () => `the parameter ${quote(parameter.name.text)} of ${quote(helper.name.text)}`,
      );
    });
  }

  private checkArgument(argument: SyntaxNode, parameter: string, smi: SmiFunction): void {
    if (CONSTANTS.includes(parameter)) return;
    // A port's call has its descriptor traced, and that says more.
    if (parameter !== "channel" || smi.role === "query") this.checkNames(argument);
    const type = typeOf(argument);
    if (!this.isKnown(type)) return this.checkHasValue(argument);
    const wrong = (wanted: string, cure = `the arguments are (${smi.parameters.join(", ")})`): void => {
      const message = `the ${parameter} of ${smi.name} must be ${wanted}, but ${argument.quoted} is ${typeName(type)}`;
      this.reporter.warning("wrong-type", message, argument.details(cure));
    };
    if (NUMBERS.includes(parameter) && !isScalar(type)) wrong("a number");
    else if (parameter === "group" && type !== GROUP)
      wrong("an SMI_Group", "make one with SMI_Comm_group(comm, first, stride, size)");
    else if (parameter === "comm" && !isCommunicator(type) && !isScalar(type)) {
      if (smi.role === "opener" || makesGroup(smi)) {
        if (type !== GROUP) wrong("an SMI_Comm or an SMI_Group");
      } else
        wrong(
          "an SMI_Comm",
          type === GROUP
            ? "give the kernel's communicator; a group has SMI_Group_rank and SMI_Group_size"
            : undefined,
        );
    } else if (parameter === "channel" && smi.role === "query") {
      const target = elementOf(type);
      if (!target || (this.isKnown(target) && typeName(target) !== "SMI_Channel"))
        wrong("the address of an SMI_Channel", "give the receive channel's descriptor, with &");
    }
  }

  private checkNames(node: SyntaxNode): void {
    if (node.entity || node.type === "sizeof_expression" || node.type === "type_descriptor") return;
    const [first, second] = node.children;
    const undeclared = (message: string, cure: string): void =>
      this.reporter.warning("undeclared-name", message, node.details(cure));
    if (node.type === "identifier" && this.knowsAllNames) {
      const { text } = node.first;
      const isCompilers =
        isReservedName(text) || EXTENSION_NAME.test(text) || this.unit.source.macros.get(text)?.isPredefined;
      if (!isCompilers)
        undeclared(`${node.quoted} is not declared`, "check its spelling, declare it, or define it with -D");
    } else if (node.type === "field_expression") {
      const whole = node.operator === "->" ? elementOf(typeOf(first)) : typeOf(first);
      if (whole?.kind === "record" && whole.layout && !memberType(whole, second.first.text)) {
        undeclared(
          `${whole.name} has no member ${second.quoted}`,
          `its members are ${whole.members.map(({ name }) => name).join(", ")}`,
        );
      }
    }
    const object = addressedObject(node);
    if (object) this.checkHasAddress(object);
    // An unknown function of SMI's has its own message.
    const skipsCallee = node.type === "call_expression" && /^SMI_/i.test(calleeOf(node)?.text ?? "");
    if (!(skipsCallee && smiFunctionOf(node)))
      for (const child of node.children.slice(skipsCallee ? 1 : 0)) this.checkNames(child);
  }

  private checkHasAddress(object: SyntaxNode): void {
    const isObject =
      (OBJECTS.includes(object.type) && object.entity?.kind !== "enumerator") ||
      (object.type === "pointer_expression" && object.operator === "*") ||
      object.first.kind === "string";
    const isComponent = selectedVector(object) !== undefined;
    if (isObject && !isComponent) return;
    const message = `${object.quoted} is ${isComponent ? "a component of a vector" : "not a variable"}, and has no address`;
    this.reporter.warning(
      "no-address",
      message,
      object.details("pass the address of a variable, and copy the value to or from that"),
    );
  }

  private checkHasValue(expression: SyntaxNode | undefined): void {
    const call = expression && withoutParentheses(expression);
    const smi = call?.type === "call_expression" ? smiFunctionOf(call) : undefined;
    if (!smi || typeOf(call!) !== VOID) return;
    const twin = `${smi.name}_nb`;
    const cure = SMI_ENTITIES.has(twin)
      ? `${twin} says whether the element moved`
      : "make the call a statement of its own";
    this.reporter.warning("wrong-type", `${smi.name} returns no value`, call!.details(cure));
  }

  /** Only where one side is a descriptor or a group, neither of which converts to anything. */
  private checkConversion(value: SyntaxNode, target: Type, subject: () => string): void {
    if (target !== VOID) this.checkHasValue(value);
    const given = typeOf(value);
    if (
      given === target ||
      !(isHandle(given) || isHandle(target)) ||
      ![given, target].every((type) => this.isKnown(type))
    )
      return;
    const cure =
      given === GROUP || isDescriptor(given)
        ? `declare it as ${typeName(given)}`
        : target === GROUP
          ? "make a group with SMI_Comm_group(comm, first, stride, size)"
          : "give it the result of an opener";
    const name = (type: Type): string => (isCommunicator(type) ? "SMI_Comm" : typeName(type));
    this.reporter.warning(
      "wrong-type",
      `${subject()} is ${name(target)}, but is given ${name(given)}`,
      value.details(cure),
    );
  }
}
