// No collective may return from fewer calls than in a release, or a program that finished there could deadlock.
// In each case of run-ahead.json one of three ranks never begins, or stops just inside its second message. The file holds
// the calls that returned in each rank's two kernels: the more of what commits 7c6766d and fbce84d made.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { ringCabling, torusCabling, upTo } from "../../src/topology/shapes.js";
import { inRepository } from "../support/workspace.js";
import { cluster, outputs } from "./support/cluster.js";

const PORTS = "broadcast reduce scatter gather allreduce allgather reduce_scatter alltoall".split(" ");

const read = (name: string) => readFileSync(inRepository(`test/transport/support/${name}`), "utf8");
const released: Record<string, Record<string, number[]>> = JSON.parse(read("run-ahead.json"));

test.each(Object.entries(released))(
  "callers run as far ahead as they ever did: %s",
  async (macros, cases) => {
    const defines = macros.replace(/(\w+)=(\w+) ?/g, "#define $1 $2\n");
    const { run } = await cluster(defines + read("run-ahead.cl"), ringCabling(3), { maxRanks: 3 });
    for (const [text, wanted] of Object.entries(cases)) {
      const [operation, ...settings] = text.split(" ");
      const args = [`port=${PORTS.indexOf(operation)}`, "gives=1000000", "takes=1000000", ...settings];
      const calls = outputs(await run({ buffers: ["out=2"], args })).flat();
      const capped = calls.map((made, i) => Math.min(made, wanted[i]));
      expect.soft(capped, text).toEqual(wanted);
    }
  },
);

test("an allgather may push a share of a little more than the degree before it pops", async () => {
  const { run } = await cluster(
    `#include <smi.h>
    __kernel void app(__global int *out, SMI_Comm comm) {
        SMI_AllgatherChannel c = SMI_Open_allgather_channel(529, SMI_INT, 0, comm);
        for (int i = 0; i < 529; i++) SMI_Allgather_push(&c, &i);
        for (int i = 0, x; i < 529 * SMI_Comm_size(comm); i++) SMI_Allgather_pop(&c, &x), *out += x;
    }`,
    torusCabling(2, 4),
  );
  expect(outputs(await run({ buffers: ["out=1"] }))).toEqual(upTo(8).map(() => [(8 * 528 * 529) / 2]));
});
