// Draws a kernel from all of C's integer operators, types and jumps.
import type { Random } from "../../transport/support/random.js";

const TYPES = ["bool", "char", "uchar", "short", "ushort", "int", "uint", "long", "ulong"];
const CONSTANTS = [
  "0",
  "1",
  "2",
  "3",
  "7",
  "8",
  "15",
  "31",
  "100",
  "128",
  "255",
  "256",
  "0xF0F",
  "0xFFFF",
  "-1",
  "-8",
  "1u",
  "0x80000000u",
  "0x100000000",
];
const OPERATORS = "+ - * & | ^ + - & | < > <= >= == != && ||".split(" ");

export function randomKernel(random: Random, statements = 14) {
  const carried = Array.from({ length: 8 }, (_, i) => `v${i}`);
  const variable = (): string =>
    random.pick([
      ...carried,
      ...carried,
      "s.a",
      "s.b",
      "s.u.word",
      "s.u.bytes[1]",
      "s.u.halves[v0 & 1]",
      "row[2]",
      "row[v1 & 3]",
    ]);
  const expression = (depth: number): string => {
    const part = () => expression(depth - 1);
    if (depth <= 0)
      return random.pick([
        variable,
        variable,
        () => random.pick(CONSTANTS),
        () => "x",
        () => "(uchar)(x >> 9)",
        () => "size",
      ])();
    const binary = () => `(${part()} ${random.pick(OPERATORS)} ${part()})`;
    return random.pick([
      ...[binary, binary, binary, binary, () => expression(0)],
      () => `(${random.pick(["-", "~", "!"])} ${part()})`,
      () => `(${random.pick(TYPES)})${part()}`,
      () => `(${part()} ? ${part()} : ${part()})`,
      () =>
        `(${part()} ${random.pick(["<<", ">>"])} ${random.pick([`(${part()} & 31)`, `${random.below(32)}`])})`,
      () =>
        `(${part()} ${random.pick(["/", "%"])} ${random.pick([`((${part()} & 63) + 1)`, "8", "5", "-3", "16u"])})`,
      () => `${random.pick(["min", "max"])}((int)${part()}, (int)${part()})`,
      () => `first_set(${part()}, ${part()})`,
    ])();
  };
  const statement = (depth: number, jumps: string[]): string => {
    const inner = (more = jumps) => `{ ${statement(depth - 1, more)} ${statement(depth - 1, more)} }`;
    const assignment = () =>
      `${variable()} ${random.pick(["=", "=", "=", "+=", "^=", "&=", "|=", "-="])} ${expression(1 + random.below(3))};`;
    const simple = [
      assignment,
      assignment,
      assignment,
      () => `${random.pick(["s.a", "s.b", "row[1]"])}${random.pick(["++", "--"])};`,
      () => `bump(&s, ${expression(1)});`,
    ];
    const jump = jumps.map((word) => () => `if (${expression(1)} & 1) ${word};`);
    const compound = [
      () => `if (${expression(2)}) ${inner()}`,
      () => `if (${expression(1)} & 2) ${inner()} else ${inner()}`,
      () => `\n#pragma unroll\nfor (int i = 0; i < 2; i++) { row[i] += i; ${inner(["break", "continue"])} }`,
      () =>
        `switch (${expression(1)} & 3) { case 0: ${inner()} break; default: ${inner()} case 2: ${inner([...jumps, "break"])} }`,
    ];
    return random.pick([...simple, ...jump, ...(depth > 0 ? compound : [])])();
  };
  return `
typedef struct { short a; uchar b; union { uint word; ushort halves[2]; char bytes[4]; } u; } state;
typedef struct { long all[14]; } shown;
channel ulong in; channel shown out;
static inline int first_set(uchar bits, int otherwise) {
#pragma unroll
    for (int i = 0; i < 3; i++) if (bits >> i & 1) return i;
    return otherwise;
}
static inline void bump(state *s, uchar by) { if (by & 1) return; s->b += by; (*s).u.bytes[2] = by; }
__kernel void k(uchar rank, uchar size) {
    ${carried.map((name) => `${random.pick(TYPES)} ${name} = ${random.pick([...CONSTANTS, "rank"])};`).join(" ")}
    state s = {.b = 5};
    ushort row[4] = {1, 2};
    while (true) {
        const ulong x = read_channel_intel(in);
        ${Array.from({ length: statements }, () => statement(2, [])).join("\n        ")}
        write_channel_intel(out, (shown){{${carried}, s.a, s.b, s.u.word, row[0] | row[1] << 8, row[2], row[3]}});
    }
}`;
}

export const randomWords = (random: Random, count: number, bits: number) =>
  Array.from({ length: count }, () => {
    const digits = Array.from({ length: bits / 8 }, () => random.below(256).toString(16).padStart(2, "0"));
    return BigInt(`0x${digits.join("")}`);
  });
