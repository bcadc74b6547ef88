import { spawnSync } from "node:child_process";
import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { type CostOptions, measureLogic } from "../../tools/logic-cost/index.js";
import { inRepository, workspace } from "../support/workspace.js";

const PRELUDE = `channel uint in, out; channel ulong wide;
#define GET read_channel_intel(in)
#define PUT(x) write_channel_intel(out, x)
#line 1
`;

const measure = (source: string, options?: CostOptions) =>
  measureLogic(join(workspace({ "k.cl": PRELUDE + source.trimStart() }), "k.cl"), options);

/** A loop in which `x` passes through a RAM, and one LUT, `steps` times. No mapper can see through a RAM. */
const chase = (steps: number) => `${"x = table[(x ^ GET) & 127];".repeat(steps)}`;
const TABLE = "uchar table[128]; for (int i = 0; i < 128; i++) table[i] = GET;";

describe("known circuits", () => {
  test.each([
    { bits: 6, luts: 1 },
    { bits: 7, luts: 2 },
    { bits: 16, luts: 3 },
    { bits: 37, luts: 8 },
  ])("an AND of $bits bits takes about $luts 6-input LUT(s)", async ({ bits, luts }) => {
    const { kernels } = await measure(`__kernel void k(void) {
        while (true) PUT((read_channel_intel(wide) | ~0ul << ${bits}) == ~0ul);
    }`);
    // One more LUT starts the loop. The mapper finds the fewest levels, but not the fewest LUTs.
    expect(kernels[0].recurrence).toBe(1);
    expect(kernels[0].luts - 1).toBeGreaterThanOrEqual(luts);
    expect(kernels[0].luts - 1).toBeLessThan(2 * luts);
  });

  test.each([1, 3, 7])(
    "a chain of %i look-ups is as deep, and one more for the loop's first value",
    async (steps) => {
      const body = `{ ${chase(steps)} PUT(x); }`;
      const { kernels, loops } = await measure(`
      __kernel void endless(void) { ${TABLE} uchar x = 0; while (true) ${body} }
      __kernel void finite(int n) { ${TABLE} uchar x = 0; while (n--) ${body} }`);
      expect(kernels).toMatchObject([{ name: "endless", recurrence: steps + 1, through: ["x"] }]);
      expect(loops.at(-1)).toMatchObject({
        kernel: "finite",
        location: "k.cl:2",
        recurrence: steps + 1,
        through: ["x"],
      });
      expect(loops.at(-1)!.rams).toMatchObject([
        { name: "table", readFeedsRead: true, readFeedsWrite: false },
      ]);
    },
  );

  test("a cycle through two registers has two iterations for its levels", async () => {
    const { loops } = await measure(`__kernel void k(int n) {
        ${TABLE} uchar x = 0, later = 0;
        while (n--) { ${chase(7)} const uchar old = later; later = x; x = old; PUT(x); }
    }`);
    expect(loops.at(-1)!.recurrence).toBe((7 + 2) / 2);
  });

  test("a RAM's safelen divides the levels of a cycle through it", async () => {
    const kernel = (name: string, pragma: string) => `__kernel void ${name}(int n) {
        ${TABLE} uchar ring[128];
        ${pragma}
        for (int i = 0; i < n; i++) { uchar x = ring[i & 127]; ${chase(8)} ring[(i + 4) & 127] = x; }
    }`;
    const { loops } = await measure(`#define FOUR 4
      ${kernel("plain", "")} ${kernel("bounded", "#pragma ivdep array(ring) safelen(FOUR)")} ${kernel("free", "#pragma ivdep")}`);
    const main = loops.filter(({ rams }) => rams.length === 2);
    expect(main.map(({ recurrence }) => recurrence).slice(0, 2)).toEqual([8, 2]);
    expect(main.map(({ through }) => through.includes("ring"))).toEqual([true, true, false]);
    expect(main.map(({ rams }) => rams[0])).toMatchObject([
      { name: "ring", readFeedsWrite: true, hasIvdep: false, needsIvdep: true },
      { name: "ring", readFeedsWrite: true, hasIvdep: true, needsIvdep: false },
      { name: "ring", readFeedsWrite: true, hasIvdep: true, needsIvdep: false },
    ]);
  });

  test("logic that only feeds a finite loop's cycle does not deepen it", async () => {
    const { loops } = await measure(`
      __kernel void bare(int n) { uint x = 0; while (n--) x = max(x, GET); PUT(x); }
      __kernel void fed(int n) { uint x = 0; while (n--) x = max(x, __fpga_reg(GET * GET) * GET); PUT(x); }`);
    expect(loops[0].through).toEqual(["x"]);
    expect(loops[1].recurrence).toBe(loops[0].recurrence);
  });

  test("memories and FIFOs take whole blocks, unless they are shallow", async () => {
    const { totals, kernels } = await measure(`
      channel ulong deep[3] __attribute__((depth(2 * 256 + 1)));
      channel uchar narrow __attribute__((depth(2048))), shallow __attribute__((depth(32)));
      __kernel void k(void) { ushort ram[1025]; while (true) { ram[GET % 1025] = GET; PUT(ram[GET % 1025]); } }`);
    expect(kernels[0].rams).toMatchObject([{ name: "ram", depth: 1025, width: 16 }]);
    expect(totals.channels).toMatchObject({ count: 8, m20k: 3 * 4 + 1, shallow: 4, shallowBits: 256 });
    expect(totals).toMatchObject({ rams: { bits: 16400 }, m20k: 13 + 2 });
  });

  test("a RAM has a copy for each address that an iteration reads", async () => {
    const { totals } = await measure(`
      __kernel void k(void) {
          uint ram[512];
          while (true) { const uint i = GET % 512; ram[GET % 512] = GET; PUT(ram[i] + ram[i] * ram[GET % 512]); }
      }`);
    expect(totals.rams).toMatchObject({ count: 2, m20k: 2 });
  });
});

test("the finite loops that are judged are the innermost, and nests that are coalesced", async () => {
  const { loops } = await measure(`
    __kernel void k(int n) {
        for (int i = 0; i < n; i++)
            for (int j = 0; j < n; j++) PUT(j);
        #pragma loop_coalesce
        for (int i = 0; i < n; i++)
            for (int j = 0; j < n; j++) PUT(j);
        #pragma loop_coalesce 2
        for (int i = 0; i < n; i++)
            for (int j = 0; j < n; j++)
                for (int k = 0; k < n; k++)
                    #pragma unroll
                    for (int l = 0; l < 2; l++) PUT(k + l);
    }`);
  expect(loops.map(({ location }) => location)).toEqual(["k.cl:3", "k.cl:5", "k.cl:10"]);
});

test("equal kernels are mapped once, thoroughly only above the limit, and never again", async () => {
  const cache = workspace();
  vi.stubEnv("SMI_COST_CACHE", cache);
  onTestFinished(() => void vi.unstubAllEnvs());
  const files = () => readdirSync(cache).map((name) => [name, statSync(join(cache, name)).mtimeMs]);
  const source = `
    __kernel void first(void) { uint x = 0; while (true) PUT(x = max(x, GET) + 1); }
    __kernel void twin(void) { uint other = 0; while (true) PUT(other = max(other, GET) + 1); }
    __kernel void shallow(void) { uint x = 0; while (true) PUT(x ^= GET); }`;

  const quick = await measure(source);
  expect(files()).toHaveLength(2);
  expect(quick.kernels[1]).toEqual({ ...quick.kernels[0], name: "twin", through: ["other"] });

  const mixed = await measure(source, { thoroughAbove: 2 });
  const mapped = files();
  expect(mapped).toHaveLength(3);
  expect(mixed.kernels.map(({ effort }) => effort)).toEqual(["thorough", "thorough", "quick"]);
  expect(mixed.totals.luts).toBe(quick.totals.luts);

  const thorough = await measure(source, { thorough: true, kernels: /first/ });
  expect(thorough.kernels).toMatchObject([{ name: "first", recurrence: mixed.kernels[0].recurrence }]);
  expect(files()).toEqual(mapped);
});

describe("the command", () => {
  const cost = (...args: string[]) => {
    const source = `${PRELUDE}#include <smi.h>
      __kernel void k(void) { uint ram[SIZE]; for (uint i = 0; ; i++) PUT(ram[i % SIZE]++); }`;
    const command = [inRepository("tools/logic-cost/main.mjs"), ...args];
    return spawnSync(process.execPath, command, { cwd: workspace({ "k.cl": source }), encoding: "utf8" });
  };

  test("prints a table with the broken rules, or JSON", () => {
    const { luts } = JSON.parse(cost("k.cl", "-DSIZE=64", "--json").stdout).totals;
    const { status, stdout } = cost("k.cl", "-D", "SIZE=64");
    expect(status).toBe(0);
    expect(stdout).toMatch(new RegExp(`^k +${luts} `, "m"));
    expect(stdout).toContain("RAM ram (64 x 32): a read feeds a write; written and read without ivdep");
    expect(stdout).toContain("k.cl:2: ram-dependence: k reads and writes the RAM ram");
  });

  test.each([
    { args: ["k.cl"], message: /k\.cl:2:\d+: error: use of undeclared identifier 'SIZE'/ },
    { args: ["k.cl", "-DSIZE=4", "--kernel", "other"], message: /has no kernel that matches/ },
    { args: ["k.cl", "--thorough-above", "deep"], message: /takes a number of levels\s+Usage/ },
    { args: ["absent.cl"], message: /no such file/ },
  ])("explains what is wrong with $args", ({ args, message }) => {
    const { status, stderr } = cost(...args);
    expect(status).toBe(1);
    expect(stderr).toMatch(message);
    expect(stderr).not.toMatch(/^\s+at /m);
  });
});
