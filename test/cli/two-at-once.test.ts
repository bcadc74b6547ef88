// Commands that share an output folder, as the runs of a parameter sweep do.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { build } from "../../src/deploy/build.js";
import { run } from "../../src/emulator/generate-and-emulate.js";
import { lineCabling, ringCabling } from "../../src/topology/shapes.js";
import { start, succeeded, topologyText } from "../deploy/support.js";
import { inRepository, SMI, workspace } from "../support/workspace.js";

const ONE = {
  "t.json": topologyText(lineCabling(1)),
  "app.cl": "kernel void app(global int *out) { *out = V; }",
};

test("each command of a sweep runs its own program", async () => {
  const folder = workspace(ONE);
  const values = [11, 12, 13, 14];
  const command = [process.execPath, SMI, "run", "t.json", "--buffer", "out=1", "--json"];
  const ends = await Promise.all(
    values.map((v) => start(folder, [...command, `-DV=${v}`], process.env).ended),
  );
  expect(ends.map((end) => JSON.parse(succeeded(end)).ranks[0].buffers.out[0])).toEqual(values);
  expect(readdirSync(join(folder, "smi-build"), { recursive: true }).join(" ")).not.toMatch(/lock|tmp/);
});

test("each call of the library runs through its own tables", async () => {
  const sizes = [2, 3, 4];
  const folder = workspace(Object.fromEntries(sizes.map((n) => [`${n}.json`, topologyText(ringCabling(n))])));
  const files = [inRepository("examples/ring/ring.cl")];
  const options = { files, outputDirectory: join(folder, "out"), buffers: ["out=1"] };
  const results = await Promise.all(sizes.map((n) => run(join(folder, `${n}.json`), options)));
  // Each rank adds its number plus one to the token.
  expect(results.map(({ ranks }) => ranks[0].buffers.out[0])).toEqual([3, 6, 10]);
});

test("two builds leave the code and the images of one of them", async () => {
  const folder = workspace(ONE);
  const outputDirectory = join(folder, "out");
  const buildWith = (v: string) => build(join(folder, "t.json"), { outputDirectory, defines: [`V=${v}`] });
  const read = (path: string) => readFileSync(join(outputDirectory, path), "latin1");
  await Promise.all(["11", "12"].map(buildWith));
  const image = read("emulator_0/app.aocx");
  await buildWith(/#define V (\d+)/.exec(read("app/smi_prelude.h"))![1]);
  expect(read("emulator_0/app.aocx") === image).toBe(true);
});

test("the copy that a run compiles does not show in __FILE__", async () => {
  const folder = workspace({ ...ONE, "app.cl": 'kernel void app() { printf("%s\\n", __FILE__); }' });
  const printed: string[] = [];
  await run(join(folder, "t.json"), {
    outputDirectory: folder + "/out",
    onPrint: ({ text }) => printed.push(text),
  });
  expect(printed).toEqual([`${folder}/out/app/app.cl`]);
});

test("two translations leave the Verilog and the metadata of one of them", async () => {
  const app = `#include <smi.h>
    kernel void app(SMI_Comm comm) { SMI_BarrierChannel c = SMI_Open_barrier_channel(PORT, comm); SMI_Barrier(&c); }`;
  const folder = workspace({ ...ONE, "app.cl": app });
  const command = [process.execPath, SMI, "rtl", "t.json"];
  const ends = [1, 2].map((port) => start(folder, [...command, `-DPORT=${port}`], process.env).ended);
  (await Promise.all(ends)).forEach(succeeded);
  const { operations } = JSON.parse(readFileSync(join(folder, "smi-build/app.json"), "utf8"));
  const names = readdirSync(join(folder, "smi-build/app/rtl")).join(" ");
  expect(new Set(names.match(/(?<=smi_barrier)\d/g))).toEqual(new Set([`${operations[0].port}`]));
});
