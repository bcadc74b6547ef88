// What depends on what in a circuit, whether of gates or of LUTs, and by how many iterations.
import type { Netlist, Port } from "../circuit/circuit.js";
import type { Memory } from "../circuit/memory.js";
import { entry } from "../collections.js";
import { Nodes } from "../gates/nodes.js";
import { type Bit, nodeOf, TRUE } from "../gates/words.js";

/** The fewest iterations from a write to a read that depends on it. It may be infinite. */
export type Distances = (memory: Memory) => number;

const NONE: readonly number[] = [];

export class Graph {
  size: number;
  /** The nodes that add a LUT level. */
  readonly luts = new Set<number>();
  /** Of flip-flops and memories: the iterations by which they delay a value, and their names. */
  readonly delays = new Map<number, number>();
  readonly names = new Map<number, string>();
  /** By the port's number. */
  readonly portNodes = new Map<number, number>();
  private readonly sources = new Map<number, number[]>();

  /** Given gates, it begins with their nodes. No more may be added to them. */
  constructor(private readonly gates = new Nodes()) {
    this.size = gates.size;
  }

  sourcesOf(node: number): readonly number[] {
    const { gates } = this;
    if (node < gates.size && gates.isGate(node)) return [nodeOf(gates.low[node]), nodeOf(gates.high[node])];
    return this.sources.get(node) ?? NONE;
  }

  add(): number {
    return this.size++;
  }

  connect(node: number, sources: number[]): void {
    this.sources.set(node, this.sources.get(node)?.concat(sources) ?? sources);
  }

  makeFlipFlop(node: number, source: number, name: string | undefined): void {
    this.connect(node, [source]);
    this.delays.set(node, 1);
    if (name) this.names.set(node, name);
  }

  /** `output` and `input` give the node of a bit that leaves the logic, and of one that enters it. */
  addPorts(
    ports: Port[],
    distances: Distances,
    output: (bit: Bit) => number,
    input: (bit: Bit) => number,
  ): void {
    const memories = new Map<Memory, number>();
    for (const port of ports) {
      const needed = port.kind === "write" ? [...port.control, ...port.data] : port.control;
      const node = this.add();
      this.connect(node, needed.filter((bit) => bit > TRUE).map(output));
      this.portNodes.set(port.number, node);
      for (const bit of port.result) if (bit > TRUE) this.connect(input(bit), [node]);
      if (port.kind !== "read" && port.kind !== "write") continue;
      const { memory } = port.place;
      const content = entry(memories, memory, () => this.add());
      this.names.set(content, memory.name);
      if (port.kind === "read") {
        this.connect(node, [content, ...port.after.flatMap((write) => this.portNodes.get(write) ?? [])]);
      } else if (distances(memory) < Infinity) {
        this.connect(content, [node]);
        this.delays.set(content, distances(memory));
      }
    }
  }

  /** Marks the starts and all that they depend on, in any iteration or only in the same one. */
  cone(starts: number[], withinIteration = false): Uint8Array {
    const marks = new Uint8Array(this.size);
    for (const pending = [...starts]; pending.length > 0;) {
      const node = pending.pop()!;
      if (marks[node]) continue;
      marks[node] = 1;
      if (!(withinIteration && this.delays.has(node)))
        for (const source of this.sourcesOf(node)) pending.push(source);
    }
    return marks;
  }
}

/** Before mapping. The gates keep their numbers. */
export function graphOfGates({ gates, ports }: Netlist, distances: Distances): Graph {
  const graph = new Graph(gates);
  for (const [node, { name, next }] of gates.flipFlops) graph.makeFlipFlop(node, nodeOf(next), name);
  graph.addPorts(ports, distances, nodeOf, nodeOf);
  return graph;
}
