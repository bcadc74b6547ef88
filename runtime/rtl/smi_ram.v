// A kernel's array, in a form that becomes block RAM. A word that is read shows from the next cycle until the next read.
// A read in the cycle of a write to the same word gives the old one.
module smi_ram #(
    parameter integer WIDTH = 8,
    parameter integer DEPTH = 512,
    parameter integer ADDRESS_BITS = DEPTH > 1 ? $clog2(DEPTH) : 1
) (
    input wire clk,
    input wire write,
    input wire [ADDRESS_BITS-1:0] write_address,
    input wire [WIDTH-1:0] write_data,
    input wire read,
    input wire clear,  // makes `read_data` 0
    input wire [ADDRESS_BITS-1:0] read_address,
    output reg [WIDTH-1:0] read_data
);
    reg [WIDTH-1:0] words [0:DEPTH-1];

    always @(posedge clk) begin
        if (write) words[write_address] <= write_data;
        if (clear) read_data <= 0;
        else if (read) read_data <= words[read_address];
    end
endmodule
