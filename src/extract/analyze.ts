// One program from its files to its operations: preprocess, parse, trace each kernel, and check.
import { type Diagnostic, error, fail, SmiError } from "../diagnostics/diagnostic.js";
import type { RecordType } from "../opencl/language/types.js";
import { LIMITS } from "../opencl/limits.js";
import { preprocess } from "../opencl/preprocess/preprocessor.js";
import { Reporter } from "../opencl/reporter.js";
import { rewrite, type RewrittenFile } from "../opencl/rewrite/rewrite.js";
import { joinChannels } from "../opencl/rewrite/shared-channels.js";
import { at, quote } from "../opencl/token.js";
import {
  type FunctionDefinition,
  parseTranslationUnit,
  type TranslationUnit,
} from "../opencl/translation-unit.js";
import { DEVICE_FILE } from "../program/layout.js";
import { groupOpener, specializedName } from "../program/operations.js";
import { ArgumentChecker } from "./precheck/argument-types.js";
import { checkCallShapes, checkFileScope, mayBeOperation, refuseOverloads } from "./precheck/call-shapes.js";
import { resolveCall, type ResolvedCall } from "./resolve/channel-calls.js";
import { refuseDoubtfulCalls } from "./precheck/doubtful-calls.js";
import { asksForWorkItem, checkNdRangeKernels } from "./precheck/ndrange-kernels.js";
import { checkRanksAndCommunicators, type FormedOpening, withForms } from "./resolve/port-forms.js";
import type { Frame } from "./trace/frame.js";
import { gatherOperations, type LocatedOperation } from "./resolve/ports.js";
import { ownNamesOf, SMI_ENTITIES, SMI_FUNCTIONS, SMI_HEADERS, smiLibrary } from "./smi-library.js";
import { specialize } from "./rewrite/specialize.js";
import { Tracer } from "./trace/tracer.js";

export interface SourceOptions {
  /** As -I. */
  readonly includeDirectories?: readonly string[];
  /** As -D: `NAME` or `NAME=VALUE`. */
  readonly defines?: readonly string[];
}

export interface AnalyzedProgram {
  readonly operations: readonly LocatedOperation[];
  /** Every file that was read. */
  readonly inputs: readonly string[];
  /** The names of the macros that its files and -D define. */
  readonly macros: readonly string[];
  /** Those at file scope, by the names that a parameter may have for their types. */
  readonly structs: ReadonlyMap<string, RecordType>;
  /** The program with each call specialised to its port. The first file has the given name. */
  rewrite(mainName: string): RewrittenFile[];
}

export interface Analysis {
  readonly diagnostics: readonly Diagnostic[];
  /** Absent if there are errors. */
  readonly program?: AnalyzedProgram;
}

/** The given functions, and all that mention one of them, directly or through others. */
function withCallers(unit: TranslationUnit, seeds: readonly FunctionDefinition[]): Set<FunctionDefinition> {
  const callers = new Map<string, FunctionDefinition[]>([...unit.functions.keys()].map((name) => [name, []]));
  for (const definition of unit.functions.values()) {
    for (const name of definition.names) callers.get(name)?.push(definition);
  }
  const found = new Set(seeds);
  for (const { name } of found) for (const caller of callers.get(name.text)!) found.add(caller);
  return found;
}

function warnOfUnreachedOpeners(
  definitions: readonly FunctionDefinition[],
  frames: readonly Frame[],
  unit: TranslationUnit,
  reporter: Reporter,
): void {
  const reached = new Set(frames.map(({ definition }) => definition));
  for (const { name, names } of definitions.filter((definition) => !reached.has(definition))) {
    // A header may well offer more helpers than one program needs.
    const isListed = unit.source.roots.includes((name.expansion?.call[0] ?? name).inclusion);
    if (!isListed || ![...names].some((called) => SMI_FUNCTIONS.get(called)?.role === "opener")) continue;
    const message = `no kernel calls ${quote(name.text)}, so the ports that it opens are left out`;
    reporter.warning("unused-function", message, at(name, name, "call it, mark it __kernel, or remove it"));
  }
}

/** A function that makes no call of a port needs no rewriting, so one too deep to read is passed over. */
function mentionsSmiAndBinds(definition: FunctionDefinition): boolean {
  try {
    return [...definition.names].some((name) => SMI_ENTITIES.has(name)) && definition.bind() !== undefined;
  } catch (failure) {
    if (failure instanceof SmiError) return false;
    throw failure;
  }
}

function usesSmiBeforeItsHeader({ source }: TranslationUnit, ownNames: readonly string[]): boolean {
  const before = source.builtInAt === undefined ? source.tokens : source.tokens.slice(0, source.builtInAt);
  return before.some(({ text }) => SMI_ENTITIES.has(text) && !ownNames.includes(text));
}

/** Gives each opener and call whose port is certain the name of its generated function. */
function wire(
  frames: readonly Frame[],
  reporter: Reporter,
): { openings: FormedOpening[]; calls: ResolvedCall[] } {
  const openings: FormedOpening[] = [];
  const calls: ResolvedCall[] = [];
  for (const frame of frames) {
    for (const traced of frame.calls.values()) {
      const { call, smi } = traced;
      const opening = frame.openings.get(call);
      const resolved = resolveCall(traced, reporter);
      if (opening && smi.role === "opener") {
        const formed = withForms(opening, traced);
        openings.push(formed);
        frame.generatedNames.set(
          call,
          specializedName((formed.hasGroup ? groupOpener(smi) : smi).name, opening.port),
        );
      } else if (resolved) {
        calls.push(resolved);
        frame.generatedNames.set(call, specializedName(smi.name, resolved.openings[0].port));
      }
    }
  }
  return { openings, calls };
}

function analyzeInto(
  reporter: Reporter,
  files: readonly string[],
  options: SourceOptions,
): AnalyzedProgram | undefined {
  if (files.length === 0) fail("no-source", "a program needs a source file", { cure: "name its .cl files" });
  const source = preprocess(files, { ...options, builtInHeaders: SMI_HEADERS }, reporter);
  if (reporter.errorCount > 0) return undefined;
  const library = smiLibrary(source);
  const unit = parseTranslationUnit(source, library, reporter);
  if (!unit.hasSoundDeclarations) return undefined;

  const definitions = [...unit.functions.values()];
  const ownNames = ownNamesOf(unit);
  const direct = definitions.filter(({ names }) => [...names].some(mayBeOperation));
  const usingSmi = withCallers(unit, direct);
  if (refuseDoubtfulCalls(unit, usingSmi, reporter)) return undefined;
  const broken = withCallers(
    unit,
    definitions.filter(({ isWellFormed }) => !isWellFormed),
  );
  checkFileScope(unit, reporter);
  const channelEdits = joinChannels(unit.channels, reporter);
  refuseOverloads(usingSmi, reporter);
  checkNdRangeKernels(usingSmi, withCallers(unit, definitions.filter(asksForWorkItem)), reporter);
  const checked = new Set([...direct, ...definitions.filter(mentionsSmiAndBinds)]);
  const checker = new ArgumentChecker(unit, checked, reporter);
  for (const definition of checked) {
    checkCallShapes(definition, unit, reporter);
    checker.checkFunction(definition);
  }

  // A kernel without SMI calls may still hand SMI_ANY_SOURCE to one that has them.
  const isTraced = (kernel: FunctionDefinition): boolean => library.followsNumbers || usingSmi.has(kernel);
  const kernels = new Tracer(unit, library, usingSmi, reporter).traceKernels(
    definitions.filter(
      (definition) => definition.isKernel && isTraced(definition) && !broken.has(definition),
    ),
  );
  const frames = kernels.flatMap(({ family }) => family);
  const { openings, calls } = wire(frames, reporter);
  checkRanksAndCommunicators(frames, reporter);
  const operations = gatherOperations(openings, calls, reporter.errorCount === 0, reporter);
  if (reporter.errorCount > 0) return undefined;
  warnOfUnreachedOpeners(direct, frames, unit, reporter);

  return {
    operations,
    inputs: source.inputs,
    macros: [...source.macros].filter(([, macro]) => !macro.isPredefined).map(([name]) => name),
    structs: unit.fileScope.records,
    rewrite: (mainName) => {
      const { edits, copies } = specialize(unit, checked, kernels);
      const rewriting = {
        edits: new Map([...edits, ...channelEdits]),
        copies,
        builtInFile: DEVICE_FILE,
        needsBuiltInFirst: usesSmiBeforeItsHeader(unit, ownNames),
        ownNames,
        defines: options.defines ?? [],
      };
      return rewrite(source, rewriting, mainName);
    },
  };
}

/** Files in the order in which they were first named, and lines in order within each. */
function inReadingOrder(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  const files = [...new Set(diagnostics.map(({ location }) => location?.file))];
  return diagnostics.toSorted(
    ({ location: a }, { location: b }) =>
      files.indexOf(a?.file) - files.indexOf(b?.file) ||
      (a && b ? a.line - b.line || a.column - b.column : 0),
  );
}

function diagnosticsOf(failure: unknown, file: string): readonly Diagnostic[] {
  if (failure instanceof SmiError) return failure.diagnostics;
  // Nestings that are each within their limit can still be too deep together.
  if (!(failure instanceof RangeError && failure.message.includes("call stack"))) throw failure;
  return [error("limit-exceeded", `${file} is nested too deeply`, { cure: LIMITS.nesting.cure })];
}

/** Never throws for bad input, so that a caller can gather the mistakes of several programs. */
export function analyzeProgram(files: readonly string[], options: SourceOptions = {}): Analysis {
  const reporter = new Reporter();
  try {
    const program = analyzeInto(reporter, files, options);
    return { diagnostics: inReadingOrder(reporter.diagnostics), program };
  } catch (failure) {
    return { diagnostics: [...inReadingOrder(reporter.diagnostics), ...diagnosticsOf(failure, files[0])] };
  }
}
