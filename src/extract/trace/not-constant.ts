// Puts into words why an argument has no value at compile time.
import type { Note } from "../../diagnostics/diagnostic.js";
import { closestWord } from "../../diagnostics/suggest.js";
import type { NotConstant } from "../../opencl/semantics/entities.js";
import type { SyntaxNode } from "../../opencl/parse/syntax.js";
import { doubtOf, locate, quote } from "../../opencl/token.js";
import type { TranslationUnit } from "../../opencl/translation-unit.js";

interface Explanation {
  readonly reason: string;
  readonly notes: readonly Note[];
  readonly cure: string;
}

/** The enumerators that an argument takes, if it takes any, and a cure that lists them. */
interface Wanted {
  readonly choices?: readonly { readonly constant: string }[];
  readonly cure: string;
}

const USE_A_CONSTANT =
  "use a number, a macro, an enum or a variable that never changes: this decides what hardware is built";

function explainUndeclared(
  { node }: NotConstant,
  { source }: TranslationUnit,
  { choices = [], cure: listed }: Wanted,
): Explanation {
  const reason = `${node.quoted} is not declared`;
  const meant = closestWord(
    node.first.text,
    choices.map(({ constant }) => constant),
  );
  const notes = source.missingHeaders.slice(0, 3).map((header) => ({
    message: `it may come from ${quote(header.text)}, which was not found`,
    location: locate(header),
  }));
  if (choices.length > 0 && /^SMI_/i.test(node.first.text)) {
    return { reason, notes, cure: meant ? `did you mean ${meant}? Otherwise ${listed}` : listed };
  }
  const cure = notes.length > 0 ? "name the header's folder with -I" : "declare it, or define it with -D";
  return { reason, notes, cure: meant ? `did you mean ${meant}?` : cure };
}

function explain(failure: NotConstant, unit: TranslationUnit, wanted: Wanted): Explanation {
  const { node, variable } = failure;
  const because = (reason: string, cure = USE_A_CONSTANT, notes: Note[] = []): Explanation => ({
    reason: `${node.quoted} ${reason}`,
    notes,
    cure,
  });
  switch (failure.obstacle) {
    case "undeclared":
      return explainUndeclared(failure, unit, wanted);
    case "in-doubt": {
      const { header, tested } = [...node.tokens, ...(variable ? [variable.name] : [])]
        .map(doubtOf)
        .find(Boolean)!;
      const notes = [{ message: `${quote(tested.text)} is tested here`, location: locate(tested) }];
      return because(
        `was chosen by a test of ${quote(tested.text)}, which the missing ${quote(header.text)} may define`,
        "name the header's folder with -I",
        notes,
      );
    }
    case "parameter":
      return because("is a parameter, known only when the kernel runs");
    case "changed": {
      const place = variable!.changedAt!;
      const isWrite = ["expression_statement", "assignment_expression", "update_expression"].includes(
        place.type,
      );
      const note = {
        message: isWrite ? "it is changed here" : "its address is taken here",
        location: place.location,
      };
      return because(isWrite ? "changes" : "may change", USE_A_CONSTANT, [note]);
    }
    case "volatile":
      return because("is volatile");
    case "uninitialised":
      return because("has no initialiser", "give it its value where it is declared");
    case "call":
      return because("is a call");
    case "no-value":
      return because(
        "has no value in C",
        "look for a division by zero, or an index or a number out of range",
      );
    case "unknown-size":
      return because("depends on a layout that only the compiler knows", "write the size as a number");
    case "other":
      return because("cannot be worked out before the kernel runs");
  }
}

export function explainNotConstant(
  failure: NotConstant,
  argument: SyntaxNode,
  unit: TranslationUnit,
  wanted: Wanted,
): Explanation {
  const explanation = explain(failure, unit, wanted);
  const { node } = failure;
  if (node.item === argument.item && node.start >= argument.start && node.end <= argument.end)
    return explanation;
  return {
    ...explanation,
    notes: [{ message: "its value comes from here", location: node.location }, ...explanation.notes],
  };
}
