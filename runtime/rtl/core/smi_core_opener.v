// Takes the words that open a port's messages, and passes each to the port's adapters once it is judged.
//
// A word with a count of 0 is dropped. One that is wrong sets a bit of `faults`, and goes on with a peer of 255, so
// that an adapter discards the elements that belong to it. A word takes three cycles, and one more for each member
// of its group: walking the members finds this rank's place with no divider, and shows that each of them exists.
module smi_core_opener #(
    // Whether the port's openings name a destination, source or root, and whether they have a count.
    parameter HAS_PEER = 1,
    parameter HAS_COUNT = 1,
    // The forms that the port was generated with.
    parameter GROUPS = 0,
    parameter ANY_SOURCE = 0,
    // Each adapter gets every opening, and takes it in its own time.
    parameter ADAPTERS = 1
) (
    input clk,
    input running,
    input draining,
    input clear_faults,
    input [7:0] rank,
    input [7:0] ranks,

    input [63:0] s_axis_tdata,
    input s_axis_tvalid,
    output s_axis_tready,

    // An smi_opening, or with groups an smi_group_opening.
    output [(GROUPS ? 71 : 39):0] opening,
    output reg [ADAPTERS-1:0] opening_valid,
    input [ADAPTERS-1:0] opening_ready,

    // From bit 0: no such peer, no such group, a form that the port lacks.
    output reg [2:0] faults
);
    reg [30:0] count;
    reg from_any;
    reg [7:0] peer;
    reg [7:0] group_size; // 0 stands for the whole job
    reg judging;

    wire takes = s_axis_tvalid && s_axis_tready;
    wire is_walking;
    wire is_bad_group;
    wire [7:0] size;

    generate
        if (GROUPS) begin : with_groups
            reg [7:0] first;
            reg [7:0] stride;
            reg [7:0] members;
            reg [7:0] place;
            reg [7:0] member;
            reg [7:0] walked;
            reg is_member;
            reg strays;
            wire is_whole_job = s_axis_tdata[63:56] == 0;

            always @(posedge clk) begin
                if (s_axis_tready) begin
                    first <= is_whole_job ? 8'd0 : s_axis_tdata[47:40];
                    stride <= is_whole_job ? 8'd1 : s_axis_tdata[55:48];
                    members <= is_whole_job ? ranks : s_axis_tdata[63:56];
                    place <= is_whole_job ? rank : 8'd0;
                    is_member <= is_whole_job;
                    member <= s_axis_tdata[47:40];
                    walked <= 0;
                    strays <= 0;
                end else if (is_walking) begin
                    if (member == rank) {place, is_member} <= {walked, 1'b1};
                    if (member >= ranks || (member == first && walked != 0)) strays <= 1;
                    member <= member + stride;
                    walked <= walked + 8'd1;
                end
            end

            assign is_walking = walked != group_size;
            assign is_bad_group = strays || !is_member;
            assign size = members;
            assign opening = {place, members, stride, first, peer, from_any, count};
        end else begin : without_groups
            wire unused = &{rank, s_axis_tdata[55:40]};
            assign is_walking = 0;
            assign is_bad_group = 0;
            assign size = ranks;
            assign opening = {peer, from_any, count};
        end
    endgenerate

    wire lacks_form = (!GROUPS && group_size != 0) || (!ANY_SOURCE && from_any);
    wire is_bad_peer = HAS_PEER && !from_any && !lacks_form && peer >= size;
    wire [2:0] found = {lacks_form, is_bad_group, is_bad_peer};
    wire passes_on = judging && !is_walking && count != 0;

    assign s_axis_tready = running ? !judging && opening_valid == 0 : draining;

    always @(posedge clk) begin
        if (s_axis_tready) begin
            count <= HAS_COUNT ? s_axis_tdata[30:0] : 31'd1;
            from_any <= s_axis_tdata[31];
            peer <= HAS_PEER && !(ANY_SOURCE && s_axis_tdata[31]) ? s_axis_tdata[39:32] : 8'd0;
            group_size <= s_axis_tdata[63:56];
        end
        if (passes_on && found != 0) peer <= 8'd255;

        judging <= running && (takes || (judging && is_walking));
        if (!running) opening_valid <= 0;
        else if (passes_on) opening_valid <= {ADAPTERS{1'b1}};
        else opening_valid <= opening_valid & ~opening_ready;

        if (clear_faults) faults <= 0;
        else if (passes_on) faults <= faults | found;
    end
endmodule
