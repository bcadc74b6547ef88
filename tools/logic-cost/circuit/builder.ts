// A circuit in the making: its gates, its ports and its state machine.
import { entry } from "../collections.js";
import { Arithmetic } from "../gates/arithmetic.js";
import { type Bit, TRUE, type Word } from "../gates/words.js";
import { type Block, ControlFlow } from "../ir/control-flow.js";
import type { Kernel } from "../ir/module.js";
import type { Instruction } from "../ir/parser.js";
import type { Port, PortRole } from "./circuit.js";
import { Control } from "./control.js";

export class Builder {
  readonly gates = new Arithmetic();
  readonly ports: Port[] = [];
  readonly flow: ControlFlow;
  readonly control: Control;
  /** What is being translated. */
  block: Block;
  instruction?: Instruction;
  private readonly held = new Map<string, Bit>();

  constructor(kernel: Kernel) {
    this.flow = new ControlFlow(kernel);
    this.control = new Control(this.gates, this.flow);
    this.block = this.flow.start;
  }

  /** Adds a port, and returns its result. */
  port(role: PortRole, control: Word, data: Word = [], width = 0): Word {
    const result = this.gates.inputs(width);
    const { ports, block, instruction } = this;
    ports.push({ ...role, number: ports.length, control, data, result, block, instruction });
    return result;
  }

  floatBlock(operation: string, operands: Word, width: number): Word {
    return this.port({ kind: "float", operation }, operands, [], width);
  }

  /** A copy of a word that lasts into later states. */
  hold(name: string, word: Word, block: Block): Word {
    const { gates } = this;
    const copyOf = (bit: Bit): Bit => {
      const [copy] = gates.register(name, 1);
      gates.drive([copy], [gates.pick(this.control.runs(block), bit, copy)]);
      return copy;
    };
    return word.map((bit) => (bit > TRUE ? entry(this.held, `${bit} ${block}`, () => copyOf(bit)) : bit));
  }
}
