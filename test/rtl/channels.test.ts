import { expect, test } from "vitest";
import { seededRandom } from "../transport/support/random.js";
import { randomWords } from "./support/random-kernel.js";
import { expectSameAsC, lint, simulate, translate } from "./support/two-ways.js";

const upTo = (count: number) => Array.from({ length: count }, (_, i) => BigInt(i));
const depth = (slots: number) => `__attribute__((depth(${slots})))`;
const BARE = '__attribute__((depth(0))) __attribute__((io("outside")))';

// The middle byte decides, so it comes from flip-flops.
const relay = (slots: number) => `
  channel uint in ${depth(slots)}; channel uint out ${depth(slots)};
  __kernel void k(uchar rank, uchar size) {
      while (true) {
          const uint word = read_channel_intel(in);
          if ((word >> 8 & 255) != 77) write_channel_intel(out, word);
      }
  }`;

test.each([2, 3, 16, 32, 33, 40, 64, 65])("FIFOs of %i words keep their order, and their depth", (slots) => {
  const design = expectSameAsC(relay(slots), { in: randomWords(seededRandom(slots), 400, 32) }, 1500);
  const free = simulate(design, { in: upTo(200) }, { cycles: 210 });
  expect(free.times.out).toEqual(upTo(200).map((i) => Number(i) + 2));

  const extra = `initial force out_wants = 0; always @(posedge clk) if (cycle == 190) begin
    $display("taken 0 %h", in_at); force out_wants = 1; end`;
  const held = simulate(design, { in: upTo(200) }, { cycles: 400, extra });
  expect(held.words).toEqual({ taken: [BigInt(2 * slots + 1)], out: upTo(200) });
});

test("the FIFOs' Verilog is clean in each of its forms", () => {
  for (const slots of [2, 40]) expect(lint(translate(relay(slots)))).toEqual({ status: 0, stderr: "" });
});

test.each([depth(4), BARE])("blocking calls in a row are each made once, with ends of %s", (attributes) => {
  const text = `
    ${["a", "b", "c", "x", "y", "z"].map((name) => `channel uint ${name} ${attributes};`).join(" ")}
    __kernel void k(uchar rank, uchar size) {
        uint sum = 0;
        while (true) {
            const uint first = read_channel_intel(a);
            if (first & 1) write_channel_intel(x, first + sum);
            const uint second = first & 2 ? read_channel_intel(b) : first & 4 ? read_channel_intel(b) + 1 : 9;
            write_channel_intel(y, second);
            if (second & 1) sum += read_channel_intel(c);
            write_channel_intel(z, sum ^ first);
        }
    }`;
  const [a, b, c] = [1, 2, 3].map((seed) => randomWords(seededRandom(seed), 80, 32));
  const design = expectSameAsC(text, { a, b, c }, 900);
  expect(lint(design)).toEqual({ status: 0, stderr: "" });
  const { z } = simulate(design, { a, b, c }, { cycles: 90 }).times;
  expect(z.at(-1) - z[0]).toBe(79);
});

test("a question goes out before its answer is awaited, and a poll before it keeps its outcome", () => {
  const design = translate(`
    channel uint polled, question, answer, asked, out;
    __kernel void asker(void) {
        while (true) {
            bool came;
            const uint word = read_channel_nb_intel(polled, &came);
            const bool said = write_channel_nb_intel(asked, came ? word : 0);
            write_channel_intel(question, came ? word : 0);
            const uint heard = read_channel_intel(answer);
            write_channel_intel(out, heard == (came ? word : 0) + 1 ? (came ? word : 0) | said << 16 : 0xBAD);
        }
    }
    __kernel void answerer(void) { while (true) write_channel_intel(answer, read_channel_intel(question) + 1); }`);
  const polled = upTo(61).slice(1);
  const { asked, out } = simulate(design, { polled }, { cycles: 700, pauses: 0.48 }).words;
  expect(out.map((word) => word & 0xffffn).filter(Boolean)).toEqual(polled);
  const said = out.filter((word) => word >> 16n).map((word) => word & 0xffffn);
  expect(said.length).toBeLessThan(out.length);
  expect(asked.filter(Boolean)).toEqual(said.filter(Boolean));
});

test("a gauge shows what was last stored, and `active` falls when nothing moves", () => {
  const design = translate(`
    channel uchar in;
    __kernel void k(__global ushort *total) { while (true) *total += read_channel_intel(in); }`);
  const extra = `always @(posedge clk) if (cycle == 3 || cycle == 20) begin
    $display("total 0 %h", total); $display("active 0 %h", circuit.active); end`;
  expect(simulate(design, { in: [200n, 100n, 1n, 2n] }, { cycles: 21, extra }).words).toEqual({
    total: [300n, 303n],
    active: [1n, 0n],
  });
});
