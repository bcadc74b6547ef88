// A kernel as a module. Each loop has registers of its own, which take their first values while an earlier loop runs.
// So the endless loop pays nothing for the loops that set it up.
import { allCarried, controlWords, type Kernel, sentWords, type Store } from "../kernel/kernel.js";
import { reachable } from "../words/graph.js";
import { all, and, any, mux, not } from "../words/logic.js";
import { FALSE, named, signal, TRUE, type Word } from "../words/word.js";
import { type ChannelEnd, findEnds, joinEnds } from "./channel-ends.js";
import { type LateRead, takeLateReads } from "./late-reads.js";
import { Draft, type Module } from "./module.js";
import { narrow } from "./narrow.js";
import { pruned } from "./prune.js";

export interface KernelModule {
  readonly kernel: Kernel;
  readonly module: Module;
  readonly ends: readonly ChannelEnd[];
}

/** When a loop takes its first values, and when it ends an iteration. */
interface Pace {
  readonly isHeld: Word;
  readonly advances: Word;
}

/** Gives the pace of each loop but the last, and what holds that one. */
function sequence({ loops }: Kernel, draft: Draft): { paces: Pace[]; isHeld: Word } {
  let isHeld = draft.reset;
  const paces = loops.slice(0, -1).map(({ continues }, i) => {
    const before = isHeld;
    const isOver = and(i > 0 ? not(before) : TRUE, not(continues ?? FALSE));
    const isDone = draft.register(`set_up${i + 1}_is_done`, 1, () => isOver, {
      when: draft.reset,
      value: FALSE,
    });
    isHeld = not(isDone);
    return {
      isHeld: before,
      advances: named(continues ?? isHeld, `set_up${i + 1}_advances`, "declared"),
    };
  });
  return { paces, isHeld };
}

/** `chosen` tells a store from all later ones. For a loop that sets up, that is a register, and so never late. */
function writePort(stores: readonly (Store & { chosen: Word })[]): Record<string, Word> {
  const merged = (part: "address" | "data"): Word =>
    stores
      .slice(0, -1)
      .reduceRight((later, store) => mux(store.chosen, store[part], later), stores.at(-1)![part]);
  return {
    write: any(stores.map(({ when }) => when)),
    write_address: merged("address"),
    write_data: merged("data"),
  };
}

/** A RAM has one reader, so each read gets a copy. */
function addRams(kernel: Kernel, lateReads: readonly LateRead[], paces: readonly Pace[], draft: Draft): void {
  const last = paces.at(-1)!;
  const stores = kernel.loops.flatMap((loop, i) =>
    loop.stores.map((store) => ({
      ...store,
      when: all([not(paces[i].isHeld), paces[i].advances, store.when]),
      chosen: and(paces[i + 1]?.isHeld ?? TRUE, store.when),
    })),
  );
  const add = (module: string, { detail, operands }: Word, word: Word, more: Record<string, Word>): void => {
    const { name, bits, depth, isTable } = kernel.rams[detail];
    const ports = isTable
      ? {
          write: draft.input("table_write", 1),
          write_address: draft.input("table_address", operands[0].bits),
          write_data: draft.input("table_data", bits),
        }
      : writePort(stores.filter(({ ram }) => ram === detail));
    const inputs = { clk: draft.clock, ...ports, ...more, read_address: operands[0] };
    draft.instances.push({
      module,
      name,
      parameters: { WIDTH: bits, DEPTH: depth },
      inputs,
      outputs: { read_data: word },
    });
  };

  for (const { load, when, word, clears } of lateReads) {
    add("smi_ram", load, word, { read: and(last.advances, when), clear: clears ? last.isHeld : FALSE });
  }
  const carried = allCarried(kernel).map(({ next }) => next);
  const ofLateReads = lateReads.flatMap(({ load, when }) => [...load.operands, when]);
  for (const load of reachable([...controlWords(kernel), ...sentWords(kernel), ...carried, ...ofLateReads])) {
    if (load.operation !== "load") continue;
    const word = signal(`${kernel.rams[load.detail].name}_word`, load.bits);
    draft.meanings.set(load, word);
    add("smi_lut_ram", load, word, {});
  }
}

export function kernelModule(read: Kernel, moduleName: string): KernelModule {
  const draft = new Draft();
  const narrowed = narrow(read);
  const ends = findEnds(narrowed, draft);
  const { kernel, reads } = takeLateReads(narrowed, draft.meanings);
  for (const setting of kernel.settings)
    draft.meanings.set(setting, draft.input(setting.name!, setting.bits));

  const { paces, isHeld } = sequence(kernel, draft);
  paces.push({ isHeld, advances: joinEnds(kernel, ends, draft, isHeld) });
  kernel.loops.forEach(({ carried }, i) => {
    for (const { now, initial, next } of carried) {
      const clear = initial.operation === "unknown" ? undefined : { when: paces[i].isHeld, value: initial };
      draft.registers.push({ now, next, enable: paces[i].advances, clear });
    }
  });
  addRams(kernel, reads, paces, draft);
  for (const { name, value } of kernel.gauges) draft.outputs.set(name, value);
  if (isHeld !== draft.reset) draft.outputs.set("is_setting_up", isHeld);
  return { kernel, ends, module: pruned(draft.finish(moduleName, kernel.comment)) };
}
