import { basename } from "node:path";
import type { Location } from "../ir/standard-opencl.js";

export type Rule =
  | "ram-dependence"
  | "own-channel"
  | "register-array"
  | "float-recurrence"
  | "channel-ends"
  | "channel-index"
  | "call-sites"
  | "call-order"
  | "call-chain"
  | "poll-flag"
  | "io-width"
  | "autorun"
  | "flat-loop"
  | "division";

export interface Violation {
  rule: Rule;
  location: Location;
  message: string;
}

export const formatLocation = ({ file, line }: Location): string => `${basename(file)}:${line}`;

export function formatViolation({ rule, location, message }: Violation): string {
  return `${formatLocation(location)}: ${rule}: ${message}`;
}
