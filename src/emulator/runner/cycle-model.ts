import type { CycleModel } from "../result.js";

/** A BittWare 520N, whose cables take 256 bits at 156.25 MHz and deliver them in 520 ns. */
export const DEFAULT_MODEL: CycleModel = {
  clockMhz: 312.5,
  cableLatency: 163,
  packetInterval: 2,
  kernelLatency: 1,
};

export const MAX_CABLE_CYCLES = 1_000_000;

export const MAX_MEMORY_BANDWIDTH = 1_000_000_000;

export const MAX_KERNEL_LATENCY = 1000;
