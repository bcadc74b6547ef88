// The phis that begin a state. They are the registers that carry variables from one clock to the next.
import { entry } from "../collections.js";
import type { Option } from "../gates/gates.js";
import { type Bit, TRUE, type Word } from "../gates/words.js";
import type { Block } from "../ir/control-flow.js";
import { type Instruction, type Operand, variableOf } from "../ir/parser.js";
import { Unsupported } from "./circuit.js";
import type { Builder } from "./builder.js";

interface Carried {
  phi: Instruction;
  home: Block;
  register: Word;
  /** Whether other states read it, so that it must keep its value meanwhile. */
  isKept: boolean;
}

export class CarriedValues {
  private readonly byResult = new Map<string, Carried>();

  constructor(
    private readonly builder: Builder,
    private readonly word: (operand: Operand) => Word,
  ) {}

  add(phi: Instruction): Word {
    if (phi.type.kind === "pointer") throw new Unsupported("a pointer is carried round a loop; use an index");
    const register = this.builder.gates.register(variableOf(phi.result), phi.type.bits);
    this.byResult.set(phi.result, { phi, home: this.builder.block, register, isKept: false });
    return register;
  }

  /** Makes a value last into other states, if it is one of these. */
  keep(result: string): boolean {
    const carried = this.byResult.get(result);
    if (carried) carried.isKept = true;
    return Boolean(carried);
  }

  /** Drives the registers, given the state machine's moves by target and source. */
  close(moves: Map<Block, Map<Block, Bit>>): void {
    const { gates, control } = this.builder;
    // Reading the arrivals may show that another phi is kept, so they all come first.
    const arrivals = new Map([...this.byResult.values()].map((carried) => [carried, this.arrivals(carried)]));
    for (const [{ home, register, isKept }, byState] of arrivals) {
      if (byState.length === 0) continue;
      const options = byState.map(([state, ways]): Option => [control.isActive(state), gates.choose(ways)]);
      const next = gates.choose(options);
      const isEntered = isKept ? gates.any(byState.map(([state]) => moves.get(home)!.get(state)!)) : TRUE;
      gates.drive(register, gates.mux(isEntered, next, register));
    }
  }

  /** For each state that leads to a phi, the values that it may bring. */
  private arrivals({ phi, home }: Carried): [Block, Option[]][] {
    const { builder } = this;
    const byState = new Map<Block, Option[]>();
    builder.instruction = phi;
    phi.operands.forEach((operand, index) => {
      const source = (builder.block = phi.sources![index]);
      if (operand.kind === "undef" || !builder.flow.isReachable(source)) return;
      const state = builder.flow.region(source);
      const when = builder.control.edge(state, source, home);
      entry(byState, state, () => []).push([when, this.word(operand)]);
    });
    return [...byState];
  }
}
