// The streams that the core has for each operation, and the adapters that turn them into calls of its primitives.
import { bufferSizes } from "../../codegen/buffer-sizes.js";
import { type DataType, dataTypeNamed, elementsInPackets } from "../../program/data-types.js";
import type { Operation } from "../../program/metadata.js";
import {
  isCollective,
  OPERATION_KINDS,
  type OperationCall,
  type OperationKind,
  operationKind,
  type OperationType,
} from "../../program/operations.js";

/** Elements that may come before their opening, and openings of a collective whose results may wait. */
const STREAM_DEPTH = 16;
const OPENING_BYTES = 8;

/** How an adapter calls one primitive. The texts are OpenCL, in the words of templates/core/adapter.cl.eta. */
interface Calling {
  readonly call: string;
  /** When it makes a share of calls for each rank, and not just one. */
  readonly forEachRank?: string;
  /** When a call takes an element from the user, and when it gives one. */
  readonly takes?: string;
  readonly gives?: string;
  /** The place of the rank that such an element is from. */
  readonly source?: string;
  /** The stream that holds the degree, so that a root may push before it pops although its calls do both. */
  readonly buffers?: "in" | "out";
  /** What the user gets is one share, whatever the number of calls. */
  readonly givesOneShare?: boolean;
}

const ALWAYS = "true";

const CALLINGS: Readonly<Record<OperationType, readonly Calling[]>> = {
  push: [{ call: "SMI_Push", takes: ALWAYS }],
  pop: [{ call: "SMI_Pop", gives: ALWAYS, source: "SMI_Source(&descriptor)" }],
  broadcast: [{ call: "SMI_Bcast", takes: "is_root", gives: "!is_root", source: "peer" }],
  reduce: [{ call: "SMI_Reduce", takes: ALWAYS, gives: "is_root", source: "place", buffers: "out" }],
  scatter: [
    {
      call: "SMI_Scatter",
      forEachRank: "is_root",
      takes: "is_root",
      gives: "!is_root || turn == place",
      source: "peer",
      buffers: "out",
      givesOneShare: true,
    },
  ],
  gather: [
    {
      call: "SMI_Gather",
      forEachRank: "is_root",
      takes: "!is_root || turn == place",
      gives: "is_root",
      source: "turn",
      buffers: "in",
    },
  ],
  barrier: [{ call: "SMI_Barrier", gives: ALWAYS, source: "place" }],
  allreduce: [
    { call: "SMI_Allreduce_push", takes: ALWAYS },
    { call: "SMI_Allreduce_pop", gives: ALWAYS, source: "place" },
  ],
  allgather: [
    { call: "SMI_Allgather_push", takes: ALWAYS },
    { call: "SMI_Allgather_pop", forEachRank: ALWAYS, gives: ALWAYS, source: "turn" },
  ],
  reduce_scatter: [
    { call: "SMI_Reduce_scatter_push", forEachRank: ALWAYS, takes: ALWAYS },
    { call: "SMI_Reduce_scatter_pop", gives: ALWAYS, source: "place" },
  ],
  alltoall: [
    { call: "SMI_Alltoall_push", forEachRank: ALWAYS, takes: ALWAYS },
    { call: "SMI_Alltoall_pop", forEachRank: ALWAYS, gives: ALWAYS, source: "turn" },
  ],
};

export interface Adapter extends Omit<Calling, "call"> {
  readonly name: string;
  readonly call: OperationCall;
  /** Which of its port's two sets of registers shows it: 1 for a pop or a pop half. */
  readonly side: 0 | 1;
  /** Of the FIFOs between it and the streams. With 0 there is none. */
  readonly depths: { readonly openings: number; readonly elements: number; readonly results: number };
}

export interface CoreStream {
  /** Of the AXI4-Stream's signals, before `_tdata`. */
  readonly name: string;
  readonly role: "cable" | "open" | "in" | "out";
  /** Of the cable or the port. */
  readonly number: number;
  /** Which of a port's two sets of registers shows it. */
  readonly side: 0 | 1;
  readonly bytes: number;
}

export interface CorePort {
  /** Such as `push0`. */
  readonly name: string;
  readonly operation: Operation;
  readonly kind: OperationKind;
  /** The kind's number in the registers. */
  readonly code: number;
  /** A barrier's stream gives a byte of 0. */
  readonly element: DataType;
  readonly hasPeer: boolean;
  readonly hasData: boolean;
  readonly adapters: readonly Adapter[];
  readonly open: CoreStream;
  readonly in?: CoreStream;
  readonly out?: CoreStream;
}

function corePort(operation: Operation): CorePort {
  const { type, port, data_type, buffer_size: packets } = operation;
  const kind = operationKind(type);
  const name = `${type}${port}`;
  const hasData = kind.parameters.includes("type");
  const element = dataTypeNamed(hasData ? data_type : "uchar");
  const { degree } = bufferSizes(type, element, packets ? elementsInPackets(packets, element) : undefined);
  const buffered = Math.max(degree, STREAM_DEPTH);
  const adapters = CALLINGS[type].map((calling): Adapter => {
    const call = kind.calls.find(({ name }) => name === calling.call)!;
    return {
      ...calling,
      call,
      name: call.half ? `${name}_${call.half}` : name,
      side: type === "pop" || call.half === "pop" ? 1 : 0,
      depths: {
        openings: isCollective(type) && calling.gives ? STREAM_DEPTH : 0,
        elements: calling.buffers === "in" ? buffered : STREAM_DEPTH,
        results: calling.buffers === "out" ? buffered : 0,
      },
    };
  });
  const stream = (role: "open" | "in" | "out", adapter: Adapter): CoreStream => ({
    name: `${role === "out" ? "m" : "s"}_axis_${name}_${role}`,
    role,
    number: port,
    side: adapter.side,
    bytes: role === "open" ? OPENING_BYTES : element.bytes,
  });
  const [taker, giver] = [adapters.find(({ takes }) => takes), adapters.find(({ gives }) => gives)];
  return {
    name,
    operation,
    kind,
    code: OPERATION_KINDS.indexOf(kind) + 1,
    element,
    hasPeer: kind.parameters.some((word) => ["destination", "source", "root"].includes(word)),
    hasData,
    adapters,
    open: stream("open", adapters[0]),
    in: taker && stream("in", taker),
    out: giver && stream("out", giver),
  };
}

export function corePorts(operations: readonly Operation[]): CorePort[] {
  return operations.map(corePort);
}

export function streamsOf(port: CorePort): CoreStream[] {
  return [port.open, port.in, port.out].filter((stream) => stream !== undefined);
}
