// What the tracer knows of a value: which openings it may hold, where it may point, and what it is marked as.
// Values are immutable and share their unchanged parts, so that branching is free and joining looks only at
// what differs.
import { holdsOnlyNumbers, memberType, type Type, UNKNOWN } from "../../opencl/language/types.js";
import type { Variable } from "../../opencl/semantics/entities.js";
import type { SyntaxNode } from "../../opencl/parse/syntax.js";
import type { Opening } from "./openings.js";

/** An array index that is not constant. */
export const ANY_INDEX = "*";

/** Later elements are not told apart. */
export const LONGEST_TRACED_ARRAY = 256;

/** A member's name, an index, or ANY_INDEX. */
export type Key = string | number;

/** A variable, or a buffer that the kernel did not declare. Nothing is remembered of what a buffer holds. */
export type Storage = Pick<Variable, "id" | "name" | "type" | "space" | "isConst"> & {
  readonly isBuffer?: true;
};

/** A variable or a part of one. Equal places are one object. */
export class Place {
  readonly fact = "place";
  /** The way to it in the store. */
  readonly path: readonly Key[];
  private readonly parts = new Map<Key, Place>();
  private twin: Place | undefined;

  /** `isCast` is set where the way to it leads through a cast of a pointer. */
  constructor(
    readonly variable: Storage,
    readonly isCast = false,
    readonly whole?: Place,
    readonly key?: Key,
  ) {
    // Variables hang in a tree by their number, so that a write copies a few small maps.
    const { id } = variable;
    this.path = whole ? [...whole.path, key!] : [id >> 12, (id >> 8) & 15, (id >> 4) & 15, id & 15];
  }

  get type(): Type {
    const { whole, key } = this;
    if (!whole) return this.variable.type;
    const outer = whole.type;
    if (typeof key === "string" && key !== ANY_INDEX) return (key && memberType(outer, key)) || UNKNOWN;
    return outer.kind === "array" ? outer.element : UNKNOWN;
  }

  /** The same place, as a cast pointer reaches it. */
  get cast(): Place {
    if (this.isCast) return this;
    return (this.twin ??= this.whole ? this.whole.cast.part(this.key!) : new Place(this.variable, true));
  }

  /** Past the depth of any real type a part is its whole, so that a loop through casts comes to an end. */
  part(key: Key): Place {
    if (this.path.length > 16) return this;
    let part = this.parts.get(key);
    if (!part) this.parts.set(key, (part = new Place(this.variable, this.isCast, this, key)));
    return part;
  }

  /** Where a pointer to this place points after moving by some elements. */
  moved(by: number | undefined): Place {
    const { whole, key } = this;
    if (by === 0 || key === ANY_INDEX) return this;
    // Outside an array, the only valid move is none. Any other leads to a place that holds nothing.
    if (!whole || typeof key !== "number") return by === undefined ? this : this.part(by);
    return whole.part(by === undefined || Math.abs(key + by) > LONGEST_TRACED_ARRAY ? ANY_INDEX : key + by);
  }
}

/** A descriptor that cannot be followed. Without `lostAt`, its fault has been reported already. */
export interface Untraceable {
  readonly fact: "untraceable";
  readonly lostAt?: SyntaxNode;
}

/** A communicator is `hand-built` where the kernel computes its rank or size, and `host-built` from its arguments. */
const MARKS = ["any-source", "group", "hand-built", "host-built"] as const;

/** Says what a value, and each of its parts, may be. */
export interface Mark {
  readonly fact: (typeof MARKS)[number];
  /** Where it began. Absent where it has come back from a buffer or a channel. */
  readonly node?: SyntaxNode;
}

export type Fact = Opening | Place | Untraceable | Mark;

function isMark(fact: Fact): fact is Mark {
  return MARKS.some((name) => name === fact.fact);
}

export interface Value {
  readonly facts: readonly Fact[];
  /** An index that has no entry has that of ANY_INDEX. */
  readonly parts: ReadonlyMap<Key, Value>;
}

export const NOTHING: Value = { facts: [], parts: new Map() };

export function valueOf(facts: readonly Fact[]): Value {
  return facts.length === 0 ? NOTHING : { facts, parts: NOTHING.parts };
}

export function placesIn({ facts }: Value): Place[] {
  return facts.filter((fact) => fact instanceof Place);
}

function partOf(value: Value, key: Key): Value {
  return (
    value.parts.get(key) ?? (typeof key === "number" ? value.parts.get(ANY_INDEX) : undefined) ?? NOTHING
  );
}

/** Returns `a` itself if `b` adds nothing, which is how a loop sees that it is done. */
export function join(a: Value, b: Value): Value {
  if (a === b || b === NOTHING) return a;
  if (a === NOTHING) return b;
  const added = b.facts.filter((fact) => !a.facts.includes(fact));
  let parts: Map<Key, Value> | undefined;
  for (const key of (b.parts.has(ANY_INDEX) ? new Map([...a.parts, ...b.parts]) : b.parts).keys()) {
    const before = partOf(a, key);
    const after = join(before, partOf(b, key));
    const keepsItsOwn = typeof key === "number" && !a.parts.has(key) && b.parts.has(ANY_INDEX);
    if (after !== before || (keepsItsOwn && join(before, partOf(b, ANY_INDEX)) !== before)) {
      (parts ??= new Map(a.parts)).set(key, after);
    }
  }
  if (added.length === 0 && !parts) return a;
  return { facts: added.length > 0 ? [...a.facts, ...added] : a.facts, parts: parts ?? a.parts };
}

export function read(value: Value, path: readonly Key[], from = 0): Value {
  if (from === path.length || value === NOTHING) return value;
  // What cannot be followed as a whole cannot be followed in any part.
  const lost = value.facts.find(({ fact }) => fact === "untraceable");
  if (lost) return valueOf([lost]);
  const key = path[from];
  if (key !== ANY_INDEX && value.facts.length === 0) return read(partOf(value, key), path, from + 1);
  const parts = key === ANY_INDEX ? [...value.parts.values()] : [partOf(value, key)];
  return parts.reduce(
    (sum, part) => join(sum, read(part, path, from + 1)),
    valueOf(value.facts.filter(isMark)),
  );
}

/** A write that is not `certain` to reach this place adds to what it holds. */
export function write(value: Value, path: readonly Key[], written: Value, certain: boolean, from = 0): Value {
  if (from === path.length) return certain ? written : join(value, written);
  const isAny = path[from] === ANY_INDEX;
  let parts: Map<Key, Value> | undefined;
  for (const key of isAny ? new Set([ANY_INDEX, ...value.parts.keys()]) : [path[from]]) {
    const before = partOf(value, key);
    const after = write(before, path, written, certain && !isAny, from + 1);
    if (after !== before) (parts ??= new Map(value.parts)).set(key, after);
  }
  return parts ? { facts: value.facts, parts } : value;
}

export function partsOf(value: Value): number {
  let count = 1;
  for (const part of value.parts.values()) count += partsOf(part);
  return count;
}

/** Every fact in a value and its parts. */
export function allFacts({ facts, parts }: Value): Fact[] {
  return [...facts, ...[...parts.values()].flatMap(allFacts)];
}

export function marksIn(value: Value): Mark[] {
  return value === NOTHING ? [] : allFacts(value).filter(isMark);
}

/** What is computed from some values keeps their marks, and nothing else. */
export function onlyMarks(...values: Value[]): Value {
  return values.every((value) => value === NOTHING)
    ? NOTHING
    : valueOf([...new Set(values.flatMap(marksIn))]);
}

export function mayLeadToDescriptor(value: Value): boolean {
  return allFacts(value).some((fact) =>
    fact instanceof Place ? !fact.variable.isBuffer && !holdsOnlyNumbers(fact.variable.type) : !isMark(fact),
  );
}
