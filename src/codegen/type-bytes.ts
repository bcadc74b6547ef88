// The sizes of what channels and RAMs hold: the structures of runtime/include/smi and of the templates.
import type { DataType } from "../program/data-types.js";

export const PACKET_BYTES = 32;
const ADDRESS_BYTES = 4;

const INTEGER_BYTES: Record<string, number> = { bool: 1, uchar: 1, ushort: 2, uint: 4, int: 4 };

/** An integer, or an array of them. */
export interface Field {
  readonly type: string;
  readonly name: string;
  readonly length?: number;
  readonly comment?: string;
}

/** Fields go from the widest to the narrowest, so only the end is padded. */
export function structBytes(fields: readonly Field[], isPacked: boolean): number {
  const bytes = fields.reduce((sum, { type, length = 1 }) => sum + INTEGER_BYTES[type] * length, 0);
  const alignment = isPacked ? 1 : INTEGER_BYTES[fields[0].type];
  return alignment * Math.ceil(bytes / alignment);
}

export function typeBytes({ name, bytes, lanes }: DataType): Record<string, number> {
  const addressed = bytes + Math.max(ADDRESS_BYTES, bytes / lanes);
  return {
    ...INTEGER_BYTES,
    smi_packet: PACKET_BYTES,
    smi_grant: 6,
    smi_demand: 4,
    smi_question: 5,
    smi_notice: 2,
    smi_request: 8,
    smi_job: 12,
    smi_tree_job: 16,
    [`smi_${name}`]: bytes,
    [`smi_marked_${name}`]: bytes + 1,
    [`smi_addressed_${name}`]: addressed,
    [`smi_forked_${name}`]: addressed,
  };
}
