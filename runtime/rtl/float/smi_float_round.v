// The last stage of the adder and the multiplier: rounds to the nearest, ties to even, in one clock.
module smi_float_round #(
    // The bits of the format's two fields.
    parameter EXPONENT = 8,
    parameter FRACTION = 23
) (
    input clk,
    input enable,
    input sign,
    // An operand was infinite or a NaN, and so is the result.
    input is_special,
    input is_nan,
    // Biased, with a bit for overflow. It means nothing unless the significand's first bit is set.
    input [EXPONENT:0] exponent,
    input [FRACTION:0] significand,
    // The bit after the significand, and whether any is set after that.
    input guard,
    input sticky,
    output reg [EXPONENT+FRACTION:0] result
);
    localparam MAGNITUDE = EXPONENT + FRACTION;

    wire is_normal = significand[FRACTION];
    wire overflows = is_normal && (exponent[EXPONENT] || &exponent[EXPONENT-1:0]);
    wire rounds_up = guard && (sticky || significand[0]);
    wire [MAGNITUDE-1:0] truncated = {exponent[EXPONENT-1:0] & {EXPONENT{is_normal}}, significand[FRACTION-1:0]};
    // A carry out of the fraction gives the next exponent, be that the first normal one or infinity's.
    wire [MAGNITUDE-1:0] next = truncated + 1'b1;

    always @(posedge clk) begin
        if (enable) begin
            if (is_special || overflows) result <= {sign, {EXPONENT{1'b1}}, is_nan, {FRACTION - 1{1'b0}}};
            else result <= {sign, rounds_up ? next : truncated};
        end
    end
endmodule
