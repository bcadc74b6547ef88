import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { translate, writeVerilog } from "../rtl/support/two-ways.js";

const KERNEL = `
  channel ushort in __attribute__((depth(1024))); channel ushort out __attribute__((depth(2)));
  __kernel void k(void) {
      ushort ram[1024];
      ushort word = 0;
      while (true) {
          const ushort x = read_channel_intel(in);
          write_channel_intel(out, word);
          if (x & 1) word = ram[x >> 6];
          if (x & 2) ram[x >> 2 & 1023] = x;
      }
  }`;

test.each([
  ["AMD", "synth_xilinx -family xcup -flatten", "RAMB18E2", 2],
  ["Intel", "synth_intel_alm -family cyclonev", "MISTRAL_M10K", 4],
  ["Lattice", "synth_ecp5", "(?:DP16KD|PDPW16KD)", 2],
])("a deep FIFO and a deep array become block RAM for %s", (_, script, block, count) => {
  const design = translate(KERNEL);
  const { directory, names } = writeVerilog(design);
  // Mapping the logic takes longest, and comes after the memories.
  const commands = `${script} -top ${design.top} -run :map_ffram; tee -o cells.txt stat`;
  execFileSync("yosys", ["-q", "-p", commands, ...names], { cwd: directory });
  expect(readFileSync(join(directory, "cells.txt"), "utf8")).toMatch(new RegExp(`${block} +${count}\n`));
});
