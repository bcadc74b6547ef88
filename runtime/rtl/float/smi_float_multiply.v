// IEEE 754 multiplication, rounded to the nearest, with denormals. A NaN's sign and payload are not kept.
// It takes a pair in every clock with `enable` high, and shows their product five such clocks later.
// It needs one multiplier of 18 by 18 bits for half, four for float and nine for double.
module smi_float_multiply #(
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
    localparam PRECISION = FRACTION + 1;
    // Significands are multiplied as numbers of three digits, of which a short format leaves some zero.
    localparam DIGIT = 18;
    localparam PRODUCT = 2 * PRECISION + 2;
    localparam SHIFT = $clog2(PRODUCT + 1);
    // Exponents are worked out with a sign and a bit for overflow.
    localparam WIDE = EXPONENT + 2;
    localparam [WIDE-1:0] BIAS = {3'b000, {EXPONENT - 1{1'b1}}};

    generate
        if (PRECISION >= 3 * DIGIT) begin : check
            smi_float_multiply_takes_at_most_52_bits_of_fraction refuse ();
        end
    endgenerate

    // Stage 1 multiplies digit by digit. A denormal has the exponent of the least normal number.
    wire a_is_normal = |a[SIGN-1:FRACTION], b_is_normal = |b[SIGN-1:FRACTION];
    wire a_is_special = &a[SIGN-1:FRACTION], b_is_special = &b[SIGN-1:FRACTION];
    wire [WIDE-1:0] a_exponent = {2'b00, a[SIGN-1:FRACTION+1], a[FRACTION] || !a_is_normal};
    wire [WIDE-1:0] b_exponent = {2'b00, b[SIGN-1:FRACTION+1], b[FRACTION] || !b_is_normal};
    wire [3*DIGIT-1:0] a_digits = {{3 * DIGIT - PRECISION{1'b0}}, a_is_normal, a[FRACTION-1:0]};
    wire [3*DIGIT-1:0] b_digits = {{3 * DIGIT - PRECISION{1'b0}}, b_is_normal, b[FRACTION-1:0]};
    wire a_makes_nan = a_is_special && (|a[FRACTION-1:0] || b[SIGN-1:0] == 0);
    wire b_makes_nan = b_is_special && (|b[FRACTION-1:0] || a[SIGN-1:0] == 0);

    // A register's number is that of the stage that fills it.
    reg [4:1] sign, is_special, is_nan;
    // How far the product may move left before it reaches the least normal exponent. It may be negative.
    reg [WIDE-1:0] room1;
    // The product of two denormals is zero, so the leading zeros of one operand suffice.
    reg [FRACTION:0] shortest1;
    always @(posedge clk) begin
        if (enable) begin
            sign <= {sign[3:1], a[SIGN] != b[SIGN]};
            is_special <= {is_special[3:1], a_is_special || b_is_special};
            is_nan <= {is_nan[3:1], a_makes_nan || b_makes_nan};
            room1 <= a_exponent + b_exponent - BIAS;
            shortest1 <= a_is_normal ? b_digits[FRACTION:0] : a_digits[FRACTION:0];
        end
    end

    // Stage 2 adds up each row of the long multiplication, and counts those zeros.
    genvar i;
    generate
        for (i = 0; i < 3; i = i + 1) begin : row
            wire [DIGIT-1:0] digit = b_digits[i*DIGIT+:DIGIT];
            reg [2*DIGIT-1:0] low1, middle1, high1;
            reg [4*DIGIT-1:0] sum2;
            always @(posedge clk) begin
                if (enable) begin
                    low1 <= a_digits[0+:DIGIT] * digit;
                    middle1 <= a_digits[DIGIT+:DIGIT] * digit;
                    high1 <= a_digits[2*DIGIT+:DIGIT] * digit;
                    sum2 <= {high1, low1} + {{DIGIT{1'b0}}, middle1, {DIGIT{1'b0}}};
                end
            end
            wire [6*DIGIT-1:0] placed = {{2 * DIGIT{1'b0}}, sum2} << i * DIGIT;
        end
    endgenerate

    wire [WIDE-1:0] zeros;
    smi_float_leading_zeros #(.WIDTH(PRECISION), .BITS(WIDE)) search (.value(shortest1), .count(zeros));
    reg [WIDE-1:0] room2, zeros2;
    always @(posedge clk) begin
        if (enable) begin
            room2 <= room1;
            zeros2 <= zeros;
        end
    end

    // Stage 3 adds the rows. It chooses the shift that removes the zeros, or else uses up the room.
    wire [WIDE-1:0] spare = room2 - zeros2;
    wire is_tiny = spare[WIDE-1];
    wire [WIDE-1:0] distance = is_tiny ? PRECISION[WIDE-1:0] - room2 : PRECISION[WIDE-1:0] - zeros2;
    wire [6*DIGIT-2*PRECISION-1:0] unused_digits;
    wire [2*PRECISION-1:0] product;
    assign {unused_digits, product} = row[0].placed + row[1].placed + row[2].placed;
    reg [PRODUCT-1:0] product3;
    reg [SHIFT-1:0] distance3;
    reg [EXPONENT:0] spare3;
    always @(posedge clk) begin
        if (enable) begin
            product3 <= {product, 2'b00};
            distance3 <= distance[SHIFT-1:0] | {SHIFT{|distance[WIDE-1:SHIFT]}};
            spare3 <= is_tiny ? 0 : spare[EXPONENT:0];
        end
    end

    // Stage 4 shifts, and keeps two bits more than the significand, whose first one may still be second.
    wire [PRECISION-1:0] unused_zeros;
    wire [PRECISION+1:0] shifted;
    assign {unused_zeros, shifted} = product3 >> distance3;
    reg [PRECISION+1:0] product4;
    reg [EXPONENT:0] exponent4, lower_exponent4;
    reg sticky4, has_room4;
    always @(posedge clk) begin
        if (enable) begin
            product4 <= shifted;
            sticky4 <= |(product3 & ~({PRODUCT{1'b1}} << distance3));
            exponent4 <= spare3 + 1'b1;
            lower_exponent4 <= spare3;
            has_room4 <= spare3 != 0;
        end
    end

    // Stage 5 settles that, and rounds.
    wire moves = has_room4 && !product4[PRECISION+1];
    smi_float_round #(.EXPONENT(EXPONENT), .FRACTION(FRACTION)) round (
        .clk(clk),
        .enable(enable),
        .sign(sign[4]),
        .is_special(is_special[4]),
        .is_nan(is_nan[4]),
        .exponent(moves ? lower_exponent4 : exponent4),
        .significand(moves ? product4[PRECISION:1] : product4[PRECISION+1:2]),
        .guard(moves ? product4[0] : product4[1]),
        .sticky(sticky4 || (!moves && product4[0])),
        .result(result)
    );
endmodule
