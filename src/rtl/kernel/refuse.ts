import { fail, type Location } from "../../diagnostics/diagnostic.js";
import type { SyntaxNode } from "../../opencl/parse/syntax.js";

/** `what` reads after "cannot translate". */
export function refuse(where: SyntaxNode | Location | undefined, what: string, cure: string): never {
  const location = where && "location" in where ? where.location : where;
  return fail("untranslatable", `cannot translate ${what}`, { location, cure });
}
