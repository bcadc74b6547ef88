// What a program asks of the transport. The fields are those of `<program>.json`.
import type { OperationType, PortForms } from "./operations.js";

/**
 * Of the protocol that templates/device speaks. A release raises it if its FPGAs cannot share a job with those of
 * the last. Transports of revisions 1 and 2 did not record theirs.
 */
export const PROTOCOL_REVISION = 3;

export interface Operation {
  readonly type: OperationType;
  readonly port: number;
  /** An OpenCL type name. A barrier, which carries no data, has the default: `int`. */
  readonly data_type: string;
  /** The asynchronicity degree in packets, or null for the default. */
  readonly buffer_size: number | null;
  readonly args: { readonly op_type?: string } & PortForms;
}

export interface ProgramMetadata {
  /** Sorted by port, ties in source order. */
  readonly operations: readonly Operation[];
  readonly consecutive_reads?: number;
  readonly max_ranks?: number;
  /** On unless false. */
  readonly p2p_rendezvous?: boolean;
  /** That of the transport generated with it. Only codegen knows this, so nothing else fills it in. */
  readonly protocol_revision?: number;
}

export function formatMetadata(metadata: ProgramMetadata): string {
  return `${JSON.stringify(metadata, null, 2)}\n`;
}
