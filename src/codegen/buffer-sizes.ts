// How deep the transport's FIFOs and RAMs are, and why.
import {
  type DataType,
  elementsInPackets,
  packetsForElements,
  PAYLOAD_BYTES,
} from "../program/data-types.js";
import { isCollective, type OperationType } from "../program/operations.js";
import { BLOCK_DEPTH, inWholeBlocks } from "./memory.js";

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
const PAGE = 8;
const MAILBOX_PACKETS = 16;
const STEPS_PER_WINDOW = 16;

/** Pages that a destination can hold with nothing in them to send: begun, ended, unreported, and next. */
const IDLE_PAGES = 4;

/** A receiver that is being answered can add these grants: to widen its window, to close, and to open again. */
const GRANTS_WITHOUT_DATA = 3;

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

/** `popDegree` is that of the port's pop, which sends nothing, and so widens the window instead. */
export function bufferSizes(
  type: OperationType,
  element: DataType,
  declared?: number,
  popDegree = 0,
): BufferSizes {
  const { bytes } = element;
  // Programs have come to rely on a degree that counts in whole packets, as metadata holds it.
  if (declared && isCollective(type))
    declared = elementsInPackets(packetsForElements(declared, element), element);
  const cycles = type === "push" || type === "pop" ? STREAM_WINDOW_CYCLES : COLLECTIVE_WINDOW_CYCLES;
  const window = type === "barrier" ? BARRIER_WINDOW : Math.min(cycles, MAX_DEFAULT_WINDOW_BYTES / bytes);
  const degree = declared ?? Math.min(BLOCK_DEPTH, MAX_DEFAULT_DEGREE_BYTES / bytes);
  return {
    degree,
    window: inWholeBlocks(Math.max(window, popDegree)),
    creditStep: window / STEPS_PER_WINDOW,
    allowance: Math.floor(MAILBOX_PACKETS / Math.ceil(bytes / PAYLOAD_BYTES)),
    mailboxPackets: MAILBOX_PACKETS,
    jobs: Math.min(degree, BLOCK_DEPTH),
  };
}

export interface QueueSizes {
  /** Elements that it holds, in so many pages. */
  readonly slots: number;
  readonly pages: number;
  /** Grants that can be outstanding: one that reports elements covers at least a page of them. */
  readonly grants: number;
}

/** A push keeps the degree, and beside it a window in flight or what all destinations can hold beyond the degree. */
export function queueSizes({ degree, window, allowance }: BufferSizes, maxRanks: number): QueueSizes {
  const beside = Math.max(window + maxRanks * PAGE, maxRanks * (IDLE_PAGES * PAGE + allowance));
  const slots = inWholeBlocks(degree + beside + 2 * PAGE);
  const pages = slots / PAGE;
  return {
    slots,
    pages,
    grants: inWholeBlocks(pages + GRANTS_WITHOUT_DATA * maxRanks),
  };
}
