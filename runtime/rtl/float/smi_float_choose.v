// The greater or the lesser of two IEEE 754 numbers: `a > b || isnan(a) ? a : b`, or the same with `<`.
// So a NaN always wins, and of two zeros it gives b.
// It takes a pair in every clock with `enable` high, and shows its choice after that clock.
module smi_float_choose #(
    // The bits of the format's two fields: 5 and 10 for half, 8 and 23 for float, 11 and 52 for double.
    parameter EXPONENT = 8,
    parameter FRACTION = 23,
    // 1 for the greater, 0 for the lesser.
    parameter GREATER = 1
) (
    input clk,
    input enable,
    input [EXPONENT+FRACTION:0] a,
    input [EXPONENT+FRACTION:0] b,
    output reg [EXPONENT+FRACTION:0] result
);
    localparam SIGN = EXPONENT + FRACTION;

    wire a_is_nan = &a[SIGN-1:FRACTION] && |a[FRACTION-1:0];
    wire b_is_nan = &b[SIGN-1:FRACTION] && |b[FRACTION-1:0];
    wire are_zeros = a[SIGN-1:0] == 0 && b[SIGN-1:0] == 0;
    wire a_has_wanted_sign = a[SIGN] == (GREATER == 0);
    // Between equal magnitudes of one sign, either choice gives the same bits.
    wire a_is_longer = a[SIGN-1:0] > b[SIGN-1:0];
    wire a_wins = a[SIGN] == b[SIGN] ? a_is_longer == a_has_wanted_sign : a_has_wanted_sign && !are_zeros;

    always @(posedge clk) if (enable) result <= a_is_nan || (a_wins && !b_is_nan) ? a : b;
endmodule
