// The words of a deep smi_fifo. The first is in flip-flops, and SLOTS more are in block RAM. That answers a cycle late,
// so each pop reads the third word. A word that arrives too late for that goes round the RAM.
module smi_fifo_blocks #(
    parameter integer WIDTH = 8,
    parameter integer SLOTS = 512
) (
    input wire clk,
    input wire reset,
    input wire [WIDTH-1:0] word,
    input wire write,
    input wire push,
    input wire pop,
    input wire has_word,
    input wire has_second,
    input wire has_third,
    output reg [WIDTH-1:0] head
);
    localparam integer BITS = $clog2(SLOTS);
    // An even number, since one short of a power of two would cost a comparison for nothing.
    localparam integer LAST = SLOTS - 1 | 1;
    localparam WRAPS_ITSELF = LAST + 1 == 1 << BITS;

    // What is read in the cycle of its write is never used.
    (* no_rw_check *) reg [WIDTH-1:0] slots [0:LAST];
    reg [BITS-1:0] free;
    reg [BITS-1:0] third;
    reg [WIDTH-1:0] second_from_ram;
    reg [WIDTH-1:0] second_direct;
    reg is_direct;

    always @(posedge clk) begin
        if (write) slots[free] <= word;
        if (pop) second_from_ram <= slots[third];
    end

    always @(posedge clk) begin
        if (pop || !has_word) head <= !has_second ? word : is_direct ? second_direct : second_from_ram;
        if (pop || !has_second) begin
            second_direct <= word;
            is_direct <= !has_third;
        end
        if (push) free <= !WRAPS_ITSELF && free == LAST[BITS-1:0] ? 0 : free + 1'b1;
        if (pop) third <= !WRAPS_ITSELF && third == LAST[BITS-1:0] ? 0 : third + 1'b1;
        if (reset) begin
            free <= 0;
            third <= 2;
        end
    end
endmodule
