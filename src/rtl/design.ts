// What a translation gives: Verilog files, and a description of their top module's ports.
//
// Besides those of its streams, settings and gauges, the top module has these ports:
//
//   input         clk            Everything happens at its rising edge.
//   input         reset          Synchronous and active high; one cycle is enough. It empties every FIFO, and
//                                returns every kernel to its start. The first cycle without it is cycle 0.
//   input         table_write    Stores `table_data` at `table_address` of the table `table_select`. Write
//   input  [7:0]  table_select   the tables during reset, which does not clear them. A write beyond a table's
//   input  [15:0] table_address  end is ignored.
//   input  [7:0]  table_data
//   output        active         In the last cycle a value entered or left a FIFO, or a kernel was setting up.
//
// No output depends on an input within a cycle, unless a stream has a depth of 0.

/** A piece of a value: a scalar, a vector, a union, or a struct that only wraps an array. */
export interface Field {
  /** As in C, such as `to.child[0]`; empty if the value is all one piece. */
  readonly name: string;
  readonly lowestBit: number;
  readonly bits: number;
}

/**
 * A channel with one end outside. Its ports are `<name>_data`, `<name>_valid` and `<name>_ready`, and a word moves in
 * each cycle in which the last two are high. A word that is offered to the outside stays until it is taken, but the
 * outside may withdraw an offer. The channel's FIFO is inside, so a word can leave in the cycle after it entered.
 *
 * An `io` channel with a depth of 0 has no FIFO: its ports are the kernel's own, and no offer may be withdrawn.
 */
export interface Stream {
  /** The channel's name in the source. */
  readonly name: string;
  /** As the top module sees it. */
  readonly direction: "in" | "out";
  /** The word is the C value as it lies in memory, with byte 0 in bits 7 to 0, less any padding at its end. */
  readonly bits: number;
  /** The C value's size. */
  readonly bytes: number;
  readonly fields: readonly Field[];
  readonly depth: number;
}

/** The names of a cable's two streams. Tie off a cable that is missing with `valid` and `ready` low. */
export interface Cable {
  readonly out: string;
  readonly in: string;
}

/** A kernel's `__global const char *` parameter. */
export interface Table {
  readonly kernel: string;
  /** The value of `table_select`: CKS 0 to 3, then CKR 0 to 3. */
  readonly select: number;
  readonly bytes: number;
}

export interface Signal {
  readonly name: string;
  readonly bits: number;
}

export interface VerilogFile {
  /** The module's name and `.v`. */
  readonly name: string;
  readonly text: string;
}

export interface Design {
  readonly top: string;
  /** All that the top module needs, itself last. */
  readonly files: readonly VerilogFile[];
  /** In the source's order, with those of the cables. */
  readonly streams: readonly Stream[];
  readonly cables: readonly Cable[];
  readonly tables: readonly Table[];
  /**
   * An input for each name that kernels give a parameter by value. The transport's are `rank` and `size`, of 8 bits.
   * They must hold from the last cycle of reset onwards.
   */
  readonly settings: readonly Signal[];
  /** An output for each parameter `__global T *name`: what its kernel last stored in `*name`, or 0 after reset. */
  readonly gauges: readonly Signal[];
}
