// Checks of SMI's names that need no tracing, so that they also cover code that no kernel reaches.
import { plural } from "../../diagnostics/wording.js";
import { closestWord } from "../../diagnostics/suggest.js";
import type { Reporter } from "../../opencl/reporter.js";
import { argumentsOf, calleeOf, type SyntaxNode } from "../../opencl/parse/syntax.js";
import { at, quote, type Token } from "../../opencl/token.js";
import type { FunctionDefinition, TranslationUnit } from "../../opencl/translation-unit.js";
import {
  COUNTED_BARRIER,
  SMI_ENTITIES,
  SMI_FUNCTIONS,
  smiFunctionOf,
  YIELDING_NAMES,
} from "../smi-library.js";

function belongsToPort(name: string): boolean {
  return (SMI_FUNCTIONS.get(name)?.role ?? "query") !== "query";
}

/** Whether a name is one of SMI's operations, or could be a mistyped one. */
export function mayBeOperation(name: string): boolean {
  return belongsToPort(name) || (/^SMI_/i.test(name) && !SMI_ENTITIES.has(name));
}

function mustBeCalled({ text }: Token): boolean {
  return belongsToPort(text) && !YIELDING_NAMES.has(text);
}

function refuseUncalled(name: Token, reporter: Reporter): void {
  const cure = "call it directly inside a function, so that its port can be found";
  reporter.error(
    "misplaced-call",
    `${name.text} can only be called, and only inside a function`,
    at(name, name, cure),
  );
}

function checkUnknownName(name: Token, unit: TranslationUnit, reporter: Reporter): void {
  if (!mayBeOperation(name.text) || unit.fileScope.find(name.text)) return;
  const meant = closestWord(name.text, SMI_FUNCTIONS.keys());
  if (!meant && (unit.source.missingHeaders.length > 0 || !name.text.startsWith("SMI_"))) return;
  const cure = meant ? `did you mean ${meant}?` : "docs/reference/device-api.md lists SMI's functions";
  reporter.error("unknown-function", `SMI has no function ${quote(name.text)}`, at(name, name, cure));
}

function warnOfBarrierCount(count: SyntaxNode, reporter: Reporter): void {
  reporter.warning(
    "barrier-count",
    `${count.quoted} is taken for the barrier's count, which has no effect: a barrier may be used any number of times`,
    count.details(`drop the count, and write ${COUNTED_BARRIER.name}(port, comm)`),
  );
}

export function checkCallShapes(
  definition: FunctionDefinition,
  unit: TranslationUnit,
  reporter: Reporter,
): void {
  const called = new Set<Token>();
  for (const call of definition.bind()?.calls ?? []) {
    const name = calleeOf(call);
    if (!name) continue;
    called.add(name);
    const parameters = smiFunctionOf(call)?.parameters;
    const given = argumentsOf(call).length;
    if (!parameters) checkUnknownName(name, unit, reporter);
    else if (parameters === COUNTED_BARRIER.parameters) warnOfBarrierCount(argumentsOf(call)[0], reporter);
    else if (given !== parameters.length) {
      const twin = SMI_FUNCTIONS.get(name.text.endsWith("_ad") ? name.text.slice(0, -3) : `${name.text}_ad`);
      const alternative = twin?.parameters.length === given ? `, or call ${twin.name}` : "";
      const message = `${name.text} takes ${parameters.length} ${plural(parameters.length, "argument")}, but is given ${given}`;
      reporter.error(
        "argument-count",
        message,
        call.details(`give (${parameters.join(", ")})${alternative}`),
      );
    }
  }
  if (!definition.isWellFormed) return;
  const uncalled = definition.item.code.filter((token) => mustBeCalled(token) && !called.has(token));
  for (const token of uncalled) refuseUncalled(token, reporter);
}

export function refuseOverloads(usingSmi: Iterable<FunctionDefinition>, reporter: Reporter): void {
  for (const { name, isOverloaded } of usingSmi) {
    if (!isOverloaded) continue;
    const message = `${quote(name.text)} makes SMI calls, so it cannot be overloaded`;
    reporter.error("overloaded-helper", message, at(name, name, "give it a name of its own"));
  }
}

export function checkFileScope({ items }: TranslationUnit, reporter: Reporter): void {
  for (const { code, definition } of items) {
    const name = definition ? undefined : code.find(mustBeCalled);
    if (name && code.some(({ text }) => text === "=")) refuseUncalled(name, reporter);
  }
}
