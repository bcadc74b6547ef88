// A cluster: its FPGAs by rank, and the cables between their channels.
import type { Location } from "../diagnostics/diagnostic.js";

export interface Endpoint {
  readonly rank: number;
  readonly channel: number;
}

/** A cable works both ways. Its ends may be on one FPGA, and may even be one channel. */
export type Cable = readonly [Endpoint, Endpoint];

export interface Fpga {
  /** `host:device` */
  readonly name: string;
  readonly host: string;
  readonly device: string;
  readonly program: string;
  readonly nameLocation?: Location;
  readonly programLocation?: Location;
}

export interface Topology {
  readonly path: string;
  /** By rank. */
  readonly fpgas: readonly Fpga[];
  readonly cables: readonly Cable[];
  /** Without `.cl` or `.json`, in order of first mention. */
  readonly programs: readonly string[];
}

/** The content of a topology file. */
export interface TopologyFile {
  readonly fpgas: Readonly<Record<string, string>>;
  /** The FPGAs by rank, where that is not the order of their names. */
  readonly ranks?: readonly string[];
  readonly connections?: Readonly<Record<string, string>>;
}

/** One that `smi` makes, which always lists its cables. */
export type MadeTopologyFile = TopologyFile & Required<Pick<TopologyFile, "connections">>;

/** As a topology file spells it: `fpga-0001:acl0:ch2`. */
export function endpointName({ fpgas }: Pick<Topology, "fpgas">, { rank, channel }: Endpoint): string {
  return `${fpgas[rank].name}:ch${channel}`;
}

export function sameEndpoint(a: Endpoint, b: Endpoint): boolean {
  return a.rank === b.rank && a.channel === b.channel;
}

export function formatTopology(file: TopologyFile): string {
  return `${JSON.stringify(file, null, 2)}\n`;
}
