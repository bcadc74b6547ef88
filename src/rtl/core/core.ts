// Wraps a program's transport and adapters in AXI ports, and writes the C++ header of those ports.
import { readFileSync } from "node:fs";
import { describeImage } from "../../codegen/host.js";
import { fail } from "../../diagnostics/diagnostic.js";
import { requireWhole } from "../../diagnostics/require-whole.js";
import { quote } from "../../files/json-wording.js";
import { packagePath } from "../../files/package-path.js";
import { renderTemplate } from "../../files/templates.js";
import { programIdentifier } from "../../program/layout.js";
import { CHANNELS_PER_FPGA } from "../../program/limits.js";
import type { ProgramMetadata } from "../../program/metadata.js";
import type { Topology } from "../../topology/topology.js";
import type { Design, VerilogFile } from "../design.js";
import { corePorts, type CoreStream, streamsOf } from "./core-ports.js";

export const ADAPTERS_FILE = "smi_core_adapters.cl";

const PACKET_BYTES = 32;
const PARTS = ["axi_lite", "control", "counter", "outlet"];

export interface Core {
  readonly top: string;
  /** Its AXI4-Streams: those of the cables, then those of the ports. */
  readonly streams: readonly CoreStream[];
  /** All that the top module needs, itself last. */
  readonly files: readonly VerilogFile[];
  /** For C++ kernels. The first is the one to include. */
  readonly headers: readonly VerilogFile[];
}

function shipped(name: string): VerilogFile {
  return { name, text: readFileSync(packagePath("runtime", "rtl", "core", name), "utf8") };
}

function cableStreams(cables: number): CoreStream[] {
  return Array.from({ length: cables }, (_, number) =>
    ["s", "m"].map((end): CoreStream => ({
      name: `${end}_axis_cable${number}`,
      role: "cable",
      number,
      side: 0,
      bytes: PACKET_BYTES,
    })),
  ).flat();
}

/** OpenCL that follows the program's transport, and is translated with it. */
export function renderAdapters({ operations }: ProgramMetadata): string {
  return renderTemplate("core/adapters.cl", { ports: corePorts(operations) });
}

/** The number of cables that each core has ports for. */
export function cablesOfCores({ cables, fpgas, path }: Topology, asked = CHANNELS_PER_FPGA): number {
  requireWhole("cables", asked, 1, CHANNELS_PER_FPGA);
  const beyond = cables.flat().find(({ channel }) => channel >= asked);
  if (!beyond) return asked;
  fail(
    "too-few-cables",
    `${path} uses channel ${beyond.channel} of rank ${beyond.rank}, but --cables is ${asked}`,
    {
      location: fpgas[beyond.rank].programLocation,
      cure: "number each board's channels from 0, or raise --cables",
    },
  );
}

/** `design` is the translation of the transport together with its adapters. */
export function makeCore(program: string, metadata: ProgramMetadata, design: Design, cables: number): Core {
  const top = `smi_${programIdentifier(program)}`;
  const ports = corePorts(metadata.operations);
  const parts = [...PARTS, ...(ports.length > 0 ? ["opener"] : [])];
  const below = [...design.files, ...parts.map((part) => shipped(`smi_core_${part}.v`))];
  if (below.some(({ name }) => name === `${top}.v`)) {
    fail(
      "reserved-name",
      `the core of ${quote(program)} would be ${top}, which is the name of one of its parts`,
      {
        cure: "give the program another name",
      },
    );
  }
  const data = { top, design, ports, cables, image: describeImage(metadata) };
  return {
    top,
    streams: [...cableStreams(cables), ...ports.flatMap(streamsOf)],
    files: [...below, { name: `${top}.v`, text: renderTemplate("core/core.v", data) }],
    headers: [{ name: `${top}.hpp`, text: renderTemplate("core/ports.hpp", data) }, shipped("smi-ports.hpp")],
  };
}
