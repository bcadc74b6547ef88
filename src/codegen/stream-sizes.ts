// The sizes of push and pop. Both ends of a port must agree on the mailbox, so it depends on the type alone.
// A program may lean on all the room that it finds, and must not deadlock after an upgrade: none may ever shrink.
import type { DataType } from "../program/data-types.js";
import type { BufferSizes } from "./buffer-sizes.js";
import { BLOCK_DEPTH, inWholeBlocks, memoryCost } from "./memory.js";

/** As in runtime/include/smi/device/stream.h. */
const PAGE = 8;

const STEPS_PER_MAILBOX = 4;

/** Pages that a destination can hold with nothing in them to send: begun, ended, unreported, and one to spare. */
const IDLE_PAGES = 4;

/** A receiver that is being answered can add these grants: to widen its window, to close, to open, to widen. */
const GRANTS_WITHOUT_DATA = 4;

/** What a pop's degree may add to each of its senders, who keep a copy of the window. */
const MOST_ADDED_BLOCKS = 64;

/** Links, free pages and grants take 1.5 bytes an element, and each of those four RAMs is rounded up. */
const BOOKKEEPING_BLOCKS = { forEachDepth: 0.35, forRounding: 6 };

/** Credit is counted modulo 2^16. */
const WIDEST_WINDOW = 2 ** 15;

/** Pops that a pipelined caller may have announced and not yet made. */
const POPS_UNDER_WAY = 16;

/** What the pops of a port, in all programs, ask of its pushes. */
export interface PopNeeds {
  readonly degree: number;
  readonly pollsAnySource: boolean;
}

export interface StreamSizes {
  /** Elements of each source that a mailbox keeps: a power of two. */
  readonly mailbox: number;
  /** The first element taken of each step frees a step, so a sender begins with room for less than all. */
  readonly mailboxStep: number;
  readonly firstRoom: number;
  readonly window: number;
  /** What a pop's degree asks for beyond the widest window. */
  readonly spill: number;
  /** The depth of the FIFO before the pops, and how much of it is filled ahead of them. */
  readonly results: number;
  readonly lead: number;
  /** Elements that may wait for receivers that have never answered, if there is such a limit. */
  readonly unanswered?: number;
  /** Elements that a push holds, in so many pages. */
  readonly slots: number;
  readonly pages: number;
  /** Grants that can be outstanding: one that reports elements covers at least a page of them. */
  readonly grants: number;
}

function widestWindow({ bytes }: DataType, usual: number): number {
  const { memoryBlocks } = memoryCost([{ bytesEach: bytes + 1, depth: BLOCK_DEPTH }]);
  const { forEachDepth, forRounding } = BOOKKEEPING_BLOCKS;
  const depths = Math.floor((MOST_ADDED_BLOCKS - forRounding) / (memoryBlocks + forEachDepth));
  return Math.min(usual + depths * BLOCK_DEPTH, WIDEST_WINDOW);
}

export function streamSizes(
  element: DataType,
  { degree, allowance, window: usual }: BufferSizes,
  maxRanks: number,
  pop: PopNeeds,
): StreamSizes {
  const mailbox = 2 ** (Math.floor(Math.log2(allowance)) + 1);
  const mailboxStep = mailbox / STEPS_PER_MAILBOX;
  const wanted = inWholeBlocks(Math.max(usual, pop.degree));
  const window = Math.min(wanted, widestWindow(element, usual));
  const results = inWholeBlocks(Math.max(usual, pop.degree && degree));
  // Beside the degree: a window in flight, or what all destinations can hold beyond the degree.
  const beside = Math.max(window + maxRanks * PAGE, maxRanks * (IDLE_PAGES * PAGE + allowance));
  const slots = inWholeBlocks(degree + beside + 2 * PAGE);
  const pages = slots / PAGE;
  return {
    mailbox,
    mailboxStep,
    firstRoom: mailbox - mailboxStep + 1,
    window,
    spill: wanted - window,
    results,
    lead: results - POPS_UNDER_WAY,
    // A poll of any source has begun to receive, but answers nobody.
    unanswered: pop.pollsAnySource ? undefined : degree,
    slots,
    pages,
    grants: inWholeBlocks(pages + (GRANTS_WITHOUT_DATA + STEPS_PER_MAILBOX) * maxRanks),
  };
}
