// The register behind one of the core's outgoing streams. It moves a word in every cycle.
//
// It is apart from the transport so that stopping the transport breaks no rule of AXI4-Stream: a word that is on
// offer stays until it is taken. Only `withdraw`, which begins a new job, takes back what the last one left.
module smi_core_outlet #(
    parameter WIDTH = 32
) (
    input clk,
    input running,
    input withdraw,

    input [WIDTH-1:0] data,
    input valid,
    output ready,

    output reg [WIDTH-1:0] m_axis_tdata,
    output reg m_axis_tvalid,
    input m_axis_tready
);
    assign ready = !m_axis_tvalid || m_axis_tready;

    always @(posedge clk) begin
        if (ready) begin
            m_axis_tdata <= data;
            m_axis_tvalid <= valid && running;
        end
        if (withdraw) m_axis_tvalid <= 0;
    end
endmodule
