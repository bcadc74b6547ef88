// Writes smi_generated_host.c. The work is done in <smi/host.h>; this file adds each program's entry points.
import { renderTemplate } from "../files/templates.js";
import { ckrTable, ckrTableLength } from "../program/fifos.js";
import { programIdentifier } from "../program/layout.js";
import { CHANNELS_PER_FPGA, MAX_RANKS } from "../program/limits.js";
import type { ProgramMetadata } from "../program/metadata.js";

/** FNV-1a over the four CKR tables, as `smi_ckr_checksum` computes it on the host. */
function ckrChecksum(metadata: ProgramMetadata): string {
  let hash = 0x811c9dc5;
  for (let kernel = 0; kernel < CHANNELS_PER_FPGA; kernel++) {
    for (const entry of ckrTable(metadata, kernel)) hash = Math.imul(hash ^ entry, 0x01000193);
  }
  return (hash >>> 0).toString(16).padStart(8, "0");
}

export function describeImage(metadata: ProgramMetadata): {
  maxRanks: number;
  length: number;
  checksum: string;
} {
  return {
    maxRanks: metadata.max_ranks ?? MAX_RANKS,
    length: ckrTableLength(metadata),
    checksum: ckrChecksum(metadata),
  };
}

/** The name of an empty kernel by which a host learns what tables the image that it loaded needs. */
export function imageMarker(metadata: ProgramMetadata): string {
  const { maxRanks, length, checksum } = describeImage(metadata);
  return `smi_image_${maxRanks}_${length}_${checksum}`;
}

export function renderHost(programs: readonly { name: string; metadata: ProgramMetadata }[]): string {
  return renderTemplate("host/smi_generated_host.c", {
    programs: programs.map(({ name, metadata }) => ({
      identifier: programIdentifier(name),
      ...describeImage(metadata),
    })),
  });
}
