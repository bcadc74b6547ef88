// The module that holds the kernels and the FIFOs between them. `design.ts` describes its ports.
import { quote } from "../../opencl/token.js";
import type { Design, Signal, Stream, Table } from "../design.js";
import type { Channel } from "../kernel/kernel.js";
import { bitsOf, fieldsOf } from "../kernel/layout.js";
import { refuse } from "../kernel/refuse.js";
import { equal, less } from "../words/arithmetic.js";
import { all, and, any } from "../words/logic.js";
import { slice } from "../words/wiring.js";
import { constant, signal, type Word } from "../words/word.js";
import { type ChannelEnd, spareSlots } from "./channel-ends.js";
import type { KernelModule } from "./kernel-module.js";
import { Draft, type Module } from "./module.js";

type Ports = Pick<Design, "streams" | "settings" | "gauges">;

function endOf(
  kernels: readonly KernelModule[],
  channel: Channel,
  kind: "read" | "write",
): ChannelEnd | undefined {
  const [first, second] = kernels.flatMap(({ ends }) =>
    ends.filter((end) => end.channel === channel && end.kind === kind),
  );
  if (second)
    refuse(
      second.calls[0].location,
      `a second kernel that ${kind}s ${quote(channel.name)}`,
      "give each its own channel",
    );
  return first;
}

class Top {
  readonly draft = new Draft();
  /** By the name of the kernels' ports that they join. */
  private readonly wires = new Map<string, Word>();
  private readonly activity: Word[] = [];

  wire(name: string, bits = 1): Word {
    if (!this.wires.has(name)) this.wires.set(name, signal(name, bits));
    return this.wires.get(name)!;
  }

  input(name: string, bits = 1): Word {
    const word = this.draft.input(name, bits);
    this.wires.set(name, word);
    return word;
  }

  addChannel(channel: Channel, writer?: ChannelEnd, reader?: ChannelEnd): void {
    const { name, bits } = channel;
    const { draft } = this;
    const wire = (role: string, width = 1): Word => this.wire(`${name}_${role}`, width);
    const [data, valid, ready] = ["data", "valid", "ready"].map((role) => `${name}_${role}`);
    if (writer?.isBare || reader?.isBare) {
      if (writer && reader)
        refuse(reader.calls[0].location, `${quote(name)}, an io channel with both ends inside`, "drop 'io'");
      for (const port of [data, valid, ready]) {
        const width = port === data ? bits : 1;
        if ((port === ready) === Boolean(writer)) this.input(port, width);
        else draft.outputs.set(port, this.wire(port, width));
      }
      return;
    }
    const [hasRoom, head, hasWord] = [wire("has_room"), wire("head", bits), wire("has_word")];
    const word = writer ? wire("word", bits) : this.input(data, bits);
    const push = writer ? wire("push") : and(this.input(valid), hasRoom);
    const pop = reader ? wire("pop") : and(this.input(ready), hasWord);
    if (!writer) draft.outputs.set(ready, hasRoom);
    if (!reader) draft.outputs.set(data, head).set(valid, hasWord);
    // An adapter only compares and stores an opening, which is not worth a LUT a bit to have early.
    const deciding = channel.io?.endsWith("_openings") ? undefined : reader?.deciding;
    draft.instances.push({
      module: "smi_fifo",
      name,
      parameters: {
        WIDTH: bits,
        DEPTH: depthOf(channel),
        SPARE: writer ? spareSlots(writer) : 0,
        ...(deciding?.bits && { FAST_FROM: deciding.from, FAST_BITS: deciding.bits }),
      },
      inputs: { clk: draft.clock, reset: draft.reset, word, push, pop },
      outputs: {
        has_room: hasRoom,
        overfull: wire("overfull"),
        head,
        has_word: hasWord,
        moved: wire("moved"),
      },
    });
    this.activity.push(wire("moved"));
  }

  addKernel({ kernel, module }: KernelModule, table?: Table): void {
    const { draft } = this;
    const connect = ({ name, bits }: Word): Word => {
      if (name === "table_address") return slice(this.wire(name), 0, bits);
      if (name !== "table_write") return this.wire(name!, bits);
      const isChosen = equal(this.wire("table_select"), constant(table!.select, 8));
      return all([this.wire(name), isChosen, less(this.wire("table_address"), constant(table!.bytes, 16))]);
    };
    const outputs = [...module.outputs].map(([port, { bits }]) => {
      if (port !== "is_setting_up") return [port, this.wire(port, bits)];
      this.activity.push(signal(`${kernel.name}_${port}`, 1));
      return [port, this.activity.at(-1)!];
    });
    draft.instances.push({
      module: module.name,
      name: kernel.name,
      parameters: {},
      inputs: Object.fromEntries(module.inputs.map((input) => [input.name, connect(input)])),
      outputs: Object.fromEntries(outputs),
    });
  }

  finish(name: string, comment: readonly string[]): Module {
    this.draft.outputs.set("active", any(this.activity));
    return this.draft.finish(name, comment);
  }
}

/** A word a cycle takes two slots, since a FIFO says that it has room a cycle after it is read. */
function depthOf({ depth }: Channel): number {
  return Math.max(depth, 2);
}

function settingsOf(kernels: readonly KernelModule[]): Signal[] {
  const widths = new Map([
    ["rank", 8],
    ["size", 8],
  ]);
  for (const { kernel } of kernels) {
    for (const { name, bits } of kernel.settings) {
      if ((widths.get(name!) ?? bits) !== bits) {
        refuse(kernel.location, `the parameter '${name}', which has another width elsewhere`, "rename it");
      }
      widths.set(name!, bits);
    }
  }
  return [...widths].map(([name, bits]) => ({ name, bits }));
}

export function topModule(
  name: string,
  comment: readonly string[],
  channels: Iterable<Channel>,
  kernels: readonly KernelModule[],
  tables: readonly Table[],
): Ports & { module: Module } {
  const top = new Top();
  const settings = settingsOf(kernels);
  const fixed = { clk: 1, reset: 1, table_write: 1, table_select: 8, table_address: 16, table_data: 8 };
  for (const [port, bits] of Object.entries(fixed)) top.input(port, bits);
  for (const setting of settings) top.input(setting.name, setting.bits);

  const streams: Stream[] = [];
  for (const channel of channels) {
    const [writer, reader] = [endOf(kernels, channel, "write"), endOf(kernels, channel, "read")];
    const inside = writer ?? reader;
    if (inside) top.addChannel(channel, writer, reader);
    if (!inside || (writer && reader)) continue;
    const { type, bits } = channel;
    const direction = writer ? "out" : "in";
    const depth = inside.isBare ? 0 : depthOf(channel);
    streams.push({
      name: channel.name,
      direction,
      bits,
      bytes: bitsOf(type) / 8,
      fields: fieldsOf(type),
      depth,
    });
  }
  const gauges: Signal[] = [];
  for (const { kernel, ...rest } of kernels) {
    top.addKernel(
      { kernel, ...rest },
      tables.find((table) => table.kernel === kernel.name),
    );
    for (const { name: gauge, value } of kernel.gauges) {
      if (gauges.some((other) => other.name === gauge))
        refuse(kernel.location, `a second gauge '${gauge}'`, "rename it");
      gauges.push({ name: gauge, bits: value.bits });
      top.draft.outputs.set(gauge, top.wire(gauge));
    }
  }
  return { module: top.finish(name, comment), streams, settings, gauges };
}
