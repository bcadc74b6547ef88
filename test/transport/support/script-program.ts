// An OpenCL program that does whatever a script in a buffer tells it, so that one compilation serves many cases.

export interface PortSpec {
  operation: keyof typeof OPERATIONS;
  type: string;
  op?: string;
  degree?: number;
  /** Each team has two kernels of its own, so ports of different teams are busy at the same time. */
  team?: number;
  /** Whether its steps may name a group, take from any source, or poll. */
  groups?: boolean;
  anySource?: boolean;
  polls?: boolean;
}

export type Side = "give" | "take";

type Calls = Partial<Record<Side, { opener: string; call: string }>>;

// Spelt out here, and not taken from the product's tables, so that a change to the interface is noticed.
const halves = (descriptor: string, opener: string, name: string): Calls => ({
  give: { opener: `${descriptor} c = ${opener}`, call: `${name}_push(&c, &x)` },
  take: { opener: `${descriptor} c = ${opener}`, call: `${name}_pop(&c, &y)` },
});
const whole = (opener: string, call: string): Calls => ({ take: { opener, call } });

export const OPERATIONS = {
  stream: {
    give: {
      opener: "SMI_Channel c = SMI_Open_send_channel(count, TYPE, peer, PORT, comm)",
      call: "SMI_Push(&c, &x)",
    },
    take: {
      opener: "SMI_Channel c = SMI_Open_receive_channel(count, TYPE, peer, PORT, comm)",
      call: "SMI_Pop(&c, &y)",
    },
  } as Calls,
  broadcast: whole(
    "SMI_BChannel c = SMI_Open_bcast_channel(count, TYPE, PORT, peer, comm)",
    "y = x; SMI_Bcast(&c, &y)",
  ),
  reduce: whole(
    "SMI_RChannel c = SMI_Open_reduce_channel(count, TYPE, OP, PORT, peer, comm)",
    "SMI_Reduce(&c, &x, &y)",
  ),
  scatter: whole(
    "SMI_ScatterChannel c = SMI_Open_scatter_channel(count, count, TYPE, PORT, peer, comm)",
    "SMI_Scatter(&c, &x, &y)",
  ),
  gather: whole(
    "SMI_GatherChannel c = SMI_Open_gather_channel(count, count, TYPE, PORT, peer, comm)",
    "SMI_Gather(&c, &x, &y)",
  ),
  barrier: whole("SMI_BarrierChannel c = SMI_Open_barrier_channel(PORT, comm)", "SMI_Barrier(&c)"),
  allreduce: halves(
    "SMI_AllreduceChannel",
    "SMI_Open_allreduce_channel(count, TYPE, OP, PORT, comm)",
    "SMI_Allreduce",
  ),
  allgather: halves(
    "SMI_AllgatherChannel",
    "SMI_Open_allgather_channel(count, TYPE, PORT, comm)",
    "SMI_Allgather",
  ),
  reduce_scatter: halves(
    "SMI_ReduceScatterChannel",
    "SMI_Open_reduce_scatter_channel(count, TYPE, OP, PORT, comm)",
    "SMI_Reduce_scatter",
  ),
  alltoall: halves(
    "SMI_AlltoallChannel",
    "SMI_Open_alltoall_channel(count, TYPE, PORT, comm)",
    "SMI_Alltoall",
  ),
};

export const OPERATION_NAMES = Object.keys(OPERATIONS) as PortSpec["operation"][];

export const kernelIndex = ({ team = 0 }: PortSpec, side: Side) => 2 * team + (side === "give" ? 0 : 1);
export const kernelCount = (ports: PortSpec[]) =>
  1 + Math.max(...ports.map((port) => kernelIndex(port, "take")));

/** A row's peer, where it takes from any source. */
export const ANYONE = -1;

function branch(spec: PortSpec, port: number, side: Side) {
  const { opener, call } = OPERATIONS[spec.operation][side]!;
  const withDegree =
    spec.degree && spec.operation !== "barrier"
      ? opener.replace(/\((.*)\)/, `_ad($1, ${spec.degree})`)
      : opener;
  const open = withDegree
    .replace("TYPE", `SMI_${spec.type.toUpperCase()}`)
    .replace("OP,", `SMI_${(spec.op ?? "add").toUpperCase()},`)
    .replace("PORT", String(port));
  const fromAny = spec.anySource && side === "take";
  const polled = `if (row->polls) while (!${call.replace("(", "_nb(")}) {} else ${call}`;
  // Messages from any source are stored in rounds, each with a slot for every place in the group.
  const block = (condition: string, among: string) => `
        for (int message = 0, seen[256]; ${condition} && row->port == ${port} && message < row->messages; message++) {
            for (int i = 0; i < 256 && message == 0 && peer == ${ANYONE}; i++) seen[i] = 0;
            ${open.replace("comm", among).replace("peer", fromAny ? `peer == ${ANYONE} ? SMI_ANY_SOURCE : peer` : "peer")};
            for (int i = 0, slot = 0; i < row->calls; i++) {
                ${spec.type} x = ((__global const ${spec.type} *)(in + row->in))[i];
                ${spec.type} y = 0;
                (void)x;
                ${spec.polls ? polled : call};
                ${fromAny ? `if (i == 0 && peer == ${ANYONE}) slot = seen[SMI_Source(&c)]++ * row->size + SMI_Source(&c);` : ""}
                ((__global ${spec.type} *)(out + row->out))[slot * row->calls + i] = y;
                for (int wait = 0; i == row->pause_after && wait < row->pause; wait++) {}
            }
        }`;
  const text =
    block("!row->stride", "comm") +
    (spec.groups ? block("row->stride", "SMI_Comm_group(comm, row->first, row->stride, row->size)") : "");
  return fromAny ? text : text.replaceAll(", seen[256]", "").replace(/^.*seen\[i\].*\n/gm, "");
}

/** `script[k]` is where kernel k's rows begin. A row with a negative port ends them. */
export function scriptProgram(ports: PortSpec[]) {
  const kernels = Array.from({ length: kernelCount(ports) }, (_, index) => {
    const side = index % 2 === 0 ? "give" : "take";
    const branches = ports.map((spec, port) =>
      OPERATIONS[spec.operation][side] && kernelIndex(spec, side) === index ? branch(spec, port, side) : "",
    );
    return `
__kernel void ${side}${index >> 1}(__global const int *script, __global const uint *in, __global uint *out, SMI_Comm comm) {
    for (__global const Row *row = (__global const Row *)(script + script[${index}]); row->port >= 0; row++) {
        const int count = row->count, peer = row->peer;
        (void)count, (void)peer, (void)in, (void)out, (void)comm;
        for (int i = 0; i < row->delay; i++) {}${branches.join("")}
    }
}`;
  });
  return `#include <smi.h>
typedef struct { int port, count, peer, calls, in, out, delay, messages, polls, first, stride, size, pause_after, pause; } Row;
${kernels.join("\n")}
`;
}
