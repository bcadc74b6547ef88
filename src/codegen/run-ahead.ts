// How deep the FIFOs beside a collective's caller are. Only the degree is promised, but a program may lean on all
// the room that it finds, and must not deadlock after an upgrade. So none of these may ever shrink.
import type { BufferSizes } from "./buffer-sizes.js";

export interface RunAhead {
  /** Along a tree, credit outlives a message, so the next may begin with up to a step less than a window. */
  readonly alongTree: number;
  /** As if each of so many peers took an allowance more when it invites, and one took the start of a long share. */
  towardsMailboxes(peers: number): number;
}

export function runAhead({ degree, creditStep, allowance }: BufferSizes): RunAhead {
  return {
    alongTree: degree + creditStep,
    towardsMailboxes: (peers) => degree + (peers + 1) * allowance,
  };
}
