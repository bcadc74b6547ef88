// What Yosys makes of a design, for the two families that clusters have.
import { yosys } from "./tools.mjs";

// What each cell counts for. Memory in LUTs takes whole LUTs, whatever share of their bits it uses.
const FAMILIES = {
  xcup: {
    command: "synth_xilinx -family xcup -flatten -noiopad -noclkbuf -nowidelut",
    cells: [
      [/^(LUT\d|INV)$/, "logic", 1],
      [/^(SRL|RAM(32|64)X1S)/, "memory", 1],
      [/^(RAM(32|64)X1D|RAM128X1S)$/, "memory", 2],
      [/^(RAM(32|64)M|RAM128X1D|RAM256X1S)$/, "memory", 4],
      [/^(RAM32M16|RAM64M8|RAM32X16DR8|RAM64X8SW|RAM256X1D|RAM512X1S)$/, "memory", 8],
      [/^FD/, "flipFlops", 1],
      [/^RAMB18/, "blockRams", 0.5],
      [/^RAMB36/, "blockRams", 1],
      [/^DSP/, "multipliers", 1],
      [/^(CARRY|MUXF|\$scopeinfo)/, "logic", 0],
    ],
  },
  alm: {
    command: "synth_intel_alm -noiopad -noclkbuf",
    cells: [
      [/^MISTRAL_(ALUT|NOT)/, "logic", 1],
      [/^MISTRAL_MLAB$/, "memory", 1],
      [/^MISTRAL_FF$/, "flipFlops", 1],
      [/^MISTRAL_M10K$/, "blockRams", 1],
      [/^MISTRAL_MUL/, "multipliers", 1],
      [/^\$scopeinfo/, "logic", 0],
    ],
  },
};

/** `family` is "xcup" for AMD UltraScale+, with blocks of 36 Kbit, or "alm" for Intel's, with blocks of 10. */
export function areaOf({ top, files }, family) {
  const { command, cells } = FAMILIES[family];
  const report = yosys(files, [`${command} -top ${top}`, "tee -q -o result.json stat -json"]);
  const area = { logic: 0, memory: 0, flipFlops: 0, blockRams: 0, multipliers: 0 };
  for (const [cell, count] of Object.entries(JSON.parse(report).design.num_cells_by_type)) {
    const [, figure, weight] = cells.find(([pattern]) => pattern.test(cell)) ?? [];
    if (!figure) throw new Error(`Yosys used ${count} of ${cell}, whose size is not known here`);
    area[figure] += weight * count;
  }
  return { luts: area.logic + area.memory, ...area };
}
