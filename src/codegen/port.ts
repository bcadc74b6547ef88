// One operation as its template sees it. The template asks for each channel and RAM that it needs, and the port
// keeps the list, so that declarations, wiring and the memory figure cannot disagree with the code.
import type { Side, Traffic } from "../program/fifos.js";
import type { Operation } from "../program/metadata.js";
import {
  callsOf,
  type Opener,
  openersOf,
  type OperationCall,
  type OperationKind,
  operationKind,
  type PortForms,
  specializedName,
} from "../program/operations.js";
import { type BufferSizes, BURST_DEPTH, SHALLOW_DEPTH } from "./buffer-sizes.js";
import type { Element } from "./element.js";
import { CELL_DEPTH, type Memory, memoryCost, MOST_REGISTER_BYTES } from "./memory.js";
import type { Network } from "./network.js";
import { type RunAhead, runAhead } from "./run-ahead.js";
import { type PopNeeds, type StreamSizes, streamSizes } from "./stream-sizes.js";
import { type Field, structBytes, typeBytes } from "./type-bytes.js";

export interface Channel extends Memory {
  readonly name: string;
  /** The name of the type that it carries. */
  readonly holds: string;
}

/** A type that depends on the port's sizes. */
interface Struct {
  readonly name: string;
  readonly comment: string;
  readonly fields: readonly Field[];
  readonly isPacked: boolean;
}

export class Port {
  readonly number: number;
  readonly kind: OperationKind;
  readonly forms: PortForms;
  readonly reduction: string;
  readonly stream: StreamSizes;
  /** As in runtime/include/smi/device/job.h. */
  readonly streams = { down: 2, mailbox: 3 };
  readonly structs: Struct[] = [];
  readonly channels: Channel[] = [];
  private readonly rams: Memory[] = [];
  private readonly bytesOf: Record<string, number>;

  constructor(
    operation: Operation,
    readonly element: Element,
    readonly sizes: BufferSizes,
    private readonly network: Network,
    readonly maxRanks: number,
    pop: PopNeeds,
  ) {
    this.number = operation.port;
    this.kind = operationKind(operation.type);
    this.forms = operation.args;
    this.reduction = operation.args.op_type ?? "add";
    this.stream = streamSizes(element, sizes, maxRanks, pop);
    this.bytesOf = typeBytes(element);
  }

  get title(): string {
    const { type, parameters } = this.kind;
    const reduction = parameters.includes("op") ? ` (${this.reduction})` : "";
    return parameters.includes("type") ? `${type}${reduction} of ${this.element.name}` : type;
  }

  get ahead(): RunAhead {
    return runAhead(this.sizes);
  }

  get openers(): Opener[] {
    return openersOf(this.kind, this.forms);
  }

  get calls(): OperationCall[] {
    return callsOf(this.kind, this.forms);
  }

  get memories(): Memory[] {
    return [...this.channels, ...this.rams];
  }

  get ramBytes(): number {
    return memoryCost(this.rams).fifoBytes;
  }

  call(name: string): OperationCall {
    return this.kind.calls.find((call) => call.name === name)!;
  }

  specialized(name: string): string {
    return specializedName(name, this.number);
  }

  name(role: string): string {
    return `smi_${this.kind.type}${this.number}_${role}`;
  }

  /** In a primitive, the rank at a place of the descriptor's group. */
  rankAt(place: string | number): string {
    return this.forms.groups ? `smi_member(smi_members_of(group), ${place})` : `${place}`;
  }

  /** Shows a compiler that a variable needs no more bits than this value has. */
  maskFor(largest: number): string {
    return `0x${(2 ** (32 - Math.clz32(largest)) - 1).toString(16).toUpperCase()}`;
  }

  struct(role: string, comment: string, fields: readonly Field[], isPacked = false): string {
    const name = this.name(role);
    this.structs.push({ name, comment, fields, isPacked });
    this.bytesOf[name] = structBytes(fields, isPacked);
    return name;
  }

  channel(role: string, holds: string, depth = 0): string {
    const name = this.name(role);
    this.channels.push({
      name,
      holds,
      bytesEach: this.bytesOf[holds],
      depth: Math.max(depth, SHALLOW_DEPTH),
    });
    return name;
  }

  /** Declares a kernel's array. */
  ram(name: string, holds: string, depth: number): string {
    this.rams.push({ bytesEach: this.bytesOf[holds], depth });
    return `${holds} ${name}[${depth}]`;
  }

  /** Looks up a constant table of bytes, of which each kernel has its own copy: in logic, if it is small. */
  readTable(name: string, length: number, index: string): string {
    if (length > MOST_REGISTER_BYTES) this.rams.push({ bytesEach: 1, depth: length });
    return `${name}[${index}]`;
  }

  /** A word for each rank, and never so few that a compiler would make registers of them. */
  ramByRank(name: string, holds: string): string {
    return this.ram(name, holds, Math.max(this.maxRanks, CELL_DEPTH));
  }

  elements(role: string, depth = 0): string {
    return this.channel(role, `smi_${this.element.name}`, depth);
  }

  addressed(role: string, depth = 0): string {
    return this.channel(role, `smi_addressed_${this.element.name}`, depth);
  }

  forked(role: string): string {
    return this.channel(role, `smi_forked_${this.element.name}`);
  }

  packets(role: string): string {
    return this.channel(role, "smi_packet", BURST_DEPTH);
  }

  /** For the jobs of a primitive that may run ahead. */
  jobs(role: string): string {
    return this.channel(role, "smi_job", this.sizes.jobs);
  }

  /** The buffers that credit is granted against, one for each stream. */
  windows(streams: number): string[] {
    return Array.from({ length: streams }, (_, stream) =>
      this.elements(`window${stream}`, this.sizes.window),
    );
  }

  /** The channels to and from a mailbox. Two short shares may be asked for at once. */
  mailbox(): { requests: string; window: string } {
    return {
      requests: this.channel("invitations", "smi_request"),
      window: this.elements("short_shares", 2 * this.sizes.allowance),
    };
  }

  /** Each call gives a FIFO of its own. */
  toNetwork(traffic: Traffic): string {
    const role = traffic === "data" ? "data_out" : "grants_out";
    const earlier = this.channels.filter(({ name }) => name.startsWith(this.name(role))).length;
    return this.networkChannel("sending", traffic, role, earlier, BURST_DEPTH);
  }

  /** The FIFO of stream 0 also gets the streams that have none. */
  fromNetwork(traffic: Traffic, stream = 0, depth = BURST_DEPTH): string {
    return this.networkChannel(
      "receiving",
      traffic,
      traffic === "data" ? "data_in" : "grants_in",
      stream,
      depth,
    );
  }

  private networkChannel(side: Side, traffic: Traffic, role: string, branch: number, depth: number): string {
    const channel = this.channel(
      `${role}${branch || ""}`,
      traffic === "data" ? "smi_packet" : "smi_grant",
      depth,
    );
    this.network.attach(side, { port: this.number, traffic, branch, channel });
    return channel;
  }
}
