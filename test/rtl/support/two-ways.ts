// Runs a kernel's text in two ways that share nothing: as C on the processor, and as Verilog under Icarus.
import { execFileSync, spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import type { Design } from "../../../src/rtl/design.js";
import { translateTransport } from "../../../src/rtl/translate.js";
import { workspace } from "../../support/workspace.js";

export function translate(text: string, directory = workspace()) {
  const path = join(directory, "kernel.cl");
  writeFileSync(path, text);
  return translateTransport({ program: "test", metadata: { operations: [] }, sources: [path] });
}

export function writeVerilog({ files }: Design, directory = workspace()) {
  for (const { name, text } of files) writeFileSync(join(directory, name), text);
  return { directory, names: files.map(({ name }) => name) };
}

export function lint(design: Design) {
  const { directory, names } = writeVerilog(design);
  const { status, stderr } = spawnSync("verilator", ["--lint-only", "-Wall", ...names], { cwd: directory });
  return { status, stderr: `${stderr}` };
}

/** The words of each channel, in order. */
export type Words = Record<string, bigint[]>;

export interface Simulation {
  cycles: number;
  /** Each stream pauses at random, for about this share of the time. */
  pauses?: number;
  /** A cycle in which to reset the circuit, and to begin the inputs and outputs again. */
  resetAt?: number;
  /** Verilog for the bench, which sees the circuit's ports and `cycle`. */
  extra?: string;
}

export function simulate(
  design: Design,
  inputs: Words,
  { cycles, pauses = 0, resetAt = -9, extra = "" }: Simulation,
) {
  const streams = design.streams.map(({ name, direction, bits }, i) => {
    const words = inputs[name] ?? [];
    const wires = `wire [${bits - 1}:0] ${name}_data; wire ${name}_valid, ${name}_ready;
      reg ${name}_wants = 0; integer ${name}_seed = ${i + 1};
      wire ${name}_moves = !reset && ${name}_valid && ${name}_ready;
      always @(posedge clk) if (${direction === "in" ? `!${name}_valid || ${name}_ready` : 1})
        ${name}_wants <= {$random(${name}_seed)} % 1000 >= ${2000 * pauses} * (cycle / ${37 + 14 * i} % 2);`;
    if (direction === "out") {
      return `${wires} assign ${name}_ready = ${name}_wants;
        always @(posedge clk) if (${name}_moves) $display("${name} %0d %h", cycle, ${name}_data);`;
    }
    return `${wires} reg [${bits - 1}:0] ${name}_words [0:${words.length}]; integer ${name}_at = 0;
      initial begin ${words.map((word, at) => `${name}_words[${at}] = ${bits}'h${word.toString(16)};`).join(" ")} end
      assign ${name}_data = ${name}_words[${name}_at], ${name}_valid = ${name}_wants && ${name}_at < ${words.length};
      always @(posedge clk) ${name}_at <= reset ? 0 : ${name}_at + ${name}_moves;`;
  });
  const ports = [
    ...["clk", "reset"],
    ...design.streams.flatMap(({ name }) => ["data", "valid", "ready"].map((role) => `${name}_${role}`)),
    ...design.gauges.map(({ name }) => name),
  ];
  const bench = `module bench;
    reg clk = 0; integer cycle = -1;
    wire reset = cycle < 0 || cycle == ${resetAt};
    always #1 clk = !clk;
    always @(posedge clk) begin cycle <= cycle + 1; if (reset) $display("reset"); if (cycle == ${cycles}) $finish; end
    ${streams.join("\n")}
    ${design.gauges.map(({ name, bits }) => `wire [${bits - 1}:0] ${name};`).join(" ")}
    ${design.top} circuit (${ports.map((port) => `.${port}(${port})`).join()}, .rank(8'd3), .size(8'd7), .table_write(1'b0));
    ${extra}
  endmodule`;
  const { directory, names } = writeVerilog(design, workspace({ "bench.v": bench }));
  execFileSync("iverilog", ["-g2005", "-o", "bench", "bench.v", ...names], { cwd: directory });
  const printed = execFileSync("vvp", ["-n", "bench"], { cwd: directory, encoding: "utf8" });
  const [words, times]: [Words, Record<string, number[]>] = [{}, {}];
  for (const [, name, cycle, word] of printed
    .split("reset\n")
    .at(-1)
    .matchAll(/^(\w+) (\d+) (\w+)$/gm)) {
    (words[name] ??= []).push(/[xz]/i.test(word) ? -1n : BigInt(`0x${word}`));
    (times[name] ??= []).push(Number(cycle));
  }
  return { words, times };
}

const OPENCL_IN_C = `
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
typedef unsigned char uchar; typedef unsigned short ushort; typedef unsigned uint; typedef unsigned long ulong;
#define channel
#define __kernel
#define __constant const
#define register unused
#define mem_fence(flags)
#define min(a, b) ((a) < (b) ? (a) : (b))
#define max(a, b) ((a) > (b) ? (a) : (b))
#define read_channel_intel(c) (c##_at == sizeof c##_bytes ? exit(0) : (void)0, memcpy(&c, c##_bytes + c##_at, sizeof c), c##_at += sizeof c, c)
#define write_channel_intel(c, ...) (c = (__VA_ARGS__), show(#c, (uchar *)&c, sizeof c))
static void show(const char *name, const uchar *bytes, int count) {
    printf("%s ", name);
    while (count--) printf("%02x", bytes[count]);
    puts("");
}
`;

/** What the kernel `k(uchar rank, uchar size)` writes until an input runs dry. Its calls must all block. */
export function runAsC(text: string, { streams }: Design, inputs: Words) {
  const arrays = streams
    .filter(({ direction }) => direction === "in")
    .map(({ name, bytes }) => {
      const data = inputs[name].flatMap((word) =>
        Array.from({ length: bytes }, (_, i) => (word >> BigInt(8 * i)) & 255n),
      );
      return `static const uchar ${name}_bytes[] = {${data}}; static size_t ${name}_at;`;
    });
  const directory = workspace({
    "k.c": [OPENCL_IN_C, ...arrays, text, "int main(void) { k(3, 7); }"].join("\n"),
  });
  execFileSync("clang", ["-w", "-fwrapv", "-fsigned-char", "-ffp-contract=off", "k.c", "-o", "k"], {
    cwd: directory,
  });
  const words: Words = {};
  for (const [, name, word] of execFileSync("./k", { cwd: directory, encoding: "utf8" }).matchAll(
    /(\w+) (\w+)/g,
  )) {
    (words[name] ??= []).push(BigInt(`0x${word}`));
  }
  return words;
}

/** Holds the circuit to the C, with pauses, and after a reset in mid-run. */
export function expectSameAsC(text: string, inputs: Words, cycles = 600) {
  const design = translate(text);
  const expected = runAsC(text, design, inputs);
  expect(Object.keys(expected)).not.toEqual([]);
  expect(simulate(design, inputs, { cycles, pauses: 0.4, resetAt: 61 }).words).toEqual(expected);
  return design;
}
