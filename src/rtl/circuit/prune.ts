import { reachable } from "../words/graph.js";
import type { Word } from "../words/word.js";
import type { Module, Register } from "./module.js";

export function wordsOfRegister({ next, enable, clear }: Register): Word[] {
  return [next, enable, ...(clear ? [clear.when, clear.value] : [])];
}

/** Without the inputs, registers and instances on which no output depends. */
export function pruned(module: Module): Module {
  const sources = new Map(
    module.registers.map((register) => [register.now, [module.clock, ...wordsOfRegister(register)]]),
  );
  for (const { inputs, outputs } of module.instances) {
    for (const output of Object.values(outputs)) sources.set(output, Object.values(inputs));
  }
  const live = reachable(module.outputs.values(), (word) => sources.get(word) ?? []);
  return {
    ...module,
    inputs: module.inputs.filter((input) => live.has(input)),
    registers: module.registers.filter(({ now }) => live.has(now)),
    instances: module.instances.filter(({ outputs }) =>
      Object.values(outputs).some((output) => live.has(output)),
    ),
  };
}
