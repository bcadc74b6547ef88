// A kernel's array whose words are needed in the cycle in which they are asked for. Only LUT memory can do that.
module smi_lut_ram #(
    parameter integer WIDTH = 8,
    parameter integer DEPTH = 32,
    parameter integer ADDRESS_BITS = DEPTH > 1 ? $clog2(DEPTH) : 1
) (
    input wire clk,
    input wire write,
    input wire [ADDRESS_BITS-1:0] write_address,
    input wire [WIDTH-1:0] write_data,
    input wire [ADDRESS_BITS-1:0] read_address,
    output wire [WIDTH-1:0] read_data
);
    reg [WIDTH-1:0] words [0:DEPTH-1];

    always @(posedge clk) if (write) words[write_address] <= write_data;
    assign read_data = words[read_address];
endmodule
