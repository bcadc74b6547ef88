// The floating-point units against the processor's arithmetic. A double holds enough bits that rounding its
// sum or product again gives the right half or float.
import { execFileSync, spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { halfFromBits, halfToBits } from "../../../src/emulator/buffers/half.js";
import { buildWithModels, verilate } from "../../../src/toolchain/verilator.js";
import { inRepository } from "../../support/workspace.js";
import { seededRandom } from "../../transport/support/random.js";

const FILES = [
  inRepository("test/rtl-slow/float/units.v"),
  ...readdirSync(inRepository("runtime/rtl/float")).map((name) => inRepository(`runtime/rtl/float/${name}`)),
];
const SEEDED_PAIRS = 1_000_000;
const LONGEST_LATENCY = 5;

const UNITS = [
  { name: "+", latency: LONGEST_LATENCY, of: (x, y) => x + y },
  { name: "*", latency: LONGEST_LATENCY, of: (x, y) => x * y },
  { name: "max", latency: 1, of: (x, y) => (x > y || Number.isNaN(x) ? x : y) },
  { name: "min", latency: 1, of: (x, y) => (x < y || Number.isNaN(x) ? x : y) },
];

// Each value lies in eight bytes of its own.
const FORMATS = [
  {
    name: "half",
    exponent: 5,
    fraction: 10,
    read: (bytes: Buffer, at: number) => halfFromBits(bytes.readUInt16LE(at)),
    round: (value: number) => halfFromBits(halfToBits(value)),
  },
  {
    name: "float",
    exponent: 8,
    fraction: 23,
    read: (bytes: Buffer, at: number) => bytes.readFloatLE(at),
    round: Math.fround,
  },
  {
    name: "double",
    exponent: 11,
    fraction: 52,
    read: (bytes: Buffer, at: number) => bytes.readDoubleLE(at),
    round: (value: number) => value,
  },
];

const bitsOf = (format, sign: number, exponent: number, fraction: bigint) =>
  (BigInt((sign << format.exponent) | exponent) << BigInt(format.fraction)) | fraction;

function edgePairs(format) {
  const [top, digits] = [2 ** format.exponent - 1, format.fraction];
  const bias = top >> 1;
  const around = (middle: number) => [-2, -1, 0, 1, 2].map((step) => middle + step);
  const exponents = [2, digits, bias >> 1, bias - digits, bias, bias + digits, top - 2].flatMap(around);
  const half = 1n << BigInt(digits - 1);
  const fractions = [0n, 1n, 2n, 3n, half - 1n, half, half + 1n, 2n * half - 2n, 2n * half - 1n];
  const values = [...new Set(exponents)].flatMap((exponent) =>
    fractions.flatMap((fraction) => [0, 1].map((sign) => bitsOf(format, sign, exponent, fraction))),
  );
  return values.flatMap((a) => values.flatMap((b) => [a, b]));
}

/** Uniform bits would seldom cancel, tie or end near the denormals, so most pairs are drawn to do that. */
function seededPairs(format) {
  const random = seededRandom(format.fraction);
  const [top, digits] = [2 ** format.exponent - 1, format.fraction];
  const fraction = () => {
    const bits = BigInt.asUintN(digits, (BigInt(random.word()) << 32n) | BigInt(random.word()));
    const cut = BigInt(random.below(digits));
    const short = random.below(2) ? bits >> cut : (bits >> cut) << cut;
    return random.pick([bits, short, BigInt.asUintN(digits, ~short)]);
  };
  const near = (exponent: number) => {
    const reach = random.pick([1, digits + 3]);
    return Math.min(top, Math.max(0, exponent - reach + random.below(2 * reach + 1)));
  };
  return Array.from({ length: SEEDED_PAIRS }, () => {
    const first = random.below(8) ? random.below(top + 1) : 0;
    const second = near(
      random.pick([first, first, (top >> 1) - first, top + (top >> 1) - first, random.below(top)]),
    );
    const pair = [first, second].map((exponent) => bitsOf(format, random.below(2), exponent, fraction()));
    return random.below(2) ? pair : pair.reverse();
  }).flat();
}

async function mistakes(format, operands: bigint[]) {
  const bench = await buildWithModels({
    name: "float-bench",
    models: [await verilate({ top: "units", files: FILES })],
    sources: [inRepository("test/rtl-slow/float/bench.cpp")],
  });
  const flush = Array(2 * LONGEST_LATENCY).fill(0n);
  const input = Buffer.from(
    new BigUint64Array([BigInt(FORMATS.indexOf(format))].concat(operands, flush)).buffer,
  );
  const output = execFileSync(bench, { input, maxBuffer: 1 << 30 });
  const found: string[] = [];
  for (let pair = 0; pair < operands.length / 2 && found.length < 10; pair++) {
    const [x, y] = [format.read(input, 16 * pair + 8), format.read(input, 16 * pair + 16)];
    UNITS.forEach(({ name, latency, of }, unit) => {
      const given = format.read(output, 32 * (pair + latency - 1) + 8 * unit);
      const expected = format.round(of(x, y));
      if (!Object.is(given, expected)) found.push(`${x} ${name} ${y} is ${expected}, not ${given}`);
    });
  }
  return found;
}

test.each(FORMATS)("$name: all pairs of edge values", async (format) => {
  expect(await mistakes(format, edgePairs(format))).toEqual([]);
});

test.each(FORMATS)("$name: a million seeded pairs", async (format) => {
  expect(await mistakes(format, seededPairs(format))).toEqual([]);
});

test.each([
  ["verilator", "--lint-only", "-Wall", "--top-module", "units"],
  ["iverilog", "-g2005", "-Wall", "-Wno-sensitivity-entire-array", "-t", "null"],
  ["yosys", "-q", "-p", "hierarchy -check -top units; proc; check -assert"],
])("%s reads them in silence", (tool, ...flags) => {
  expect(spawnSync(tool, [...flags, ...FILES], { encoding: "utf8" })).toMatchObject({
    status: 0,
    stdout: "",
    stderr: "",
  });
});
