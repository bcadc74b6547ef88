// Decides the new text of the program's calls. Each SMI call takes its port's name. A helper whose callers
// need different names in it gets a copy for each, declared beside the original and defined after the last line.
import { type Item, namesBeforeBrackets } from "../../opencl/parse/outline.js";
import type { Rewriting } from "../../opencl/rewrite/rewrite.js";
import { argumentsOf, calleeOf, type SyntaxNode } from "../../opencl/parse/syntax.js";
import { printTokens } from "../../opencl/rewrite/token-edits.js";
import { typeOf } from "../../opencl/semantics/expression-types.js";
import type { Token } from "../../opencl/token.js";
import type { FunctionDefinition, TranslationUnit } from "../../opencl/translation-unit.js";
import { isGivenGroup } from "../resolve/port-forms.js";
import type { Frame } from "../trace/frame.js";
import { COUNTED_BARRIER, GROUP, makesGroup, smiFunctionOf, SUBGROUP_FUNCTION } from "../smi-library.js";

interface Variant {
  readonly name: string;
  readonly edits: Map<Token, string>;
}

/** `(count, port, comm)` becomes `(((void)(count), port), comm)`, which keeps any effect of the count. */
function discardCount(call: SyntaxNode, edits: Map<Token, string>): void {
  const [count, port] = argumentsOf(call);
  edits.set(call.children[1].first, "(((void)(");
  for (const { item, end } of [count, port]) edits.set(item.code[end], "),");
}

function narrowsGroup(call: SyntaxNode, frame: Frame | undefined): boolean {
  if (!makesGroup(smiFunctionOf(call))) return false;
  const traced = frame?.calls.get(call);
  return traced ? isGivenGroup(traced) : typeOf(argumentsOf(call)[0]) === GROUP;
}

class Specializer {
  /** By function, then by a text that is equal for equal edits. A function's first variant keeps its place. */
  readonly variants = new Map<FunctionDefinition, Map<string, Variant>>();

  /** Without a frame, the variant of a function that no kernel reaches. */
  variantOf(definition: FunctionDefinition, frame?: Frame): Variant {
    const edits = new Map<Token, string>();
    const renames: string[] = [];
    for (const call of definition.bind()!.calls) {
      const name = calleeOf(call);
      if (!name) continue;
      const smi = smiFunctionOf(call);
      const [generated, callee] = [frame?.generatedNames.get(call), frame?.callees.get(call)];
      let newName = name.text;
      if (generated && smi === COUNTED_BARRIER) discardCount(call, edits);
      if (generated) newName = generated;
      else if (narrowsGroup(call, frame)) newName = SUBGROUP_FUNCTION;
      else if (callee) newName = this.variantOf(callee.definition, callee).name;
      else if (smi && smi.role !== "query") {
        // No path reaches the call, so it has no port and nothing to call.
        for (const token of call.tokens) edits.set(token, "");
        newName =
          smi.role === "opener" ? `(${smi.kind.descriptor}){0}` : smi.isNonBlocking ? "false" : "(void)0";
      }
      if (newName !== name.text) edits.set(name, newName);
      renames.push(newName);
    }

    const known = this.variants.get(definition) ?? new Map<string, Variant>();
    this.variants.set(definition, known);
    const key = renames.join();
    if (!known.has(key)) {
      const name =
        known.size === 0 ? definition.name.text : `smi_copy${known.size + 1}_${definition.name.text}`;
      known.set(key, { name, edits });
    }
    return known.get(key)!;
  }
}

/** Declares a copy where its function is first declared, which precedes all callers. */
function declareCopy(
  { name, item }: FunctionDefinition,
  copyName: string,
  { items, source }: TranslationUnit,
  edits: Map<Token, string>,
): void {
  const mention = (candidate: Item): Token | undefined =>
    candidate === item ? name : namesBeforeBrackets(candidate).find(({ text }) => text === name.text);
  const first = items.find(mention)!;
  // A prototype is repeated in its own words: the definition may use types that are declared later.
  const model = first.definition ? item : first;
  const header = source.tokens
    .slice(model.from, model.definition?.bodyFrom ?? model.to - 1)
    .filter(({ kind }) => kind !== "pragma");
  const prototype = `${printTokens(header, new Map([[mention(model)!, copyName]]))};`;
  // Where another function declares it inside its body, the copy must be known before that function.
  const goesBefore = first !== model;
  const anchor = source.tokens[goesBefore ? first.from : first.to - 1];
  const text = edits.get(anchor) ?? anchor.text;
  edits.set(anchor, goesBefore ? `${prototype} ${text}` : `${text} ${prototype}`);
}

export function specialize(
  unit: TranslationUnit,
  usingSmi: Iterable<FunctionDefinition>,
  kernels: readonly Frame[],
): Pick<Rewriting, "edits" | "copies"> {
  const specializer = new Specializer();
  for (const frame of kernels) specializer.variantOf(frame.definition, frame);
  for (const definition of usingSmi)
    if (!specializer.variants.has(definition)) specializer.variantOf(definition);

  const edits = new Map<Token, string>();
  const copies: Rewriting["copies"][number][] = [];
  for (const [definition, variants] of specializer.variants) {
    const [original, ...others] = variants.values();
    for (const [token, text] of original.edits) edits.set(token, text);
    if (others.length === 0) continue;
    const tokens = unit.source.tokens.slice(definition.item.from, definition.item.to);
    for (const copy of others) {
      copy.edits.set(definition.name, copy.name);
      declareCopy(definition, copy.name, unit, edits);
      copies.push({ tokens, edits: copy.edits });
    }
  }
  return { edits, copies };
}
