// What each operation must give, worked out on plain arrays with no regard to how the transport does it.
import type { Random } from "./random.js";
import { ANYONE, type PortSpec, type Side } from "./script-program.js";

export interface Step {
  port: number;
  count: number;
  /** The root of a collective, or the source of a stream. */
  root?: number;
  /** The destination of a stream. */
  to?: number;
  /** Where the step has one, its root, destination and senders are places in it. */
  group?: { first: number; stride: number; size: number };
  /** The sender of each of several messages, which the destination takes from any source. */
  senders?: number[];
  /** The ends that use the calls that do not block. */
  polls?: Side[];
  /** Cycles that each rank waits before it takes part. */
  delay?: (rank: number) => number;
  /** The taking end waits so many cycles after one call of each message. */
  pause?: { after: number; cycles: number };
}

/** One kernel's share of a step: `given` holds the input of each call, and `expected` its output. */
export interface Part {
  rank: number;
  side: Side;
  peer: number;
  given: Buffer;
  expected: Buffer;
  /** How many it takes from any source. */
  messages?: number;
}

const ARRAYS = {
  char: Int8Array,
  uchar: Uint8Array,
  short: Int16Array,
  ushort: Uint16Array,
  int: Int32Array,
  uint: Uint32Array,
  long: BigInt64Array,
  ulong: BigUint64Array,
  float: Float32Array,
  double: Float64Array,
  half: Uint16Array,
};

const arrayOf = (type: string) => ARRAYS[type.replace(/\d+$/, "")];
const isFloat = (type: string) => /^(float|double|half)/.test(type);

// These serve only zeros and normal numbers that a half holds exactly.
const floatBitsOfHalf = (bits: number) =>
  ((bits & 0x8000) << 16) | (bits & 0x7fff && ((bits & 0x7fff) + (112 << 10)) << 13);
const halfBitsOfFloat = (bits: number) =>
  ((bits >>> 16) & 0x8000) | (bits << 1 && ((bits & 0x7fffffff) >>> 13) - (112 << 10));

function scalars(type: string, bytes: Buffer) {
  const stored = new (arrayOf(type))(new Uint8Array(bytes).buffer);
  return type.startsWith("half")
    ? new Float32Array(Uint32Array.from(stored, floatBitsOfHalf).buffer)
    : stored;
}

function bytesOfScalars(type: string, { buffer }) {
  return Buffer.from(
    type.startsWith("half") ? Uint16Array.from(new Uint32Array(buffer), halfBitsOfFloat).buffer : buffer,
  );
}

export const bytesOf = (type: string) => arrayOf(type).BYTES_PER_ELEMENT * Number(/\d*$/.exec(type)![0] || 1);

/** Random elements. Those for a reduction are exact in any order, and do not all collapse to one result. */
function draw({ type, op }: PortSpec, count: number, random: Random) {
  const byte = () => random.word() >>> 24;
  const draws = {
    band: () => byte() | byte() | byte(),
    bor: () => byte() & byte() & byte(),
    prod: () => byte() | 1,
  };
  const bytes = Buffer.from(Uint8Array.from({ length: count * bytesOf(type) }, draws[op ?? ""] ?? byte));
  if (!isFloat(type)) return bytes;
  const isHalf = type.startsWith("half");
  const factors = isHalf ? [1, -1, 1, -1, 1, -1, 1, -1, 2, 0.5] : [1, -1, 2, 0.5];
  const most = isHalf ? 60 : 2000;
  const exact = () => (op === "prod" ? random.pick(factors) : (random.below(2 * most + 1) - most) / 4);
  return bytesOfScalars(type, scalars(type, bytes).map(exact));
}

function reduce({ type, op = "add" }: PortSpec, contributions: Buffer[]) {
  const combine = {
    add: (a, b) => a + b,
    prod: (a, b) => (isFloat(type) || typeof a === "bigint" ? a * b : Math.imul(a, b)),
    max: (a, b) => (a > b ? a : b),
    min: (a, b) => (a < b ? a : b),
    band: (a, b) => a & b,
    bor: (a, b) => a | b,
    bxor: (a, b) => a ^ b,
  }[op]!;
  const arrays = contributions.map((bytes) => scalars(type, bytes));
  return bytesOfScalars(
    type,
    arrays.reduce((sum, next) => sum.map((value, i) => combine(value, next[i]))),
  );
}

export function partsOf(
  spec: PortSpec,
  { count, root = 0, to = 0, senders }: Step,
  size: number,
  random: Random,
): Part[] {
  const ranks = Array.from({ length: size }, (_, rank) => rank);
  const shareBytes = count * bytesOf(spec.type);
  const shares = (n: number) => draw(spec, n * count, random);
  const blank = (n = 1) => Buffer.alloc(n * shareBytes);
  const share = (all: Buffer, rank: number) => all.subarray(rank * shareBytes, (rank + 1) * shareBytes);
  const atOwnTurn = (own: Buffer) => Buffer.concat([blank(root), own, blank(size - root - 1)]);
  const give = (rank: number, given: Buffer, peer = 0): Part => ({
    rank,
    side: "give",
    peer,
    given,
    expected: Buffer.alloc(given.length),
  });
  const take = (rank: number, expected: Buffer, given: Buffer = Buffer.alloc(expected.length)): Part => ({
    rank,
    side: "take",
    peer: root,
    given,
    expected,
  });
  const twoHalves = (given: Buffer[], result: (rank: number) => Buffer) =>
    ranks.flatMap((rank) => [give(rank, given[rank]), take(rank, result(rank))]);

  if (senders) {
    const messages = senders.map(() => shares(1));
    const bySender = ranks.map((rank) => messages.filter((_, i) => senders[i] === rank));
    const rounds = senders.flatMap((_, round) =>
      bySender.filter(() => bySender.some((own) => own[round])).map((own) => own[round] ?? blank()),
    );
    return [
      ...senders.map((sender, i) => give(sender, messages[i], to)),
      { ...take(to, Buffer.concat(rounds)), peer: ANYONE, messages: senders.length },
    ];
  }
  if (spec.operation === "stream") {
    const message = shares(1);
    return [give(root, message, to), take(to, message)];
  }
  const sharesEach = ["reduce_scatter", "alltoall"].includes(spec.operation) ? size : 1;
  const given = ranks.map(() => shares(sharesEach));
  const all = Buffer.concat(given);
  const reduced = reduce(spec, given);
  switch (spec.operation) {
    case "barrier":
      return ranks.map((rank) => take(rank, blank()));
    case "broadcast":
      return ranks.map((rank) => take(rank, given[root], given[rank]));
    case "reduce":
      return ranks.map((rank) => take(rank, rank === root ? reduced : blank(), given[rank]));
    case "scatter":
      return ranks.map((rank) =>
        rank === root ? take(rank, atOwnTurn(given[rank]), all) : take(rank, given[rank]),
      );
    case "gather":
      return ranks.map((rank) =>
        rank === root ? take(rank, all, atOwnTurn(given[rank])) : take(rank, blank(), given[rank]),
      );
    case "allreduce":
      return twoHalves(given, () => reduced);
    case "allgather":
      return twoHalves(given, () => all);
    case "reduce_scatter":
      return twoHalves(given, (rank) => share(reduced, rank));
    case "alltoall":
      return twoHalves(given, (rank) => Buffer.concat(given.map((from) => share(from, rank))));
  }
}
