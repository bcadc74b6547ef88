// After a deadlock, the emulator's process can show what would follow if some FIFOs were deeper. Nothing that
// kernels then print or store reaches the user. runtime/emulator/runner/sequels.cpp is the other end.
import type { Outcome } from "./raw-report.js";

export interface Deepening {
  readonly rank: number;
  /** Its number in the rank's program. */
  readonly channel: number;
  readonly extra: number;
}

/** Where the user's kernels stand, and the channels that they write. */
export type Standstill = Pick<Outcome, "status" | "ranks" | "streams" | "collectiveEnds">;

/** Its status is "timeout" once the work allowed for all sequels is used up. */
export interface Sequel extends Standstill {
  /** The most that any rank has had pushed and not yet popped on each port, since the deadlock. */
  readonly leads: readonly { readonly port: number; readonly elements: number }[];
}

/** Goes on from the last standstill. It gives nothing if the process has died. */
export type RunSequel = (deepenings: readonly Deepening[]) => Promise<Sequel | undefined>;

export interface PortDegree {
  readonly port: number;
  readonly opener: string;
  readonly degree: number;
}

/** What larger asynchronicity degrees would do for a deadlock. */
export type Prospect =
  /** They end it. Then the run finishes, or deadlocks for another reason, or could not be followed. */
  | {
      readonly kind: "cured";
      readonly degrees: readonly PortDegree[];
      readonly afterwards: "finishes" | "deadlocks" | "unknown";
    }
  /** The port would have to hold more elements, or more openings of a collective, than any can. */
  | { readonly kind: "too-many"; readonly port: number; readonly what: "elements" | "openings" }
  /** The senders would go on, but nothing that they hold would be taken. */
  | { readonly kind: "futile"; readonly standstill: Standstill };

export const encodeDeepenings = (deepenings: readonly Deepening[]): string =>
  `${[deepenings.length, ...deepenings.flatMap(({ rank, channel, extra }) => [rank, channel, extra])].join(" ")}\n`;
