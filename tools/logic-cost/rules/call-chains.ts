// A channel call probably takes a stage of aoc's pipeline. So two calls in a row, of which the later decides the
// earlier in the next iteration, let the loop start an iteration only every second clock.
import type { Port } from "../circuit/circuit.js";
import { closure } from "../collections.js";
import { nodeOf } from "../gates/words.js";
import type { Hardware, Pipeline } from "../hardware.js";
import { type Call, callsOf } from "./channels.js";
import type { Violation } from "./violation.js";

interface Needs {
  /** The calls of this iteration that it must follow: it uses their results, or a fence lies between. */
  now: Call[];
  /** The calls of the previous iteration whose results it uses. */
  before: Call[];
}

function needsOf(call: Call, calls: Call[], pipeline: Pipeline): Needs {
  const { graph, circuit, ports } = pipeline;
  const precedes = (first: Port, second: Port): boolean =>
    first.number < second.number && circuit.flow.ancestors(second.block).has(first.block);
  const fences = ports.filter((port) => port.kind === "fence" && precedes(port, call));
  const now = graph.cone([...call.control, ...call.data].map(nodeOf), true);
  const carried = [...graph.delays].filter(([node, iterations]) => now[node] && iterations === 1);
  const before = graph.cone(
    carried.flatMap(([node]) => graph.sourcesOf(node)),
    true,
  );
  return {
    now: calls.filter(
      (other) =>
        (precedes(other, call) && now[pipeline.nodeOf(other)]) ||
        fences.some((fence) => precedes(other, fence)),
    ),
    before: calls.filter((other) => before[pipeline.nodeOf(other)]),
  };
}

export function* checkCallChains(hardware: Hardware): Generator<Violation> {
  const pipeline = hardware.pipelines.find(({ isEndless }) => isEndless);
  if (!pipeline) return;
  const calls = callsOf(hardware).filter(({ block }) => pipeline.circuit.flow.endless.has(block));
  const needs = new Map(calls.map((call) => [call, needsOf(call, calls, pipeline)]));
  const followed = (call: Call): Call[] => needs.get(call)!.now;
  for (const second of calls) {
    for (const first of closure(followed(second), followed)) {
      if (!needs.get(first)!.before.includes(second)) continue;
      const [earlier, later] = [first, second].map(({ direction, name }) => `the ${direction} of ${name}`);
      const message = `in ${hardware.kernel.name}, ${later} follows ${earlier}, and decides it in the next iteration`;
      yield { rule: "call-chain", location: second.location, message };
    }
  }
}
