// Counts the packets of one direction of a cable, a cycle late, so that the handshake drives no wide enable.
module smi_core_counter (
    input clk,
    input clear,
    input moves,
    output reg [31:0] count
);
    reg moved;

    always @(posedge clk) begin
        moved <= moves && !clear;
        if (clear) count <= 0;
        else if (moved) count <= count + 32'd1;
    end
endmodule
