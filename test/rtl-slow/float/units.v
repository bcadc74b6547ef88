// Every unit in every format, on the low bits of one pair of operands.
module units (
    input clk,
    input enable,
    input [63:0] a,
    input [63:0] b,
    // For half, float and double: the sum, the product, the greater and the lesser, in 64 bits each.
    output reg [12*64-1:0] results
);
    genvar i;
    generate
        for (i = 0; i < 3; i = i + 1) begin : format
            localparam W = 16 << i, E = 5 + 3 * i, F = W - 1 - E;
            wire [W-1:0] x = a[W-1:0], y = b[W-1:0];
            wire [W-1:0] sum, product, greater, lesser;
            smi_float_add #(E, F) add (clk, enable, x, y, sum);
            smi_float_multiply #(E, F) multiply (clk, enable, x, y, product);
            smi_float_choose #(E, F, 1) max (clk, enable, x, y, greater);
            smi_float_choose #(E, F, 0) min (clk, enable, x, y, lesser);
            always @* begin
                results[256*i+:256] = 0;
                results[256*i+:W] = sum;
                results[256*i+64+:W] = product;
                results[256*i+128+:W] = greater;
                results[256*i+192+:W] = lesser;
            end
        end
    endgenerate
endmodule
