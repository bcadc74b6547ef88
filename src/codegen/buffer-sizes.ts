// How deep the transport's FIFOs and RAMs are, and why.
import {
  type DataType,
  elementsInPackets,
  packetsForElements,
  PAYLOAD_BYTES,
} from "../program/data-types.js";
import type { OperationType } from "../program/operations.js";
import { BLOCK_DEPTH } from "./memory.js";

/** Between two kernels that each move one value a cycle. */
export const SHALLOW_DEPTH = 4;

/** Absorbs bursts, and is still small enough for an FPGA's logic cells. */
export const BURST_DEPTH = 16;

const MAX_DEFAULT_DEGREE_BYTES = 4096;
const MAX_DEFAULT_WINDOW_BYTES = 32768;

/** A round trip takes about 340 cycles a cable. Trees have longer edges than most streams. */
const STREAM_WINDOW_CYCLES = 2048;
const COLLECTIVE_WINDOW_CYCLES = 4096;

/** Only one barrier is ever under way, so this is the smallest window whose steps are two elements apart. */
const BARRIER_WINDOW = 32;

// As in runtime/include/smi.
const MAILBOX_PACKETS = 16;
const STEPS_PER_WINDOW = 16;

export interface BufferSizes {
  /** Elements that a sender may run ahead. */
  readonly degree: number;
  /** Elements that a receiver has room for, from one peer. */
  readonly window: number;
  /** Elements for each grant after the first: a power of two. */
  readonly creditStep: number;
  /** Elements for each peer beyond the degree: those that fit a mailbox even if each travels alone. */
  readonly allowance: number;
  /** Packets that a mailbox keeps of each source. */
  readonly mailboxPackets: number;
  /** Openings of a collective that may wait. */
  readonly jobs: number;
}

export function bufferSizes(type: OperationType, element: DataType, declared?: number): BufferSizes {
  const { bytes } = element;
  // Programs have come to rely on a degree that counts in whole packets, as metadata holds it.
  if (declared) declared = elementsInPackets(packetsForElements(declared, element), element);
  const cycles = type === "push" || type === "pop" ? STREAM_WINDOW_CYCLES : COLLECTIVE_WINDOW_CYCLES;
  const window = type === "barrier" ? BARRIER_WINDOW : Math.min(cycles, MAX_DEFAULT_WINDOW_BYTES / bytes);
  const degree = declared ?? Math.min(BLOCK_DEPTH, MAX_DEFAULT_DEGREE_BYTES / bytes);
  return {
    degree,
    window,
    creditStep: window / STEPS_PER_WINDOW,
    allowance: Math.floor(MAILBOX_PACKETS / Math.ceil(bytes / PAYLOAD_BYTES)),
    mailboxPackets: MAILBOX_PACKETS,
    jobs: Math.min(degree, BLOCK_DEPTH),
  };
}
