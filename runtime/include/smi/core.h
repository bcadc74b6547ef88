/* Loads, starts, resets and inspects an SMI core through its registers. C99 and C++, with no need of OpenCL.
 * docs/reference/core.md has the register map. */
#ifndef SMI_CORE_H
#define SMI_CORE_H

#include <stdint.h>
#include <stdio.h>
#include <smi/host/tables.h>

/* The way to one core's s_axi_control. Offsets are in bytes, and `context` is passed on as it is. */
typedef struct {
    void (*write)(void *context, uint32_t offset, uint32_t value);
    uint32_t (*read)(void *context, uint32_t offset);
    void *context;
} SMI_Core;

enum {
    SMI_CORE_IDENTITY = 0x10,
    SMI_CORE_CAPACITY = 0x14,
    SMI_CORE_CHECKSUM = 0x18,
    SMI_CORE_COMMAND = 0x20,
    SMI_CORE_STATUS = 0x24,
    SMI_CORE_JOB = 0x28,
    SMI_CORE_TABLES = 0x2C,
    SMI_CORE_CABLES = 0x40,  /* 16 bytes each */
    SMI_CORE_PORTS = 0x2000, /* 32 bytes each */

    SMI_CORE_KNOWN_IDENTITY = 0x534D4901,

    /* Commands. */
    SMI_CORE_START = 1,
    SMI_CORE_RESET = 2,
    SMI_CORE_CLEAR = 4,

    /* The status. */
    SMI_CORE_RUNNING = 1 << 0,
    SMI_CORE_LOADED = 1 << 1,
    SMI_CORE_DRAINING = 1 << 2,
    SMI_CORE_QUIET = 1 << 3,
    SMI_CORE_OFFERING = 1 << 4,

    /* Wrong uses, which stay in the status until it is cleared. A port has its own copy of the last three. */
    SMI_CORE_NO_TABLES = 1 << 16,
    SMI_CORE_BAD_JOB = 1 << 17,
    SMI_CORE_WHILE_RUNNING = 1 << 18,
    SMI_CORE_BAD_PEER = 1 << 24,
    SMI_CORE_BAD_GROUP = 1 << 25,
    SMI_CORE_MISSING_FORM = 1 << 26,
    SMI_CORE_PORT_FAULTS = 0x07000000,
    SMI_CORE_FAULTS = 0x07070000,

    /* Far more reads than fit in the 1,024 cycles that a core takes to call itself quiet. */
    SMI_CORE_MOST_POLLS = 20000
};

typedef struct {
    uint32_t sent; /* packets since the start, modulo 2^32 */
    uint32_t received;
    int link_refuses; /* a packet waits to leave */
    int core_refuses; /* a packet waits to enter */
} SMI_CableStatus;

/* A pop, and the pop half of a collective among all ranks, is on side 1 of its port. All else is on side 0.
 */
typedef struct {
    const char *operation; /* as in <program>.json, or null if this side has none */
    int is_open;
    int peer;           /* the rank of the destination, source, root or current share; -1 if there is none */
    uint32_t remaining; /* elements of the current share */
    int later_shares;
    int first, stride, size; /* the group */
    int input_waits;         /* an element waits to enter the core */
    int output_waits;        /* an element waits to be taken from it */
    uint32_t faults;
} SMI_PortStatus;

static inline uint32_t smi_core_read(const SMI_Core *core, int offset) {
    return core->read(core->context, (uint32_t)offset);
}

static inline void smi_core_write(const SMI_Core *core, int offset, int value) {
    core->write(core->context, (uint32_t)offset, (uint32_t)value);
}

static inline uint32_t smi_core_status(const SMI_Core *core) { return smi_core_read(core, SMI_CORE_STATUS); }

static inline int smi_core_cables(const SMI_Core *core) {
    return (int)(smi_core_read(core, SMI_CORE_CAPACITY) >> 8 & 7);
}

/* One more than the highest port. */
static inline int smi_core_ports(const SMI_Core *core) {
    return (int)(smi_core_read(core, SMI_CORE_CAPACITY) >> 17 & 0x1FF);
}

/* Stops the transport, and makes the core drop all that it is offered until it is loaded again. */
static inline void smi_core_reset(const SMI_Core *core) {
    smi_core_write(core, SMI_CORE_COMMAND, SMI_CORE_RESET);
}

static inline int smi_core_check_cables(int rank, int size, int cables, const SMI_Tables *tables) {
    for (int cable = cables; cable < SMI_HOST_CHANNELS; cable++) {
        if (!memchr(tables->cks[cable].entries, 0, (size_t)size)) continue;
        return smi_refuse(SMI_REFUSED, rank,
                          "the tables use cable %d, but the core was generated with --cables %d\n"
                          "help: run `smi routes` on a topology that uses only the core's cables",
                          cable, cables);
    }
    return 0;
}

/* Resetting again restarts the core's count of quiet cycles, so that packets on their way have time to come.
 */
static inline int smi_core_finish_draining(const SMI_Core *core, int rank) {
    uint32_t status = 0;
    smi_core_reset(core);
    for (int poll = 0; poll < SMI_CORE_MOST_POLLS && !(status & SMI_CORE_QUIET); poll++)
        status = smi_core_status(core);
    if (!(status & SMI_CORE_QUIET))
        return smi_refuse(SMI_REFUSED, rank,
                          "the last job is still sending to the core\n"
                          "help: reset every rank's core, and stop the kernels, before you load any");
    if (status & SMI_CORE_OFFERING)
        smi_print(rank, "warning", "a word of the last job was never taken, and the core withdraws it");
    return 0;
}

static inline void smi_core_write_table(const SMI_Core *core, const SMI_Table *table, int entries) {
    for (int i = 0; i < entries; i++) smi_core_write(core, SMI_CORE_TABLES, (unsigned char)table->entries[i]);
}

/* Gives the core its rank and its tables. Returns 0, or prints what is wrong and returns SMI_REFUSED. */
static inline int smi_core_load(const SMI_Core *core, int rank, int size, const char *routing_dir) {
    const uint32_t identity = smi_core_read(core, SMI_CORE_IDENTITY);
    if (identity != SMI_CORE_KNOWN_IDENTITY)
        return smi_refuse(SMI_REFUSED, rank,
                          "register 0x10 reads 0x%08lX, and not 0x%08X as in an SMI core of this release\n"
                          "help: check that the callbacks reach the core's s_axi_control",
                          (unsigned long)identity, (unsigned)SMI_CORE_KNOWN_IDENTITY);

    const uint32_t capacity = smi_core_read(core, SMI_CORE_CAPACITY);
    const SMI_Image image = {"", (int)(capacity & 0xFF), (int)(capacity >> 16),
                             smi_core_read(core, SMI_CORE_CHECKSUM)};
    const SMI_Image no_others = {NULL, 0, 0, 0};
    SMI_Tables tables;
    if (smi_load_tables(&no_others, &image, rank, size, routing_dir, &tables)) return SMI_REFUSED;
    if (smi_core_check_cables(rank, size, smi_core_cables(core), &tables)) return SMI_REFUSED;

    const uint32_t status = smi_core_status(core);
    if (status & SMI_CORE_RUNNING)
        return smi_refuse(SMI_REFUSED, rank,
                          "the core is still running a job\n"
                          "help: call smi_core_reset on every rank before you load any");
    if ((status & SMI_CORE_DRAINING) && smi_core_finish_draining(core, rank)) return SMI_REFUSED;

    smi_core_write(core, SMI_CORE_JOB, size << 8 | rank);
    for (int i = 0; i < SMI_HOST_CHANNELS; i++) smi_core_write_table(core, &tables.cks[i], size);
    for (int i = 0; i < SMI_HOST_CHANNELS; i++) smi_core_write_table(core, &tables.ckr[i], image.ckr_length);
    if (smi_core_status(core) & SMI_CORE_LOADED) return 0;
    return smi_refuse(SMI_REFUSED, rank,
                      "the core did not take its tables\n"
                      "help: check that the callback writes each word once, whole and in order");
}

/* After a reset, every rank must have been loaded before any starts. */
static inline int smi_core_start(const SMI_Core *core) {
    smi_core_write(core, SMI_CORE_COMMAND, SMI_CORE_START);
    if (smi_core_status(core) & SMI_CORE_RUNNING) return 0;
    return smi_refuse(SMI_REFUSED, SMI_NO_RANK, "the core has no tables\nhelp: call smi_core_load first");
}

static inline SMI_CableStatus smi_core_cable(const SMI_Core *core, int cable) {
    const int base = SMI_CORE_CABLES + 16 * cable;
    const uint32_t waits = smi_core_read(core, base + 8);
    SMI_CableStatus status;
    status.sent = smi_core_read(core, base);
    status.received = smi_core_read(core, base + 4);
    status.link_refuses = (waits & 1) != 0;
    status.core_refuses = (waits & 2) != 0;
    return status;
}

static inline SMI_PortStatus smi_core_port(const SMI_Core *core, int port, int side) {
    static const char *const operations[16] = {
        NULL,     "push",    "pop",       "broadcast", "reduce",         "scatter",
        "gather", "barrier", "allreduce", "allgather", "reduce_scatter", "alltoall"};
    const int base = SMI_CORE_PORTS + 32 * port + 16 * side;
    const uint32_t state = smi_core_read(core, base);
    const uint32_t group = smi_core_read(core, base + 8);
    const int place = (int)(state & 0xFF);
    SMI_PortStatus status;
    status.operation = operations[state >> 16 & 15];
    status.is_open = (state >> 20 & 1) != 0;
    status.remaining = smi_core_read(core, base + 4);
    status.later_shares = (int)(state >> 8 & 0xFF);
    status.first = (int)(group >> 8 & 0xFF);
    status.stride = group ? (int)((group >> 16) + status.first) % 256 - status.first : 1;
    status.size = (int)(group ? group >> 24 : smi_core_read(core, SMI_CORE_JOB) >> 8);
    status.peer = status.is_open && place != 255 ? (status.first + place * status.stride) & 0xFF : -1;
    status.input_waits = (state >> 21 & 1) != 0;
    status.output_waits = (state >> 22 & 1) != 0;
    status.faults = state & SMI_CORE_PORT_FAULTS;
    return status;
}

/* Says what the lowest of these fault bits means. */
static inline const char *smi_core_fault_text(uint32_t faults) {
    if (faults & SMI_CORE_NO_TABLES) return "it was started with no tables";
    if (faults & SMI_CORE_BAD_JOB) return "it was given a rank or a size that it cannot have";
    if (faults & SMI_CORE_WHILE_RUNNING) return "it was loaded or started while it ran";
    if (faults & SMI_CORE_BAD_PEER) return "an opening named a peer outside the job or the group";
    if (faults & SMI_CORE_BAD_GROUP)
        return "an opening's group left the job, repeated a rank or lacked this one";
    return "an opening used a group or any source, which the port was not generated for";
}

static inline void smi_core_print_faults(FILE *out, const char *indent, uint32_t faults) {
    for (faults &= SMI_CORE_FAULTS; faults; faults &= faults - 1)
        fprintf(out, "%swrong use: %s\n", indent, smi_core_fault_text(faults));
}

static inline void smi_core_print_port(FILE *out, int number, int side, SMI_PortStatus port) {
    const int is_half = side == 1 && strcmp(port.operation, "pop") != 0;
    fprintf(out, "  port %d, %s%s: ", number, port.operation, is_half ? "'s results" : "");
    if (!port.is_open) fprintf(out, "no message is open");
    if (port.peer >= 0) fprintf(out, "peer %d, ", port.peer);
    if (port.is_open) fprintf(out, "%lu elements remain", (unsigned long)port.remaining);
    if (port.later_shares) fprintf(out, ", and %d more shares", port.later_shares);
    fprintf(out, "%s%s\n", port.input_waits ? "; an element waits to enter" : "",
            port.output_waits ? "; an element waits to be taken" : "");
    if (!is_half) smi_core_print_faults(out, "    ", port.faults);
}

/* Prints all that the registers show, for finding a hang. */
static inline void smi_core_print(const SMI_Core *core, FILE *out) {
    const uint32_t status = smi_core_status(core);
    const uint32_t job = smi_core_read(core, SMI_CORE_JOB);
    fprintf(out, "rank %d of %d: %s%s\n", (int)(job & 0xFF), (int)(job >> 8),
            status & SMI_CORE_RUNNING    ? "running"
            : status & SMI_CORE_DRAINING ? "draining"
                                         : "stopped",
            status & SMI_CORE_QUIET ? ", and nothing moves" : "");
    smi_core_print_faults(out, "  ", status & ~(uint32_t)SMI_CORE_PORT_FAULTS);
    for (int number = 0, cables = smi_core_cables(core); number < cables; number++) {
        const SMI_CableStatus cable = smi_core_cable(core, number);
        fprintf(out, "  cable %d: %lu packets sent, %lu received%s%s\n", number, (unsigned long)cable.sent,
                (unsigned long)cable.received, cable.link_refuses ? "; a packet waits to leave" : "",
                cable.core_refuses ? "; a packet waits to enter" : "");
    }
    for (int i = 0, sides = 2 * smi_core_ports(core); i < sides; i++) {
        const SMI_PortStatus port = smi_core_port(core, i / 2, i % 2);
        if (port.operation) smi_core_print_port(out, i / 2, i % 2, port);
    }
}

#endif
