// What a kernel's variables hold at one point of the trace, and the places and facts that the trace has made.
// Each of those is made once, or a loop would never see that it is done.
import { elementOf, type Type } from "../../opencl/language/types.js";
import { exceed, LIMITS } from "../../opencl/limits.js";
import type { SyntaxNode } from "../../opencl/parse/syntax.js";
import type { Variable } from "../../opencl/semantics/entities.js";
import { typeOf } from "../../opencl/semantics/expression-types.js";
import { locate } from "../../opencl/token.js";
import type { Store } from "./control-flow.js";
import {
  allFacts,
  ANY_INDEX,
  join,
  type Mark,
  marksIn,
  NOTHING,
  partsOf,
  Place,
  read,
  type Value,
  valueOf,
  write,
} from "./traced-values.js";

const CAME_BACK = valueOf([{ fact: "any-source" }]);

function once<Key, Made>(known: Map<Key, Made>, key: Key, make: () => Made): Made {
  if (!known.has(key)) known.set(key, make());
  return known.get(key)!;
}

export class Memory {
  store: Store;
  /** What a buffer or a channel may give: SMI_ANY_SOURCE, once any kernel has put it into one. */
  fromOutside = NOTHING;
  private readonly places = new Map<Variable | SyntaxNode, Place>();
  private readonly buffers = new Map<Variable, Place>();
  private readonly losses = new Map<SyntaxNode, Value>();
  private readonly marks = new Map<SyntaxNode, Map<Mark["fact"], Value>>();

  placeOf(variable: Variable): Place {
    return once(this.places, variable, () => new Place(variable));
  }

  /** Holds the value of an expression that is no variable, such as a struct that a helper returns. */
  temporary(node: SyntaxNode, value: Value): Place {
    const place = once(
      this.places,
      node,
      () =>
        new Place({
          id: ~this.places.size,
          name: node.first,
          type: typeOf(node),
          space: undefined,
          isConst: false,
        }),
    );
    this.assign([place], value);
    return place;
  }

  /** A pointer to somewhere in the buffer that a pointer variable leads to. */
  bufferBehind(pointer: Variable): Value {
    const type: Type = { kind: "array", element: elementOf(pointer.type)!, length: undefined };
    const buffer = once(
      this.buffers,
      pointer,
      () => new Place({ ...pointer, type, space: pointer.pointsInto ?? "global", isBuffer: true }),
    );
    return valueOf([buffer.part(ANY_INDEX)]);
  }

  mark(fact: Mark["fact"] | false | undefined, node: SyntaxNode): Value {
    if (!fact) return NOTHING;
    return once(
      once(this.marks, node, () => new Map()),
      fact,
      () => valueOf([{ fact, node }]),
    );
  }

  lossAt(node: SyntaxNode): Value {
    return once(this.losses, node, () => valueOf([{ fact: "untraceable", lostAt: node }]));
  }

  load(places: readonly Place[]): Value {
    return places.reduce(
      (sum, { path, variable }) =>
        join(sum, variable.isBuffer ? this.fromOutside : read(this.store ?? NOTHING, path)),
      NOTHING,
    );
  }

  assign(places: readonly Place[], value: Value, isWhole = true): void {
    if (places.length > 0 && partsOf(value) > LIMITS.parts.most)
      exceed(LIMITS.parts, locate(places[0].variable.name));
    for (const { path, variable } of places) {
      if (variable.isBuffer) this.sendOutside(value);
      else this.store &&= write(this.store, path, value, isWhole && places.length === 1);
    }
  }

  sendOutside(value: Value): void {
    if (marksIn(value).some(({ fact }) => fact === "any-source")) this.fromOutside = CAME_BACK;
  }

  /** Nothing is known of what a function without a body leaves behind its pointers, or returns. */
  lose(args: readonly Value[], unknown: Value): Value {
    for (const place of args.flatMap(allFacts).filter((fact) => fact instanceof Place)) {
      this.assign([place.moved(undefined)], unknown);
    }
    return unknown;
  }

  reachesDescriptor(value: Value, followsPointers: boolean, seen = new Set<Place>()): boolean {
    if (value === NOTHING) return false;
    return allFacts(value).some((fact) => {
      if (!(fact instanceof Place)) return fact.fact === "opening";
      if (!followsPointers || seen.has(fact)) return false;
      const whole = typeof fact.key === "number" ? fact.whole!.part(ANY_INDEX) : fact;
      return this.reachesDescriptor(this.load([whole]), true, seen.add(fact));
    });
  }
}
