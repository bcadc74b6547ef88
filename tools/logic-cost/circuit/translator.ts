// Translates a kernel to gates that run one iteration of a loop in each clock. Both arms of every branch are
// built. A value that is needed in a later clock gets flip-flops.
import { entry } from "../collections.js";
import { constant, FALSE, repeat, resize, split, TRUE, type Word } from "../gates/words.js";
import type { Block } from "../ir/control-flow.js";
import type { Kernel, Module } from "../ir/module.js";
import { type Instruction, nameOf, type Operand, variableOf } from "../ir/parser.js";
import type { Type } from "../ir/types.js";
import { Builder } from "./builder.js";
import { CarriedValues } from "./carried-values.js";
import { type Circuit, Unsupported } from "./circuit.js";
import { evaluate } from "./instructions.js";
import { Memory, MemorySurvey, type Place } from "./memory.js";
import { Storage } from "./storage.js";
import type { Translation, Value } from "./translation.js";

const GLOBAL_MEMORY_BYTES = 2 ** 32;

export class Translator extends Builder implements Translation {
  readonly storage = new Storage(this);
  readonly carried = new CarriedValues(this, (operand) => this.word(operand));
  private readonly memories = new Map<string, Memory>();
  private readonly values = new Map<string, { value: Value; home?: Block }>();

  constructor(
    readonly module: Module,
    private readonly kernel: Kernel,
  ) {
    super(kernel);
  }

  /** For a loop that was cut from a kernel, `whole` is that kernel's circuit. */
  translate(whole?: Circuit): Circuit {
    try {
      this.surveyMemories();
      const memories = [...this.memories.values()];
      if (whole) for (const memory of memories) this.inherit(memory, whole);
      this.buildStates(memories.filter(({ kind, isRam }) => kind === "private" && !isRam));
      return { flow: this.flow, gates: this.gates, ports: this.ports, memories };
    } catch (error) {
      if (!(error instanceof Unsupported)) throw error;
      throw this.module.untranslatable(this.kernel.name, this.instruction!.text, error.message);
    }
  }

  readonly word = (operand: Operand): Word => {
    if (operand.type.kind === "pointer") throw new Unsupported("a pointer is used as data");
    return this.value(operand) as Word;
  };

  readonly pointer = (operand: Operand): Place[] => this.value(operand) as Place[];

  private surveyMemories(): void {
    for (const argument of this.kernel.arguments) this.declareArgument(nameOf(argument), argument.type);
    const survey = new MemorySurvey((operand) => this.memoryOf(operand));
    this.forEachInstruction(this.flow.order, (instruction) => {
      const { opcode, result, pointee } = instruction;
      if (opcode === "alloca") this.memories.set(result, new Memory(result, pointee!.size, "private"));
      else survey.note(instruction, this.flow.region(this.block));
    });
  }

  private buildStates(registers: Memory[]): void {
    const { flow, storage } = this;
    for (const state of flow.states) {
      storage.enter(state, registers);
      this.forEachInstruction(flow.blocksOf(state), (instruction) => {
        const value = evaluate(this, instruction);
        if (value && instruction.result) this.values.set(instruction.result, { value, home: this.block });
      });
      storage.leave(state, registers);
    }
    this.carried.close(this.control.close());
    for (const memory of registers) storage.close(memory);
  }

  private forEachInstruction(blocks: Block[], visit: (instruction: Instruction) => void): void {
    for (this.block of blocks)
      for (this.instruction of this.kernel.blocks.get(this.block)!) visit(this.instruction);
  }

  private declareArgument(name: string, type: Type): void {
    if (type.kind === "pointer")
      return void this.memories.set(name, new Memory(name, GLOBAL_MEMORY_BYTES, "global"));
    if (type.kind !== "struct") {
      return void this.values.set(name, { value: this.port({ kind: "argument", name }, [], [], type.bits) });
    }
    const memory = new Memory(name, type.size, "private");
    memory.isMarkedRegister = true;
    this.memories.set(name, memory);
    this.fillFromOutside(memory);
  }

  private fillFromOutside(memory: Memory): void {
    memory.content = split(this.port({ kind: "argument", name: memory.id }, [], [], 8 * memory.size), 8);
    memory.writtenIn.add(this.flow.start);
  }

  private inherit(memory: Memory, whole: Circuit): void {
    const { indexedBy, isMarkedRegister } = whole.memories.find(({ id }) => id === memory.id)!;
    Object.assign(memory, { indexedBy, isMarkedRegister });
    const isUnset = memory.kind === "private" && !memory.isRam && !memory.isTemporary && !memory.content;
    if (isUnset) this.fillFromOutside(memory);
  }

  private memoryOf(operand: Operand): Memory | undefined {
    if (operand.kind !== "global") return this.memories.get(nameOf(operand));
    const { name } = operand;
    return entry(this.memories, name, () => {
      const channel = this.module.channels.get(name);
      if (channel) return new Memory(name, (channel.count * channel.width) / 8, "channel");
      const { initializer, isConstant } = this.module.global(name) ?? {};
      if (!initializer) throw new Unsupported(`${name} has no known content`);
      const memory = new Memory(name, initializer.type.size, isConstant ? "constant" : "private");
      if (isConstant) memory.content = split(resize(this.word(initializer), 8 * memory.size), 8);
      return memory;
    });
  }

  value(operand: Operand): Value {
    const memory = this.memoryOf(operand);
    if (memory) return [{ condition: TRUE, memory, offset: 0, indices: [] }];
    const { type } = operand;
    switch (operand.kind) {
      case "expression":
        return evaluate(this, operand.instruction)!;
      case "aggregate": {
        if (type.kind === "vector") return operand.items.flatMap(this.word);
        const word = repeat(FALSE, type.bits);
        operand.items.forEach((item, index) => {
          const start = 8 * type.offsetOf(index);
          this.word(item).forEach((bit, place) => (word[start + place] = bit));
        });
        return word;
      }
      case "number":
      case "undef":
        if (type.kind === "pointer") throw new Unsupported("the pointer is null or undefined");
        return constant(operand.kind === "number" ? operand.value : 0, type.bits);
      default:
        return this.local(operand.name, type);
    }
  }

  private local(id: string, type: Type): Value {
    const { value, home } = this.values.get(id)!;
    if (!home || this.flow.region(home) === this.flow.region(this.block)) return value;
    if (this.carried.keep(id)) return value;
    const hold = (word: Word): Word => this.hold(variableOf(id), word, home);
    if (type.kind !== "pointer") return hold(value as Word);
    return (value as Place[]).map((place) => ({
      ...place,
      condition: hold([place.condition])[0],
      indices: place.indices.map((index) => ({ ...index, word: hold(index.word) })),
    }));
  }
}
