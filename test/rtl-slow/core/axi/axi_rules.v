// Holds one outgoing channel to AXI's rules, and counts each breach. That valid never waits for ready is shown by
// the bench, whose receivers can be told to keep ready low until they have seen valid.
module axi_rules #(
    parameter WIDTH = 1
) (
    input clk,
    input rst_n,
    input valid,
    input ready,
    input [WIDTH-1:0] payload
);
    reg was_stalled = 0;
    reg was_reset = 0;
    reg [WIDTH-1:0] offered;

    task breach(input [8*48-1:0] rule);
        begin
            $display("%0t: %m: %0s", $time, rule);
            pair.breaches = pair.breaches + 1;
        end
    endtask

    always @(posedge clk) begin
        if (was_reset && valid !== 0) breach("valid is not low after reset");
        if (rst_n === 1) begin
            if (valid !== 0 && valid !== 1) breach("valid is unknown");
            if (was_stalled && valid !== 1) breach("valid fell while stalled");
            if (was_stalled && payload !== offered) breach("the payload changed while stalled");
            if (valid === 1 && ^payload === 1'bx) breach("the payload is unknown");
        end
        was_stalled <= rst_n === 1 && valid === 1 && ready !== 1;
        was_reset <= rst_n === 0;
        offered <= payload;
    end
endmodule
