// Address arithmetic, loads and stores: multiplexers for registers, and ports for RAM.
import { range } from "../collections.js";
import {
  type Bit,
  bitLength,
  constant,
  FALSE,
  isSame,
  repeat,
  resize,
  split,
  valueOf,
  type Word,
} from "../gates/words.js";
import type { Block } from "../ir/control-flow.js";
import type { Type } from "../ir/types.js";
import type { Bytes, Index, Memory, Place } from "./memory.js";
import type { Builder } from "./builder.js";

const gcd = (a: number, b: number): number => (b ? gcd(b, a % b) : a);
const ZERO_BYTE = repeat(FALSE, 8);

export const undefinedBytes = ({ size }: Memory): Bytes => new Array<undefined>(size).fill(undefined);

export class Storage {
  constructor(private readonly builder: Builder) {}

  /** Moves a place by index * stride. Without a count this is pointer arithmetic, which may go either way. */
  advance(place: Place, index: Word, stride: number, count?: number): Place {
    const { gates } = this.builder;
    const steps = valueOf(index);
    if (steps !== undefined) return { ...place, offset: place.offset + stride * steps };
    if (count) {
      return {
        ...place,
        indices: [...place.indices, { word: resize(index, bitLength(count - 1)), stride, count }],
      };
    }
    const unit = place.indices.reduce((divisor, other) => gcd(divisor, other.stride), stride);
    const units = Math.ceil(place.memory.size / unit);
    const width = Math.max(1, bitLength(units - 1));
    const terms = [{ word: resize(index, width, true), stride }, ...place.indices].map((term) =>
      gates.multiply(resize(term.word, width), constant(term.stride / unit, width)),
    );
    const whole = Math.floor(place.offset / unit);
    const word = gates.add(gates.sum(terms), constant(whole, width));
    return { ...place, offset: place.offset - whole * unit, indices: [{ word, stride: unit, count: units }] };
  }

  elementPointer(base: Place[], pointee: Type, [first, ...rest]: Word[]): Place[] {
    let places = base.map((place) => this.advance(place, first, pointee.size));
    let type = pointee;
    for (const index of rest) {
      const field = type.kind === "struct" ? valueOf(index)! : undefined;
      places = places.map((place) =>
        field === undefined
          ? this.advance(place, index, type.member(0).size, type.count)
          : { ...place, offset: place.offset + type.offsetOf(field) },
      );
      type = type.member(field ?? 0);
    }
    return places;
  }

  load(places: Place[], size: number): Word {
    const { gates } = this.builder;
    const select = (content: Bytes, offset: number, [index, ...others]: Index[]): Word => {
      if (!index) return range(size).flatMap((byte) => content[offset + byte] ?? ZERO_BYTE);
      return gates.lookUp(
        index.word,
        range(index.count).map((i) => select(content, offset + i * index.stride, others)),
      );
    };
    return gates.choose(
      places.map((place) => [
        place.condition,
        place.memory.isRam
          ? this.readRam(place, size)
          : select(place.memory.content!, place.offset, place.indices),
      ]),
    );
  }

  store(places: Place[], word: Word): void {
    const data = resize(word, 8 * Math.ceil(word.length / 8));
    for (const place of places) {
      if (place.memory.isRam) this.builder.port({ kind: "write", place }, this.ramControl(place), data);
      else this.writeRegisters(place, split(data, 8));
    }
  }

  /** Gives the registers the content with which a state begins. */
  enter(state: Block, registers: Memory[]): void {
    const isStart = state === this.builder.flow.start;
    for (const memory of registers) {
      if (memory.isTemporary) memory.content = undefinedBytes(memory);
      else memory.content = isStart ? (memory.content ?? undefinedBytes(memory)) : [...memory.stored!];
    }
  }

  leave(state: Block, registers: Memory[]): void {
    const { builder } = this;
    for (const memory of registers.filter(({ isTemporary }) => !isTemporary)) {
      if (state === builder.flow.start && [...memory.writtenIn].every((other) => other === state)) {
        // This is a table, of which only what varies needs flip-flops.
        memory.stored = memory.content!.map((byte) => byte && builder.hold(memory.name, byte, state));
        continue;
      }
      memory.stored ??= split(builder.gates.register(memory.name, 8 * memory.size), 8);
      if (memory.writtenIn.has(state)) memory.updates.push({ state, content: memory.content! });
    }
  }

  /** Drives a memory's flip-flops with what the states leave. */
  close({ stored, updates }: Memory): void {
    const { gates, control, flow } = this.builder;
    if (updates.length === 0) return;
    (stored as Word[]).forEach((register, offset) => {
      const changes = updates
        .map(({ state, content }) => ({ state, byte: content[offset] ?? register }))
        .filter(({ byte }) => !isSame(byte, register));
      // After the start, a store is enabled by its state already.
      let next = changes.length > 0 && changes.at(-1)!.state !== flow.start ? changes.pop()!.byte : register;
      for (const { state, byte } of changes) next = gates.mux(control.isActive(state), byte, next);
      gates.drive(register, next);
    });
  }

  private ramControl({ condition, indices }: Place): Word {
    const { gates, control, block } = this.builder;
    return [gates.and(control.runs(block), condition), ...indices.flatMap(({ word }) => word)];
  }

  private readRam(place: Place, size: number): Word {
    const { builder } = this;
    const earlier = builder.flow.ancestors(builder.block);
    const after = builder.ports
      .filter(
        (port) => port.kind === "write" && port.place.memory === place.memory && earlier.has(port.block),
      )
      .map(({ number }) => number);
    return builder.port({ kind: "read", place, after }, this.ramControl(place), [], 8 * size);
  }

  private writeRegisters({ memory, condition, offset, indices }: Place, bytes: Word[]): void {
    const { gates, control, flow, block } = this.builder;
    const [content, state] = [memory.content!, flow.region(block)];
    const isGated = state !== flow.start && !memory.isTemporary;
    const enable = gates.and(isGated ? control.runs(block) : control.reach(state, block), condition);
    const decoded = indices.map(({ word, count }) =>
      range(count).map((i) => gates.equal(word, constant(i, word.length))),
    );
    const write = (start: number, hits: Bit[]): void => {
      const level = hits.length;
      if (level < indices.length) {
        return decoded[level].forEach((hit, i) => write(start + i * indices[level].stride, [...hits, hit]));
      }
      const isChosen = gates.and(enable, gates.all(hits));
      bytes.forEach((byte, i) => {
        const old = content[start + i];
        if (start + i in content) content[start + i] = old ? gates.mux(isChosen, byte, old) : byte;
      });
    };
    write(offset, []);
  }
}
