// Which channels each CKS and CKR kernel reads and writes.
import { allocateFifos, ckrTableLength, type Fifo, type Side, type Traffic } from "../program/fifos.js";
import { CHANNELS_PER_FPGA } from "../program/limits.js";
import type { ProgramMetadata } from "../program/metadata.js";
import { BURST_DEPTH } from "./buffer-sizes.js";
import type { Memory } from "./memory.js";
import { RouteTable } from "./route-table.js";
import { PACKET_BYTES } from "./type-bytes.js";

type SwitchKind = "cks" | "ckr";

interface Branch {
  readonly port: number;
  readonly traffic: Traffic;
  /** 0 is the FIFO that tables know. On the receiving side, this is the stream. */
  readonly branch: number;
  readonly channel: string;
}

type PlacedFifo = Omit<Fifo, "slot"> & Partial<Branch>;

export interface SwitchChannel {
  readonly channel: string;
  /** Unless it carries packets in transit. */
  readonly port?: number;
  readonly carriesGrants?: boolean;
}

export interface Switch {
  /** Packets in transit come first, then those of this FPGA's ports. */
  readonly inputs: readonly SwitchChannel[];
  /** In the order that a routing table numbers them. */
  readonly outputs: readonly SwitchChannel[];
}

function link(fromKind: SwitchKind, from: number, toKind: SwitchKind, to: number): string {
  return `smi_${fromKind}${from}_to_${toKind}${to}`;
}

const inTransit = (...channels: string[]): SwitchChannel[] => channels.map((channel) => ({ channel }));

export class Network {
  readonly kernels = Array.from({ length: CHANNELS_PER_FPGA }, (_, kernel) => kernel);
  readonly depth = BURST_DEPTH;
  readonly cksTable: RouteTable;
  private readonly ckrEntries: number;
  private readonly fifos: Record<Side, PlacedFifo[]>;

  constructor(metadata: Required<ProgramMetadata>) {
    this.cksTable = new RouteTable(metadata.max_ranks, 1 + CHANNELS_PER_FPGA);
    this.ckrEntries = ckrTableLength(metadata);
    this.fifos = {
      sending: allocateFifos(metadata, "sending"),
      receiving: allocateFifos(metadata, "receiving"),
    };
  }

  /**
   * Joins a port's channel to the kernel that its FIFO was dealt to. A collective has further branches, which no
   * table mentions. Each goes to another kernel, since one datapath carries only two full streams.
   */
  attach(side: Side, branch: Branch): void {
    const fifos = this.fifos[side];
    const first = fifos.find(({ port, traffic }) => port === branch.port && traffic === branch.traffic)!;
    if (branch.branch === 0) Object.assign(first, branch);
    else fifos.push({ ...branch, kernel: (first.kernel + branch.branch) % CHANNELS_PER_FPGA });
  }

  /** The output of a CKR for each stream that its table does not know. */
  branchRoutes(kernel: number): (Branch & { output: number })[] {
    const { outputs } = this.ckr(kernel);
    const branches = this.fifos.receiving.filter((fifo): fifo is PlacedFifo & Branch => Boolean(fifo.branch));
    return branches.map((fifo) => {
      const way = fifo.kernel === kernel ? fifo.channel : link("ckr", kernel, "ckr", fifo.kernel);
      return { ...fifo, output: outputs.findIndex(({ channel }) => channel === way) };
    });
  }

  /** The channels among the CKS and CKR kernels. */
  get links(): string[] {
    return this.kernels.flatMap((kernel) => [
      link("cks", kernel, "ckr", kernel),
      link("ckr", kernel, "cks", kernel),
      ...this.others(kernel).map((other) => link("cks", kernel, "cks", other)),
      ...this.others(kernel).map((other) => link("ckr", kernel, "ckr", other)),
    ]);
  }

  get memories(): Memory[] {
    const fifos = this.links.length + 2 * CHANNELS_PER_FPGA;
    return [
      ...Array.from({ length: fifos }, () => ({ bytesEach: PACKET_BYTES, depth: this.depth })),
      // Each input looks up its own packets, so it has its own copy of the table.
      ...this.kernels.flatMap((kernel) => [
        ...this.cks(kernel).inputs.map(() => this.cksTable),
        ...this.ckr(kernel).inputs.map(() => this.ckrTable(kernel)),
      ]),
    ];
  }

  ckrTable(kernel: number): RouteTable {
    return new RouteTable(this.ckrEntries, this.ckr(kernel).outputs.length);
  }

  cks(kernel: number): Switch {
    const others = this.others(kernel);
    return {
      inputs: [
        ...inTransit(
          link("ckr", kernel, "cks", kernel),
          ...others.map((other) => link("cks", other, "cks", kernel)),
        ),
        ...this.portChannels("sending", kernel),
      ],
      outputs: inTransit(
        `smi_cable_out_${kernel}`,
        link("cks", kernel, "ckr", kernel),
        ...others.map((other) => link("cks", kernel, "cks", other)),
      ),
    };
  }

  ckr(kernel: number): Switch {
    const others = this.others(kernel);
    return {
      inputs: inTransit(
        `smi_cable_in_${kernel}`,
        link("cks", kernel, "ckr", kernel),
        ...others.map((other) => link("ckr", other, "ckr", kernel)),
      ),
      outputs: [
        ...inTransit(
          link("ckr", kernel, "cks", kernel),
          ...others.map((other) => link("ckr", kernel, "ckr", other)),
        ),
        ...this.portChannels("receiving", kernel),
      ],
    };
  }

  private others(kernel: number): number[] {
    return this.kernels.filter((other) => other !== kernel);
  }

  private portChannels(side: Side, kernel: number): SwitchChannel[] {
    return this.fifos[side]
      .filter((fifo) => fifo.kernel === kernel)
      .map(({ channel, port, traffic }) => ({
        channel: channel!,
        port,
        carriesGrants: traffic === "control",
      }));
  }
}
