// The one table of SMI's operations: how a kernel opens each, and the calls that it then makes.

export type OpenerParameter =
  | "count"
  | "send_count"
  | "recv_count"
  | "type"
  | "op"
  | "destination"
  | "source"
  | "port"
  | "root"
  | "comm"
  | "group"
  | "degree";

/** The forms that cost hardware, as metadata's `args` spells them. Each is present only where a port uses it. */
export interface PortForms {
  readonly groups?: boolean;
  readonly any_source?: boolean;
  readonly non_blocking?: boolean;
}

export const ANY_SOURCE = { constant: "SMI_ANY_SOURCE", value: -0x40000000 } as const;

/** `in` points at an element that the call reads, and `out` at one that it writes. */
export type CallParameter = "channel" | "in" | "out" | "inout" | "immediate";

export interface OperationCall {
  readonly name: string;
  readonly parameters: readonly CallParameter[];
  /** Set where the call makes only one half of a collective. The halves may be in two kernels. */
  readonly half?: "push" | "pop";
  /** It returns whether the element moved, and exists only on a `non_blocking` port. */
  readonly isNonBlocking?: boolean;
  /** The pointer that other ranks never follow. */
  readonly onlyAtRoot?: "in" | "out";
}

export interface OperationKind<Type extends string = OperationType> {
  /** As metadata spells it. */
  readonly type: Type;
  readonly descriptor: string;
  readonly opener: string;
  readonly parameters: readonly OpenerParameter[];
  readonly calls: readonly OperationCall[];
  /** The kernel that the host starts, before `_<port>`. Every other support kernel is `autorun`. */
  readonly hostKernel?: string;
  /** Its elements travel along the tree of `tree.ts`. */
  readonly usesTree?: boolean;
}

function halves(name: string): OperationCall[] {
  return [
    { name: `${name}_push`, parameters: ["channel", "in"], half: "push" },
    { name: `${name}_pop`, parameters: ["channel", "out"], half: "pop" },
  ];
}

const KINDS = [
  {
    type: "push",
    descriptor: "SMI_Channel",
    opener: "SMI_Open_send_channel",
    parameters: ["count", "type", "destination", "port", "comm"],
    calls: [
      { name: "SMI_Push_nb", parameters: ["channel", "in"], isNonBlocking: true },
      { name: "SMI_Push", parameters: ["channel", "in"] },
      { name: "SMI_Push_flush", parameters: ["channel", "in", "immediate"] },
    ],
  },
  {
    type: "pop",
    descriptor: "SMI_Channel",
    opener: "SMI_Open_receive_channel",
    parameters: ["count", "type", "source", "port", "comm"],
    calls: [
      { name: "SMI_Pop_nb", parameters: ["channel", "out"], isNonBlocking: true },
      { name: "SMI_Pop", parameters: ["channel", "out"] },
    ],
  },
  {
    type: "broadcast",
    descriptor: "SMI_BChannel",
    opener: "SMI_Open_bcast_channel",
    parameters: ["count", "type", "port", "root", "comm"],
    calls: [{ name: "SMI_Bcast", parameters: ["channel", "inout"] }],
    hostKernel: "smi_kernel_bcast",
    usesTree: true,
  },
  {
    type: "reduce",
    descriptor: "SMI_RChannel",
    opener: "SMI_Open_reduce_channel",
    parameters: ["count", "type", "op", "port", "root", "comm"],
    calls: [{ name: "SMI_Reduce", parameters: ["channel", "in", "out"], onlyAtRoot: "out" }],
    hostKernel: "smi_kernel_reduce",
    usesTree: true,
  },
  {
    type: "scatter",
    descriptor: "SMI_ScatterChannel",
    opener: "SMI_Open_scatter_channel",
    parameters: ["send_count", "recv_count", "type", "port", "root", "comm"],
    calls: [{ name: "SMI_Scatter", parameters: ["channel", "in", "out"], onlyAtRoot: "in" }],
    hostKernel: "smi_kernel_scatter",
  },
  {
    type: "gather",
    descriptor: "SMI_GatherChannel",
    opener: "SMI_Open_gather_channel",
    parameters: ["send_count", "recv_count", "type", "port", "root", "comm"],
    calls: [{ name: "SMI_Gather", parameters: ["channel", "in", "out"], onlyAtRoot: "out" }],
    hostKernel: "smi_kernel_gather",
  },
  {
    type: "barrier",
    descriptor: "SMI_BarrierChannel",
    opener: "SMI_Open_barrier_channel",
    parameters: ["port", "comm"],
    calls: [{ name: "SMI_Barrier", parameters: ["channel"] }],
    usesTree: true,
  },
  {
    type: "allreduce",
    descriptor: "SMI_AllreduceChannel",
    opener: "SMI_Open_allreduce_channel",
    parameters: ["count", "type", "op", "port", "comm"],
    calls: [...halves("SMI_Allreduce"), { name: "SMI_Allreduce", parameters: ["channel", "in", "out"] }],
    usesTree: true,
  },
  {
    type: "allgather",
    descriptor: "SMI_AllgatherChannel",
    opener: "SMI_Open_allgather_channel",
    parameters: ["count", "type", "port", "comm"],
    calls: halves("SMI_Allgather"),
    usesTree: true,
  },
  {
    type: "reduce_scatter",
    descriptor: "SMI_ReduceScatterChannel",
    opener: "SMI_Open_reduce_scatter_channel",
    parameters: ["count", "type", "op", "port", "comm"],
    calls: halves("SMI_Reduce_scatter"),
    usesTree: true,
  },
  {
    type: "alltoall",
    descriptor: "SMI_AlltoallChannel",
    opener: "SMI_Open_alltoall_channel",
    parameters: ["count", "type", "port", "comm"],
    calls: halves("SMI_Alltoall"),
  },
] as const satisfies readonly OperationKind<string>[];

export type OperationType = (typeof KINDS)[number]["type"];

export const OPERATION_KINDS: readonly OperationKind[] = KINDS;

export function operationKind(type: OperationType): OperationKind {
  return OPERATION_KINDS.find((kind) => kind.type === type)!;
}

export function isCollective(type: OperationType): boolean {
  return type !== "push" && type !== "pop";
}

export interface Opener {
  readonly name: string;
  readonly parameters: readonly OpenerParameter[];
}

/** What an opener becomes where it is given a group. Kernels never write this name. */
export function groupOpener({ name, parameters }: Opener): Opener {
  return { name: `${name}_group`, parameters: parameters.map((word) => (word === "comm" ? "group" : word)) };
}

/** A port's opener, its `_ad` twin where the operation carries data, and their forms for groups. */
export function openersOf({ opener, parameters }: OperationKind, { groups }: PortForms = {}): Opener[] {
  const openers: Opener[] = [{ name: opener, parameters }];
  if (parameters.includes("type"))
    openers.push({ name: `${opener}_ad`, parameters: [...parameters, "degree"] });
  return groups ? [...openers, ...openers.map(groupOpener)] : openers;
}

/** The calls that a port has. */
export function callsOf({ calls }: OperationKind, forms: PortForms = {}): OperationCall[] {
  return calls.filter(({ isNonBlocking }) => !isNonBlocking || forms.non_blocking);
}

/** The generated function that stands for an opener or a call on one port. It takes the same arguments. */
export function specializedName(name: string, port: number): string {
  return `${name}_${port}`;
}
