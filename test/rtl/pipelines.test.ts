import { expect, test } from "vitest";
import { seededRandom } from "../transport/support/random.js";
import { randomWords } from "./support/random-kernel.js";
import { expectSameAsC, lint, simulate } from "./support/two-ways.js";

const kernel = (type: string, formula: string) => `
  channel ${type} a, b, out __attribute__((depth(4))); channel uchar how, echo;
  static inline ${type} join(${type} x, ${type} y) { return ${formula}; }
  __kernel void k(uchar rank, uchar size) {
      while (true) {
          const uchar way = read_channel_intel(how);
          const ${type} first = read_channel_intel(a), second = read_channel_intel(b);
          ${type} value = first;
          if (way & 1) value = join(first, second);
          if (way & 2) value = join(second, value);
          if (way < 250) write_channel_intel(out, value);
          write_channel_intel(echo, way);
      }
  }`;

test.each([
  ["float", 32, "x + y"],
  ["double", 64, "x * y"],
  ["float", 32, "x > y || isnan(x) ? x : y"],
  ["double", 64, "x < y || isnan(x) ? x : y"],
  ["ulong", 64, "x * y"],
  ["uint", 32, "(uchar)x / (y & 15 | 1) + y"],
])("%s of %i bits, %s, is pipelined at a value a cycle", (type, bits, formula) => {
  const random = seededRandom(bits);
  // Without the exponent's top bit there is no NaN, whose bits may differ.
  const numbers = () => randomWords(random, 60, bits).map((word) => word & ~(1n << BigInt(bits - 2)));
  const inputs = { a: numbers(), b: numbers(), how: randomWords(random, 60, 8) };
  const design = expectSameAsC(kernel(type, formula), inputs, 400);
  const { times } = simulate(design, inputs, { cycles: 90 });
  expect(times.echo.at(-1) - times.echo[0]).toBe(59);
  expect(times.out[0]).toBeGreaterThan(times.echo[0]);
  expect(lint(design)).toEqual({ status: 0, stderr: "" });
});

test.each([
  ["ushort", 16, false],
  ["uint", 32, true],
])("one product of %s is pipelined only if it needs several multipliers", (type, bits, isPipelined) => {
  const source = `channel ${type} a, b, out, echo __attribute__((depth(4)));
    __kernel void k(uchar rank, uchar size) {
        while (true) {
            const ${type} first = read_channel_intel(a), second = read_channel_intel(b);
            write_channel_intel(out, (${type})((uint)first * second));
            write_channel_intel(echo, first);
        }
    }`;
  const random = seededRandom(bits);
  const inputs = { a: randomWords(random, 20, bits), b: randomWords(random, 20, bits) };
  const { times } = simulate(expectSameAsC(source, inputs, 200), inputs, { cycles: 60 });
  expect(times.out[0] > times.echo[0]).toBe(isPipelined);
});
