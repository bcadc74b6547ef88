// The RAMs of a loop, and the blocks that RAMs and FIFOs take.
import type { Circuit, Port } from "./circuit/circuit.js";
import type { Memory, Place } from "./circuit/memory.js";
import { largest, sum, unique } from "./collections.js";
import type { Pipeline } from "./hardware.js";

export interface Ram {
  name: string;
  /** Global memory has no depth. */
  isGlobal: boolean;
  depth: number;
  /** In bits. */
  width: number;
  /** A block has one port to read from, so each further address that the loop reads takes a copy. */
  count: number;
  /** Whether what is read, now or earlier, decides the address or the enable of a read. */
  readFeedsRead: boolean;
  readFeedsWrite: boolean;
  hasIvdep: boolean;
  /** It is read and written without one. */
  needsIvdep: boolean;
}

export interface Blocks {
  count: number;
  bits: number;
  m20k: number;
  /** Those that fit in LUT memory, and take no block. */
  shallow: number;
  shallowBits: number;
}

export const SHALLOW_DEPTH = 32;
const M20K_SHAPES = [
  [512, 40],
  [1024, 20],
  [2048, 10],
];

const accessesAmong = (ports: Port[]): (Port & { place: Place })[] =>
  ports.filter((port) => port.kind === "read" || port.kind === "write");

function describe(pipeline: Pipeline, memory: Memory, kernel: Circuit): Ram {
  const { graph } = pipeline;
  const indexed = accessesAmong(kernel.ports).filter(
    ({ place }) => place.memory.id === memory.id && place.indices.length > 0,
  );
  const strides = indexed.flatMap(({ place }) => place.indices.map(({ stride }) => stride));
  const sizes = indexed.map(({ data, result }) => (data.length + result.length) / 8);
  const bytes = largest([strides.length > 0 ? Math.min(...strides) : 1, ...sizes]);
  const readFeeds = (kind: "read" | "write"): boolean => {
    const inputs = pipeline.accesses(memory, kind).flatMap((port) => graph.sourcesOf(pipeline.nodeOf(port)));
    const cone = graph.cone(inputs.filter((node) => node < pipeline.circuit.gates.size));
    return pipeline.accesses(memory, "read").some((port) => cone[pipeline.nodeOf(port)]);
  };
  const addresses = pipeline.accesses(memory, "read").map(({ control }) => control.slice(1).join());
  const isGlobal = memory.kind === "global";
  return {
    name: memory.name,
    isGlobal,
    depth: isGlobal ? 0 : Math.ceil(memory.size / bytes),
    width: 8 * bytes,
    count: Math.max(1, unique(addresses).length),
    readFeedsRead: readFeeds("read"),
    readFeedsWrite: readFeeds("write"),
    hasIvdep: pipeline.promise(memory) !== undefined,
    needsIvdep: pipeline.needsIvdep(memory),
  };
}

/** Those that these ports of the loop use. The whole kernel's accesses decide their shape. */
export function describeRams(pipeline: Pipeline, ports: Port[], kernel: Circuit): Ram[] {
  const memories = unique(accessesAmong(ports).map(({ place }) => place.memory));
  return memories.map((memory) => describe(pipeline, memory, kernel));
}

type Shape = { count?: number; depth: number; width: number };

export function countBlocks(shapes: Shape[]): Blocks {
  const total = (items: Shape[], each: (shape: Shape) => number): number =>
    sum(items.map((shape) => (shape.count ?? 1) * each(shape)));
  const bits = ({ depth, width }: Shape): number => depth * width;
  const blocks = ({ depth, width }: Shape): number =>
    Math.min(...M20K_SHAPES.map(([rows, columns]) => Math.ceil(depth / rows) * Math.ceil(width / columns)));
  const shallow = shapes.filter(({ depth }) => depth <= SHALLOW_DEPTH);
  const deep = shapes.filter(({ depth }) => depth > SHALLOW_DEPTH);
  return {
    count: total(shapes, () => 1),
    bits: total(shapes, bits),
    m20k: total(deep, blocks),
    shallow: total(shallow, () => 1),
    shallowBits: total(shallow, bits),
  };
}
