// The words of a shallow smi_fifo, in LUT memory. The fast bits of the first word are in flip-flops.
module smi_fifo_luts #(
    parameter integer WIDTH = 8,
    parameter integer SLOTS = 16,
    parameter integer FAST_FROM = 0,
    parameter integer FAST_BITS = 0
) (
    input wire clk,
    input wire reset,
    input wire [WIDTH-1:0] word,
    input wire write,
    input wire push,
    input wire pop,
    input wire has_word,
    input wire has_second,
    output wire [WIDTH-1:0] head
);
    localparam integer BITS = $clog2(SLOTS);
    localparam integer SLOW_BITS = WIDTH - FAST_BITS;

    // Turned round, so that the fast bits are the lowest.
    wire [WIDTH-1:0] turned = word >> FAST_FROM | word << WIDTH - FAST_FROM;
    wire [WIDTH-1:0] turned_head;
    assign head = turned_head << FAST_FROM | turned_head >> WIDTH - FAST_FROM;

    reg [BITS-1:0] free;
    always @(posedge clk) begin
        if (push) free <= free + 1'b1;
        if (reset) free <= 0;
    end

    generate
        if (SLOW_BITS > 0) begin : slow
            reg [SLOW_BITS-1:0] slots [0:(1 << BITS) - 1];
            reg [BITS-1:0] first;
            always @(posedge clk) begin
                if (write) slots[free] <= turned[WIDTH-1:FAST_BITS];
                if (pop) first <= first + 1'b1;
                if (reset) first <= 0;
            end
            assign turned_head[WIDTH-1:FAST_BITS] = slots[first];
        end
        if (FAST_BITS > 0) begin : fast
            reg [FAST_BITS-1:0] slots [0:(1 << BITS) - 1];
            reg [FAST_BITS-1:0] first_word;
            reg [BITS-1:0] second;
            always @(posedge clk) begin
                if (write) slots[free] <= turned[FAST_BITS-1:0];
                if (pop || !has_word) first_word <= has_second ? slots[second] : turned[FAST_BITS-1:0];
                if (pop) second <= second + 1'b1;
                if (reset) second <= 1;
            end
            assign turned_head[FAST_BITS-1:0] = first_word;
        end else begin : none_fast
            wire unused = &{1'b0, has_word, has_second};
        end
    endgenerate
endmodule
