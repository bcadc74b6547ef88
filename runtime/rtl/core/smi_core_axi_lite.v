// An AXI4-Lite slave, as plain writes and reads of whole words. It serves one write and one read at a time, and
// answers every address with OKAY, since an error could stop a board's link to its host.
module smi_core_axi_lite #(
    parameter ADDRESS_BITS = 14
) (
    input clk,
    input reset,

    input [ADDRESS_BITS-1:0] s_axi_awaddr,
    input s_axi_awvalid,
    output s_axi_awready,
    input [31:0] s_axi_wdata,
    input [3:0] s_axi_wstrb,
    input s_axi_wvalid,
    output s_axi_wready,
    output [1:0] s_axi_bresp,
    output reg s_axi_bvalid,
    input s_axi_bready,
    input [ADDRESS_BITS-1:0] s_axi_araddr,
    input s_axi_arvalid,
    output s_axi_arready,
    output reg [31:0] s_axi_rdata,
    output [1:0] s_axi_rresp,
    output reg s_axi_rvalid,
    input s_axi_rready,

    // High for one cycle. A write that leaves out any of the word's bytes is ignored.
    output writes,
    output reg [ADDRESS_BITS-1:0] write_address,
    output reg [31:0] write_data,

    // `read_data` is taken three cycles after the address, so it may come through two registers.
    output reg [ADDRESS_BITS-1:0] read_address,
    input [31:0] read_data
);
    reg has_address;
    reg has_data;
    reg is_whole;
    reg [2:0] reading;

    wire answers = has_address && has_data && !s_axi_bvalid;

    assign s_axi_awready = !has_address;
    assign s_axi_wready = !has_data;
    assign s_axi_bresp = 2'b00;
    assign writes = answers && is_whole;
    assign s_axi_arready = reading == 0 && !s_axi_rvalid;
    assign s_axi_rresp = 2'b00;

    always @(posedge clk) begin
        if (s_axi_awready) {has_address, write_address} <= {s_axi_awvalid, s_axi_awaddr};
        if (s_axi_wready) {has_data, write_data, is_whole} <= {s_axi_wvalid, s_axi_wdata, &s_axi_wstrb};
        if (s_axi_bready) s_axi_bvalid <= 0;
        if (answers) {has_address, has_data, s_axi_bvalid} <= 3'b001;

        if (s_axi_arready) read_address <= s_axi_araddr;
        reading <= {reading[1:0], s_axi_arvalid && s_axi_arready};
        if (s_axi_rready) s_axi_rvalid <= 0;
        if (reading[2]) {s_axi_rvalid, s_axi_rdata} <= {1'b1, read_data};

        if (reset) {has_address, has_data, s_axi_bvalid, reading, s_axi_rvalid} <= 0;
    end
endmodule
