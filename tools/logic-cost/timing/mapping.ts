// Maps a part of a circuit to LUTs, and measures them.
import { entry, unique } from "../collections.js";
import { nodeOf } from "../gates/words.js";
import { type Effort, mapWithAbc } from "./abc.js";
import { type Aiger, toAiger } from "./aiger.js";
import { worstCycle } from "./cycles.js";
import { type Distances, Graph } from "./graph.js";
import type { Part } from "./parts.js";

export interface Recurrence {
  /** The most LUT levels for each iteration round any feedback cycle. */
  recurrence: number;
  /** The variables on that cycle. */
  through: string[];
  /** Of the mapping that gave the recurrence. */
  effort: Effort;
}

export interface Mapping extends Recurrence {
  luts: number;
}

function readBlif(blif: string, part: Part, aiger: Aiger, distances: Distances): Graph {
  const graph = new Graph();
  const nodes = new Map<string, number>();
  const named = (name: string): number => entry(nodes, name, () => graph.add());
  for (const line of blif.replaceAll("\\\n", " ").match(/^\.(latch|names) .*/gm) ?? []) {
    const [keyword, ...names] = line.trim().split(/\s+/);
    if (keyword === ".latch") {
      const original = part.gates.flipFlops.get(aiger.flipFlops[Number(names[1].slice(1))]);
      graph.makeFlipFlop(named(names[1]), named(names[0]), original?.name);
    } else {
      const node = named(names.pop()!);
      graph.connect(node, names.map(named));
      // Buffers and inverters are free.
      if (names.length > 1) graph.luts.add(node);
    }
  }
  const outputs = new Map(aiger.outputs.map((bit, index) => [bit, named(`o${index}`)]));
  const inputs = new Map(aiger.inputs.map((node, index) => [node, named(`i${index}`)]));

  graph.addPorts(
    part.ports,
    distances,
    (bit) => outputs.get(bit)!,
    (bit) => inputs.get(nodeOf(bit)) ?? graph.add(),
  );
  return graph;
}

export async function mapToLuts(part: Part, distances: Distances, effort: Effort): Promise<Mapping> {
  const aiger = toAiger(part);
  const blif = aiger.outputs.length > 0 ? await mapWithAbc(aiger.bytes, effort) : "";
  const graph = readBlif(blif, part, aiger, distances);
  const { ratio, nodes } = worstCycle(graph);
  return {
    luts: graph.luts.size,
    recurrence: Math.round(10 * ratio) / 10,
    through: unique(nodes.flatMap((node) => graph.names.get(node) ?? [])),
    effort,
  };
}
