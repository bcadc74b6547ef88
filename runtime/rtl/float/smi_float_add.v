// IEEE 754 addition, rounded to the nearest, with denormals. A NaN's sign and payload are not kept.
// It takes a pair in every clock with `enable` high, and shows their sum five such clocks later.
// Area grows with FRACTION times its logarithm; a stage has at most one long carry chain or one shifter.
module smi_float_add #(
    // The bits of the format's two fields: 5 and 10 for half, 8 and 23 for float, 11 and 52 for double.
    parameter EXPONENT = 8,
    parameter FRACTION = 23
) (
    input clk,
    input enable,
    input [EXPONENT+FRACTION:0] a,
    input [EXPONENT+FRACTION:0] b,
    output [EXPONENT+FRACTION:0] result
);
    localparam SIGN = EXPONENT + FRACTION;
    // A carry, the significand, and three bits for rounding.
    localparam SUM = FRACTION + 5;
    localparam SHIFT = $clog2(SUM);

    // Stage 1 orders the operands by magnitude. A denormal has the exponent of the least normal number.
    wire a_is_normal = |a[SIGN-1:FRACTION], b_is_normal = |b[SIGN-1:FRACTION];
    wire a_is_special = &a[SIGN-1:FRACTION], b_is_special = &b[SIGN-1:FRACTION];
    wire [EXPONENT-1:0] a_exponent = {a[SIGN-1:FRACTION+1], a[FRACTION] || !a_is_normal};
    wire [EXPONENT-1:0] b_exponent = {b[SIGN-1:FRACTION+1], b[FRACTION] || !b_is_normal};
    wire [FRACTION:0] a_significand = {a_is_normal, a[FRACTION-1:0]};
    wire [FRACTION:0] b_significand = {b_is_normal, b[FRACTION-1:0]};
    wire swaps = a[SIGN-1:0] < b[SIGN-1:0];
    wire cancels = a[SIGN] != b[SIGN] && a[SIGN-1:0] == b[SIGN-1:0];

    // A register's number is that of the stage that fills it.
    reg [4:1] sign, is_special, is_nan;
    reg [2:1] subtracts;
    reg [EXPONENT-1:0] exponent1, distance1;
    reg [FRACTION:0] larger1, smaller1;
    always @(posedge clk) begin
        if (enable) begin
            sign <= {sign[3:1], !cancels && (swaps ? b[SIGN] : a[SIGN])};
            is_special <= {is_special[3:1], a_is_special || b_is_special};
            is_nan <= {
                is_nan[3:1], (a_is_special && (|a[FRACTION-1:0] || cancels)) || (b_is_special && |b[FRACTION-1:0])
            };
            subtracts <= {subtracts[1], a[SIGN] != b[SIGN]};
            exponent1 <= swaps ? b_exponent : a_exponent;
            distance1 <= swaps ? b_exponent - a_exponent : a_exponent - b_exponent;
            larger1 <= swaps ? b_significand : a_significand;
            smaller1 <= swaps ? a_significand : b_significand;
        end
    end

    // Stage 2 aligns the smaller one. Its last bit stands for all that were shifted out.
    wire [SUM-2:0] unaligned = {1'b0, smaller1, 2'b00};
    wire sticky = |(unaligned & ~({SUM - 1{1'b1}} << distance1));
    reg [EXPONENT-1:0] exponent2;
    reg [FRACTION:0] larger2;
    reg [SUM-1:0] addend2, floor2;
    always @(posedge clk) begin
        if (enable) begin
            exponent2 <= exponent1;
            larger2 <= larger1;
            addend2 <= {unaligned >> distance1, sticky} ^ {SUM{subtracts[1]}};
            floor2 <= {1'b1, {SUM - 1{1'b0}}} >> exponent1;
        end
    end

    // Stage 3 adds, and finds the first one. The floor's bit stops that search at the least normal exponent.
    wire [SUM-1:0] sum = {1'b0, larger2, 3'b000} + addend2 + {{SUM - 1{1'b0}}, subtracts[2]};
    wire [SHIFT-1:0] zeros;
    smi_float_leading_zeros #(.WIDTH(SUM), .BITS(SHIFT)) search (.value(sum | floor2), .count(zeros));
    reg [EXPONENT:0] exponent3;
    reg [SUM-1:0] sum3;
    reg [SHIFT-1:0] zeros3;
    always @(posedge clk) begin
        if (enable) begin
            exponent3 <= {1'b0, exponent2} + 1'b1;
            sum3 <= sum;
            zeros3 <= zeros;
        end
    end

    // Stage 4 normalises, and stage 5 rounds.
    reg [EXPONENT:0] exponent4;
    reg [SUM-1:0] sum4;
    always @(posedge clk) begin
        if (enable) begin
            exponent4 <= exponent3 - {{EXPONENT + 1 - SHIFT{1'b0}}, zeros3};
            sum4 <= sum3 << zeros3;
        end
    end

    smi_float_round #(.EXPONENT(EXPONENT), .FRACTION(FRACTION)) round (
        .clk(clk),
        .enable(enable),
        .sign(sign[4]),
        .is_special(is_special[4]),
        .is_nan(is_nan[4]),
        .exponent(exponent4),
        .significand(sum4[SUM-1:4]),
        .guard(sum4[3]),
        .sticky(|sum4[2:0]),
        .result(result)
    );
endmodule
