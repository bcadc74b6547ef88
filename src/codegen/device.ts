import { renderTemplate } from "../files/templates.js";
import { DATA_TYPES, dataTypeNamed, elementsInPackets } from "../program/data-types.js";
import { CHANNELS_PER_FPGA } from "../program/limits.js";
import type { ProgramMetadata } from "../program/metadata.js";
import { openersOf, OPERATION_KINDS } from "../program/operations.js";
import { REDUCTIONS } from "../program/reductions.js";
import { rowWidth } from "../program/tree.js";
import type { Endpoint, Topology } from "../topology/topology.js";
import { bufferSizes } from "./buffer-sizes.js";
import { elementOf } from "./element.js";
import { imageMarker } from "./host.js";
import { memoryCost } from "./memory.js";
import { Network } from "./network.js";
import { Port } from "./port.js";
import type { PopNeeds } from "./stream-sizes.js";

export const EMULATED_CABLES_FILE = "smi_emulated_cables.h";

/** Short beside a cable's latency, and long enough that a slow sender does not flood the cable. */
const IDLE_CYCLES = 16;

/** What the transport takes on one FPGA. */
export interface TransportSize {
  readonly kernels: number;
  /** The depth times the width of every FIFO and RAM. */
  readonly fifoBytes: number;
  /** The M20K blocks that those should take. */
  readonly memoryBlocks: number;
}

export interface DeviceCode extends TransportSize {
  readonly text: string;
}

/**
 * Whether a user's macro, such as `size` or `depth`, could replace a word of the generated code. One that renames
 * Intel's channel functions for another SDK is meant to.
 */
function mayClash(macro: string): boolean {
  return /^[a-z][a-z0-9_]*$/.test(macro) && !/^(read|write)_channel_/.test(macro);
}

export interface DeviceOptions {
  readonly userMacros?: readonly string[];
  /** Each operation's declared degree. Metadata counts them in whole packets, which may take a block more. */
  readonly degrees?: readonly (number | undefined)[];
  /** By port, for the pops of all programs together. */
  readonly popNeeds?: ReadonlyMap<number, PopNeeds>;
}

function makePorts(
  { operations, max_ranks }: Required<ProgramMetadata>,
  network: Network,
  { degrees = [], popNeeds }: DeviceOptions,
): Port[] {
  return operations.map((operation, i) => {
    const { type, port, data_type, buffer_size: packets } = operation;
    const element = elementOf(dataTypeNamed(data_type));
    const degree = degrees[i] ?? (packets ? elementsInPackets(packets, element) : undefined);
    const pop = (type === "push" && popNeeds?.get(port)) || {
      degree: type === "pop" ? (degree ?? 0) : 0,
      pollsAnySource: false,
    };
    return new Port(operation, element, bufferSizes(type, element, degree), network, max_ranks, pop);
  });
}

/** The text of `smi_generated_device.cl`, which depends on neither the cabling nor the rank. */
export function renderDevice(metadata: Required<ProgramMetadata>, options: DeviceOptions = {}): DeviceCode {
  const network = new Network(metadata);
  const ports = makePorts(metadata, network, options);
  const text = renderTemplate("device/device.cl", {
    network,
    suspendedMacros: options.userMacros?.filter(mayClash) ?? [],
    ports,
    elements: [...new Map(ports.map(({ element }) => [element.name, element])).values()],
    maxRanks: metadata.max_ranks,
    rendezvous: metadata.p2p_rendezvous,
    imageMarker: imageMarker(metadata),
    rowWidths: Array.from({ length: metadata.max_ranks + 1 }, (_, ranks) => rowWidth(ranks)),
    idleCycles: IDLE_CYCLES,
    emulatedCablesFile: EMULATED_CABLES_FILE,
  });
  return {
    text,
    kernels: text.match(/^SMI_(SUPPORT_KERNEL|HOST_STARTED_KERNEL smi_kernel_)/gm)!.length,
    ...memoryCost([network, ...ports].flatMap(({ memories }) => memories)),
  };
}

export function renderEmulatedCables({ fpgas, cables }: Topology): string {
  const farEnds = fpgas.map(() => new Array<Endpoint | undefined>(CHANNELS_PER_FPGA).fill(undefined));
  for (const [a, b] of cables) {
    farEnds[a.rank][a.channel] = b;
    farEnds[b.rank][b.channel] = a;
  }
  return renderTemplate("device/emulated-cables.h", { farEnds });
}

/** The text of `runtime/include/smi/device/interface.h`. */
export function renderInterfaceHeader(): string {
  return renderTemplate("device/interface.h", {
    dataTypes: DATA_TYPES,
    reductions: REDUCTIONS,
    kinds: OPERATION_KINDS,
    openersOf,
  });
}
