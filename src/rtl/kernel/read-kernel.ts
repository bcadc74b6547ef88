// Turns a kernel's definition into words.
import { locate } from "../../opencl/token.js";
import type { FunctionDefinition } from "../../opencl/translation-unit.js";
import { constant, signal, type Word } from "../words/word.js";
import { requireData } from "./expressions.js";
import type { Kernel } from "./kernel.js";
import { bitsOf } from "./layout.js";
import { wholeOf } from "./places.js";
import { refuse } from "./refuse.js";
import { commentAbove, type Source } from "./source.js";
import type { Storage } from "./state.js";
import { Statements } from "./statements.js";

/** Gives nothing for a kernel with an empty body. `tableBytes` is the size of its table, if it may take one. */
export function readKernel(
  source: Source,
  definition: FunctionDefinition,
  tableBytes?: number,
): Kernel | undefined {
  const { parameters, body } = definition.bind()!;
  if (body.children.length === 0) return undefined;
  const statements = new Statements(source);
  const { state, effects } = statements.expressions;
  const settings: Word[] = [];
  const gauges: { name: string; bits: number; storage: Storage }[] = [];

  for (const parameter of parameters.filter((named) => named !== undefined)) {
    const name = parameter.name.text;
    const { type } = parameter;
    const held = requireData(type.kind === "pointer" ? type.target : type, body);
    const bits = bitsOf(held);
    if (type.kind !== "pointer") {
      settings.push(signal(name, bits));
      statements.bind(parameter, settings.at(-1)!);
    } else if (tableBytes !== undefined && bits === 8 && effects.rams.length === 0) {
      statements.bind(parameter, {
        within: effects.ram(name, held, Math.max(1, tableBytes), true),
        type,
        from: 0,
        end: 0,
      });
    } else {
      const storage = state.variable(name, held, constant(0, bits), "mutable");
      gauges.push({ name, bits, storage });
      statements.bind(parameter, wholeOf(storage, held));
    }
  }

  statements.follow(body);
  const name = definition.name.text;
  if (!effects.hasEnded)
    refuse(locate(definition.name), `'${name}', which returns`, "end it with 'while (true)'");
  return {
    name,
    location: locate(definition.name),
    comment: commentAbove(source, definition),
    settings,
    gauges: gauges.map((gauge) => ({ name: gauge.name, value: gauge.storage.read(0, gauge.bits) })),
    rams: effects.rams,
    loops: effects.loops,
    calls: effects.calls,
  };
}
