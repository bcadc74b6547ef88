// Counts the zeros above the first one, with no clock. A value of zero counts as a value of one.
// Area grows with WIDTH, and depth with its logarithm.
module smi_float_leading_zeros #(
    parameter WIDTH = 24,
    // Of the count, at least $clog2(WIDTH).
    parameter BITS = 8
) (
    input [WIDTH-1:0] value,
    output [BITS-1:0] count
);
    localparam LEVELS = $clog2(WIDTH);
    localparam LEAVES = 1 << LEVELS;

    // Each level joins neighbouring spans of bits, and keeps the result in the place of the upper one.
    reg [LEAVES-1:0] has_one;
    (* mem2reg *) reg [BITS-1:0] zeros[0:LEAVES-1];
    integer level, i;
    always @* begin
        has_one = {LEAVES{1'b1}};
        for (i = 0; i < WIDTH; i = i + 1) has_one[i] = value[WIDTH-1-i] || i == WIDTH - 1;
        for (i = 0; i < LEAVES; i = i + 1) zeros[i] = i[BITS-1:0];
        for (level = 0; level < LEVELS; level = level + 1) begin
            for (i = 0; i < LEAVES; i = i + (2 << level)) begin
                zeros[i] = has_one[i] ? zeros[i] : zeros[i+(1<<level)];
                has_one[i] = has_one[i] || has_one[i+(1<<level)];
            end
        end
    end
    assign count = zeros[0];
endmodule
