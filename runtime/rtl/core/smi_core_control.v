// The registers that load, start and reset a core. docs/reference/core.md has their map.
//
//   stopped  --START, with tables-->  running  --RESET-->  draining  --a write of JOB-->  stopped
//
// A stopped core makes its cables wait, so the ranks of a job may start in any order. A draining core takes all
// that it is offered and drops it, which empties the cables and frees kernels that were pushing.
module smi_core_control #(
    parameter [7:0] MAX_RANKS = 32,
    parameter [2:0] CABLES = 4,
    // The length and the checksum of the CKR tables that suit the program.
    parameter [9:0] CKR_ENTRIES = 0,
    parameter [31:0] CKR_CHECKSUM = 0
) (
    input clk,
    input reset,

    input writes,
    input [13:0] write_address,
    input [31:0] write_data,
    input [13:0] read_address,
    output reg [31:0] read_data, // 0 for an address that is not this module's

    // Whether a word moves anywhere in the core, whether a stream has one on offer, and what the openers refused.
    input moves,
    input offers,
    input [2:0] port_faults,

    output reg running,
    output reg draining,
    output withdraw,
    output reg clear_faults,
    output reg [7:0] rank,
    output reg [7:0] ranks,

    output table_write,
    output [7:0] table_select,
    output [15:0] table_address,
    output [7:0] table_data
);
    localparam [13:0] IDENTITY = 14'h10;
    localparam [13:0] CAPACITY = 14'h14;
    localparam [13:0] CHECKSUM = 14'h18;
    localparam [13:0] COMMAND = 14'h20;
    localparam [13:0] STATUS = 14'h24;
    localparam [13:0] JOB = 14'h28;
    localparam [13:0] TABLES = 14'h2C;

    localparam [3:0] ALL_TABLES = CKR_ENTRIES == 0 ? 4 : 8;
    localparam [3:0] NO_TABLES = 15; // until JOB is written, or after one entry too many

    reg [3:0] filling; // the table that takes the next entry
    reg [9:0] entry;
    reg [10:0] silence; // cycles since a word last moved, up to 1,024
    reg drained;
    reg moved;
    reg offered;
    reg lacked_tables;
    reg had_bad_job;
    reg was_running;

    wire commands = writes && write_address == COMMAND;
    wire starts = commands && write_data[0];
    wire resets = commands && write_data[1];
    wire clears = commands && write_data[2];
    wire sets_job = writes && write_address == JOB;
    wire adds_entry = writes && write_address == TABLES;

    wire is_good_job = write_data[31:16] == 0 && write_data[7:0] < write_data[15:8]
        && {1'b0, write_data[15:8]} < MAX_RANKS + 9'd1;
    wire is_loaded = filling == ALL_TABLES;
    wire ends_table = entry + 10'd1 == (filling[2] ? CKR_ENTRIES : {2'b0, ranks});

    assign withdraw = reset || drained;
    assign table_write = adds_entry && filling < ALL_TABLES;
    assign table_select = {5'b0, filling[2:0]};
    assign table_address = {6'b0, entry};
    assign table_data = write_data[7:0];

    always @(posedge clk) begin
        drained <= sets_job && draining;
        clear_faults <= reset || resets || clears;
        {moved, offered} <= {moves, offers};
        if (moved || resets) silence <= 0;
        else if (!silence[10]) silence <= silence + 11'd1;

        if (running) begin
            if (starts || sets_job || adds_entry) was_running <= 1;
        end else if (sets_job) begin
            {ranks, rank} <= write_data[15:0];
            draining <= 0;
            filling <= is_good_job ? 4'd0 : NO_TABLES;
            entry <= 0;
            if (!is_good_job) had_bad_job <= 1;
        end else if (table_write) begin
            entry <= ends_table ? 10'd0 : entry + 10'd1;
            if (ends_table) filling <= filling + 4'd1;
        end else if (adds_entry) begin
            filling <= NO_TABLES;
        end else if (starts) begin
            running <= is_loaded;
            if (!is_loaded) lacked_tables <= 1;
        end

        if (reset || resets) {running, draining, filling} <= {1'b0, !reset, NO_TABLES};
        if (reset || resets || clears) {lacked_tables, had_bad_job, was_running} <= 0;
        if (reset) {rank, ranks, silence, moved} <= 0;
    end

    wire [4:0] state = {offered, silence[10], draining, is_loaded, running};

    always @(*) begin
        case (read_address)
            IDENTITY: read_data = 32'h534D4901; // "SMI", and the revision of this map
            CAPACITY: read_data = {6'b0, CKR_ENTRIES, 5'b0, CABLES, MAX_RANKS};
            CHECKSUM: read_data = CKR_CHECKSUM;
            STATUS: read_data = {5'b0, port_faults, 5'b0, was_running, had_bad_job, lacked_tables, 11'b0, state};
            JOB: read_data = {16'b0, ranks, rank};
            default: read_data = 0;
        endcase
    end
endmodule
