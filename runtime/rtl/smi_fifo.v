// A channel. A word that is pushed can be popped in the next cycle, and one can move each way in every cycle.
// Every flag comes from a flip-flop, so no path runs from the writer to the reader, or back, within a cycle.
//
// It holds DEPTH words, and SPARE more for a writer that stops late. Push only while there is a slot, and pop only
// while `has_word` is high.
module smi_fifo #(
    parameter integer WIDTH = 8,
    // At least 2. Beyond 32, the words lie in block RAM.
    parameter integer DEPTH = 16,
    parameter integer SPARE = 0,
    // These bits of `head` come from flip-flops, at a LUT each. In block RAM, all do.
    parameter integer FAST_FROM = 0,
    parameter integer FAST_BITS = 0
) (
    input wire clk,
    input wire reset,
    input wire [WIDTH-1:0] word,
    input wire push,
    output reg has_room,  // it holds fewer than DEPTH words
    output reg overfull,  // it holds more than DEPTH
    output wire [WIDTH-1:0] head,
    output reg has_word,
    input wire pop,
    output reg moved  // in the last cycle
);
    localparam integer SLOTS = DEPTH + SPARE;
    localparam integer BITS = $clog2(SLOTS + 1);
    localparam integer ONE_FREE = DEPTH - 1;
    localparam integer ONE_OVER = DEPTH + 1;

    reg [BITS-1:0] count;
    reg has_second;
    reg has_third;

    always @(posedge clk) begin
        moved <= push || pop;
        if (push != pop) begin
            count <= count + {{(BITS - 1){pop}}, 1'b1};
            has_word <= push || has_second;
            has_second <= push ? has_word : has_third;
            has_third <= push ? has_second : has_third && count != 3;
            has_room <= push ? has_room && count != ONE_FREE[BITS-1:0] : !overfull;
            overfull <= SPARE > 0 && (push ? !has_room : SPARE > 1 && overfull && count != ONE_OVER[BITS-1:0]);
        end
        if (reset) begin
            {moved, has_word, has_second, has_third, overfull} <= 5'b0;
            count <= 0;
            has_room <= 1'b1;
        end
    end

    // A free slot may take anything. That keeps `push`, which comes late in a cycle, off the wide write enable.
    wire write = SPARE == 0 ? has_room : SPARE == 1 ? !overfull : push;

    generate
        if (DEPTH > 32) begin : deep
            smi_fifo_blocks #(.WIDTH(WIDTH), .SLOTS(SLOTS - 1)) words (
                .clk(clk), .reset(reset), .word(word), .write(write), .push(push), .pop(pop),
                .has_word(has_word), .has_second(has_second), .has_third(has_third), .head(head)
            );
        end else begin : shallow
            smi_fifo_luts #(.WIDTH(WIDTH), .SLOTS(SLOTS), .FAST_FROM(FAST_FROM), .FAST_BITS(FAST_BITS)) words (
                .clk(clk), .reset(reset), .word(word), .write(write), .push(push), .pop(pop),
                .has_word(has_word), .has_second(has_second), .head(head)
            );
        end
    endgenerate
endmodule
