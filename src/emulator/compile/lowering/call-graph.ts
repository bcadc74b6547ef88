// Which functions a stretch of tokens calls, directly or through others.
import type { External, FunctionDefinition, Unit } from "./unit.js";

function namesCalledIn({ tokens }: Unit, { from, to }: External): string[] {
  const names: string[] = [];
  for (let at = from + 1; at < to; at++) if (tokens[at].text === "(") names.push(tokens[at - 1].text);
  return names;
}

export const bodyOf = ({ body, to }: FunctionDefinition): External => ({ from: body, to });

/** A name stands for all its overloads. */
export function functionsReached(
  unit: Unit,
  start: External,
  isFollowed: (callee: FunctionDefinition) => boolean = () => true,
): Set<FunctionDefinition> {
  const calleesOf = (caller: External): FunctionDefinition[] =>
    namesCalledIn(unit, caller).flatMap((name) => unit.functionsByName.get(name)?.filter(isFollowed) ?? []);
  const reached = new Set(calleesOf(start));
  for (const caller of reached) for (const callee of calleesOf(bodyOf(caller))) reached.add(callee);
  return reached;
}

/** What SMI's own functions call does not count. */
export function reachesCall(unit: Unit, start: External, pattern: RegExp): boolean {
  const helpers = functionsReached(unit, start, (callee) => unit.isUsers(callee));
  return [start, ...[...helpers].map(bodyOf)].some((part) =>
    namesCalledIn(unit, part).some((name) => pattern.test(name)),
  );
}
