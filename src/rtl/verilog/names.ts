// Gives each signal of a module a name of its own, as near to the source's as Verilog allows.

/** The keywords of Verilog and SystemVerilog that are no keywords of C, and the classes that Verilator knows. */
const KEYWORDS = new Set(
  `accept_on alias always always_comb always_ff always_latch and assert assign assume automatic before begin bind bins
  binsof bit buf bufif0 bufif1 byte casex casez cell chandle checker class clocking cmos config constraint context cover
  covergroup coverpoint cross deassign defparam design disable dist edge end endcase endchecker endclass endclocking
  endconfig endfunction endgenerate endgroup endinterface endmodule endpackage endprimitive endprogram endproperty
  endsequence endspecify endtable endtask event eventually expect export extends final first_match force foreach forever
  fork forkjoin function generate genvar global highz0 highz1 iff ifnone ignore_bins illegal_bins implements implies
  import incdir include initial inout input inside instance integer interconnect interface intersect join join_any
  join_none large let liblist library local localparam logic longint macromodule mailbox matches medium modport module
  nand negedge nettype new nexttime nmos nor noshowcancelled not notif0 notif1 null or output package packed parameter
  pmos posedge primitive priority process program property protected pull0 pull1 pulldown pullup pulsestyle_ondetect
  pulsestyle_onevent pure rand randc randcase randsequence rcmos real realtime ref reg reject_on release repeat rnmos
  rpmos rtran rtranif0 rtranif1 s_always s_eventually s_nexttime s_until s_until_with scalared semaphore sequence
  shortint shortreal showcancelled small soft solve specify specparam string strong strong0 strong1 super supply0 supply1
  sync_accept_on sync_reject_on table tagged task this throughout time timeprecision timeunit tran tranif0 tranif1 tri
  tri0 tri1 triand trior trireg type unique unique0 until until_with untyped use uwire var vectored virtual wait
  wait_order wand weak weak0 weak1 wildcard wire with within wone wor wreal xnor xor`.split(/\s+/),
);

export class Names {
  private readonly taken = new Set<string>();
  private readonly lastNumbers = new Map<string, number>();

  constructor(reserved: Iterable<string>) {
    for (const name of reserved) this.taken.add(name);
  }

  /** `now.tail` becomes `now_tail`, and its later values `now_tail_v2` and so on. */
  fresh(wanted: string): string {
    const plain = wanted.replaceAll("]", "").replace(/\W|__+/g, "_");
    const base = KEYWORDS.has(plain) ? `${plain}_` : plain;
    let number = this.lastNumbers.get(base) ?? 1;
    let name = base;
    while (this.taken.has(name)) name = `${plain}_v${++number}`;
    this.lastNumbers.set(base, number);
    this.taken.add(name);
    return name;
  }
}
