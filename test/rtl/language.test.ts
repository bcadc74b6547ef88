import { expect, test } from "vitest";
import { seededRandom } from "../transport/support/random.js";
import { randomKernel, randomWords } from "./support/random-kernel.js";
import { expectSameAsC, lint, simulate, translate } from "./support/two-ways.js";

const seeds = Array.from({ length: Number(process.env.SMI_RTL_KERNELS ?? 5) }, (_, seed) => seed);

test.each(seeds)("random kernel %i computes what C does, and its Verilog is clean", (seed) => {
  const random = seededRandom(seed);
  const design = expectSameAsC(randomKernel(random), { in: randomWords(random, 30, 64) }, 300);
  expect(lint(design)).toEqual({ status: 0, stderr: "" });
});

test("values lie in streams as they do in memory, and casts of pointers see those bytes", () => {
  const text = `
    typedef struct { uchar tag; uint word; ushort last; } padded;
    typedef struct __attribute__((packed)) { uchar tag; uint word; ushort halves[2]; } tight;
    __constant uchar squares[6] = {0, 1, 4, 9, 16, 25};
    channel padded in; channel tight out;
    static inline ushort half_of(const void *from, int which) { return ((const ushort *)from)[which]; }
    __kernel void k(uchar rank, uchar size) {
        for (;;) {
            const padded p = read_channel_intel(in);
            const tight t = {squares[p.tag % 6], p.word + sizeof(padded), half_of(&p.word, p.last & 1), p.last};
            write_channel_intel(out, t);
        }
    }`;
  const { streams } = expectSameAsC(text, { in: randomWords(seededRandom(1), 20, 80) }, 200);
  expect(streams).toMatchObject([
    { name: "in", direction: "in", bits: 80, bytes: 12 },
    { name: "out", direction: "out", bits: 72, bytes: 9 },
  ]);
  expect(streams[0].fields).toEqual([
    { name: "tag", lowestBit: 0, bits: 8 },
    { name: "word", lowestBit: 32, bits: 32 },
    { name: "last", lowestBit: 64, bits: 16 },
  ]);
});

test("vectors have their lanes, and shifts count modulo the width", () => {
  const design = translate(`
    channel uint in; channel uint out;
    __kernel void k(uchar rank, uchar size) {
        const char2 comm = (char2)(rank, size);
        while (true) {
            const uchar4 bytes = as_uchar4(read_channel_intel(in));
            write_channel_intel(out, comm.s1 << bytes.x | comm.s0 * bytes.s3);
        }
    }`);
  expect(simulate(design, { in: [0x02000028n] }, { cycles: 9 }).words.out).toEqual([(7n << 8n) | 6n]);
});

test("a module keeps the source's names and comment, and a register only the bits that it needs", () => {
  const design = translate(`
    typedef struct { uint tail; bool table; } queue;
    channel uint out;
// Counts round.
    __kernel void counter(void) {
        queue now = {0, false};
        bool input = false, never_read = true;
        while (true) {
            const bool wraps = now.tail == 20;
            write_channel_intel(out, now.tail + input);
            now.tail = wraps ? 0 : (now.tail + 1) & 31;
            input = never_read = wraps;
        }
    }`);
  const { text } = design.files.find(({ name }) => name === "counter_test.v");
  expect(text).toMatch(/^\/\/ Counts round\.\n/);
  expect(text.match(/reg .*;/g)).toEqual(["reg [4:0] now_tail;", "reg input_;"]);
  expect(text).toContain("wire wraps = now_tail == 5'd20;");
  expect(simulate(design, {}, { cycles: 25 }).words.out.slice(19, 24)).toEqual([19n, 20n, 1n, 1n, 2n]);
});
