import { expect, test } from "vitest";
import { seededRandom } from "../transport/support/random.js";
import { randomWords } from "./support/random-kernel.js";
import { expectSameAsC } from "./support/two-ways.js";

const kernel = (first: string, body: string) => `
  typedef struct { ushort low; bool flag; uchar high; } entry;
  channel uint in; channel uint out;
  __kernel void k(uchar rank, uchar size) {
      entry ram[40];
      ram[39] = (entry){9, true, rank};
      uchar total = 0;
      for (uchar i = 0; i != 39; i++) ram[i] = (entry){i * size, i & 1, total += i};
      entry word = ${first};
      while (true) {
          const uint x = read_channel_intel(in);
          const uchar here = x & 1 ? 39 : x >> 1 & 3, there = x >> 3 & 3;
          const entry fresh = {x >> 16, x >> 5 & 1, total};
          write_channel_intel(out, word.low | word.flag << 16 | word.high << 24);
          ${body}
      }
  }`;

const STORE = "if (x & 64) ram[there] = fresh;";

test.each([
  ["a word for the next iteration", "smi_ram", "{0}", `word = ram[here]; ${STORE}`],
  ["one that is read in a branch", "smi_ram", "{0}", `if (x & 128) word = ram[here]; ${STORE}`],
  ["one with a first value", "smi_ram", "{1, true, rank}", `if (x & 128) word = ram[here]; ${STORE}`],
  [
    "one with other sources",
    "smi_ram",
    "{0}",
    `if (x & 128) word = ram[here]; else if (x & 256) word = fresh; ${STORE}`,
  ],
  ["part of one", "smi_ram", "{0}", `word.low = ram[here].low & 0x3F0; word.high++; ${STORE}`],
  ["one that was stored just before", "smi_ram", "{0}", `${STORE} word = ram[here];`],
  ["a list that is followed", "smi_ram", "{0}", `word = ram[word.low & 31]; ${STORE}`],
  [
    "a word that is changed and stored",
    "smi_lut_ram",
    "{0}",
    "word = ram[here]; word.low += x; ram[here] = word;",
  ],
  ["a word that is added at once", "smi_lut_ram", "{0}", `word.low += ram[here].low; ${STORE}`],
])("%s is exact, in a %s", (_, module, first, body) => {
  const design = expectSameAsC(kernel(first, body), { in: randomWords(seededRandom(2), 120, 32) });
  const { text } = design.files.find(({ name }) => name === "k_test.v");
  expect(text.match(/smi_\w*ram/g)).toEqual([module]);
});
