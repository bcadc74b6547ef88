// Records what a kernel does to channels and RAMs, and which loop does it.
import type { Type } from "../../opencl/language/types.js";
import type { SyntaxNode } from "../../opencl/parse/syntax.js";
import { equal, truncate } from "../words/arithmetic.js";
import { excludeEachOther } from "../words/exclusion.js";
import { rewriter } from "../words/graph.js";
import { and, mux } from "../words/logic.js";
import { resize, slice } from "../words/wiring.js";
import { indexBits, isOnes, isZero, make, same, signal, type Word } from "../words/word.js";
import { type Channel, type ChannelCall, type Loop, type Ram, rewriteLoop, type Store } from "./kernel.js";
import { bitsOf } from "./layout.js";
import type { Memory } from "./places.js";
import { refuse } from "./refuse.js";
import type { State } from "./state.js";

export class Effects {
  readonly rams: Ram[] = [];
  readonly loops: Loop[] = [];
  calls: ChannelCall[] = [];
  /** The loop whose iteration is being followed. */
  private open?: { readonly isEndless: boolean; readonly stores: Store[] };

  constructor(private readonly state: State) {}

  get isInLoop(): boolean {
    return this.open !== undefined;
  }

  get hasEnded(): boolean {
    const last = this.loops.at(-1)?.continues;
    return last !== undefined && isOnes(last);
  }

  /** Follows one iteration of a loop that takes a cycle for each, starting from any values. */
  loop(test: () => Word, iterate: () => void): void {
    const { cells } = this.state;
    const entries = cells.map((cell) => ({
      cell,
      initial: cell.value,
      now: signal(cell.name!, cell.value.bits),
    }));
    for (const { cell, now } of entries) cell.value = now;
    const continues = test();
    const stores: Store[] = [];
    this.open = { isEndless: isOnes(continues), stores };
    iterate();
    this.open = undefined;
    cells.length = entries.length;

    const unchanged = new Map<Word, Word>();
    const carried = entries.flatMap(({ cell, initial, now }) => {
      const next = cell.value;
      const changes = next !== now && !same(next, initial);
      if (!changes) unchanged.set(now, initial);
      cell.value = changes ? now : initial;
      return changes ? [{ now, initial, next }] : [];
    });
    const rewrite = rewriter((word) => unchanged.get(word));
    this.loops.push(rewriteLoop({ continues, carried, stores }, rewrite));
    this.calls = this.calls.map((call) => ({ ...call, when: rewrite(call.when), data: rewrite(call.data) }));
  }

  call(channel: Channel, blocks: boolean, written: Word | undefined, node: SyntaxNode): ChannelCall {
    if (!this.open?.isEndless)
      refuse(node, "a channel call outside the endless loop", "move it into that loop");
    const kind = written ? "write" : "read";
    const when = this.state.reached;
    const rivals = this.calls.filter((other) => other.channel === channel && other.kind === kind);
    if (rivals.some((other) => !excludeEachOther(other.when, when))) {
      refuse(
        node,
        `a second ${kind} of '${channel.name}' in one iteration`,
        "put the two in branches of one 'if'",
      );
    }
    const data = written ? slice(written, 0, channel.bits) : signal(channel.name, channel.bits);
    const call = {
      channel,
      kind,
      blocks,
      when,
      data,
      succeeds: signal(channel.name, 1),
      location: node.location,
    } as const;
    if (!isZero(when)) this.calls.push(call);
    return call;
  }

  ram(name: string, element: Type, depth: number, isTable = false): Memory {
    const bits = bitsOf(element);
    const ram = this.rams.push({ name, bits, depth, isTable }) - 1;
    const addressBits = indexBits(depth);
    return {
      element,
      wordAt: (index, node) => {
        const address = index.bits > addressBits ? truncate(index, addressBits) : resize(index, addressBits);
        return {
          read: (from, count) => slice(this.load(ram, address, node), from, count),
          write: (_, data) => {
            if (isTable)
              refuse(node, `a store into the table '${name}'`, "copy the table into an array first");
            if (data.bits < bits)
              refuse(node, `a store into part of a word of '${name}'`, "store the whole word");
            this.store({ ram, when: this.state.reached, address, data, location: node.location });
          },
        };
      },
    };
  }

  private load(ram: number, address: Word, node: SyntaxNode): Word {
    if (!this.open) refuse(node, `${node.quoted}, a read of a RAM outside any loop`, "read it in a loop");
    // A store takes effect at the end of its cycle, so one of this iteration is passed on directly.
    const { reached } = this.state;
    return this.open.stores
      .filter((store) => store.ram === ram && !excludeEachOther(store.when, reached))
      .reduce(
        (word, store) => mux(and(store.when, equal(store.address, address)), store.data, word),
        make("load", this.rams[ram].bits, [address], ram),
      );
  }

  private store(store: Store): void {
    if (!this.open) return void this.loops.push({ carried: [], stores: [store] });
    if (this.open.stores.some(({ ram, when }) => ram === store.ram && !excludeEachOther(when, store.when))) {
      const what = `a second store into '${this.rams[store.ram].name}' in one iteration`;
      refuse(
        store.location,
        what,
        "put the two in branches of one 'if', or give the array the attribute 'register'",
      );
    }
    this.open.stores.push(store);
  }
}
