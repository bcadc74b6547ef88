// Ranges that a host launches, on the emulator's driver and on PoCL.
import { mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { spawnSync } from "node:child_process";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { run, STRICT, succeeded } from "../../deploy/support.js";
import { sdkShell } from "../../sdk/support.js";
import { inRepository, smi } from "../../support/workspace.js";
import { projectFiles } from "../support.js";

const folder = mkdtempSync(join(tmpdir(), "smi-test-"));
const SOURCE = inRepository("test/emulator/work-groups/standard.cl");
const IN = Array.from({ length: 1024 }, (_, i) => (i * i + 7 * i) % 101);
let emulator: NodeJS.ProcessEnv;

beforeAll(() => {
  emulator = { ...sdkShell(), SMI_WERROR: "1" };
  const host = inRepository("test/emulator/work-groups/launch-ranges.c");
  succeeded(run(folder, ["cc", ...STRICT, host, "-lOpenCL", "-o", "host"]));
  succeeded(run(folder, ["aoc", "-march=emulator", SOURCE], emulator));
});
afterAll(() => rmSync(folder, { recursive: true }));

type Sizes = (number | bigint)[];
type Launch = [kernel: string, global: Sizes, local?: Sizes, offset?: Sizes];

function launch(program: string, launches: Launch[], env = emulator) {
  const three = (sizes: Sizes = []) => [0, 1, 2].map((i) => sizes[i] ?? 0);
  const input = launches
    .map(([kernel, global, local, offset]) =>
      [kernel, global.length, ...three(offset), ...three(global), local ? 1 : 0, ...three(local)].join(" "),
    )
    .join("\n");
  const ended = spawnSync("./host", [program], { cwd: folder, env, input, encoding: "utf8" });
  const lines = succeeded(ended)
    .trimEnd()
    .split("\n")
    .map((line) => line.split(" ").map(Number));
  return {
    statuses: lines.map(([status]) => status),
    outs: lines.map((line) => line.slice(1)),
    stderr: ended.stderr,
  };
}

const sum = (values: number[]) => values.reduce((a, b) => a + b, 0);
const filled = (count: number, value: (i: number) => number) => IN.map((_, i) => (i < count ? value(i) : 0));

test("work-groups give PoCL's results, and those worked out here", () => {
  const launches: Launch[] = [
    ["product", [12, 12], [4, 4]],
    ["scan", [96], [24]],
    ["histogram", [1000], [10]],
    ["transpose", [8, 12], [4, 4]],
    ["count", [5, 3, 2], [5, 1, 2]],
    ["ids", [4, 6, 2], [2, 3, 1], [5, 0, 100]],
    ["ids", [6], [3], [7]],
  ];
  const icd = readdirSync("/etc/OpenCL/vendors").find((name) => name.includes("pocl"));
  const pocl = { ...process.env, OCL_ICD_VENDORS: `/etc/OpenCL/vendors/${icd}` };
  const ours = launch("standard.aocx", launches);
  expect(ours).toEqual({ ...launch(SOURCE, launches, pocl), statuses: launches.map(() => 0), stderr: "" });

  const first = IN.slice(0, 1000);
  expect(ours.outs.slice(0, 5)).toEqual([
    filled(144, (i) =>
      sum(IN.slice(i - (i % 12), i - (i % 12) + 12).map((a, k) => a * IN[144 + 12 * k + (i % 12)])),
    ),
    filled(96, (i) => sum(IN.slice(i - (i % 24), i + 1))),
    filled(17, (bin) => (bin < 16 ? first.filter((value) => value % 16 === bin).length : Math.max(...first))),
    filled(96, (i) => 1000 + IN[(i % 12) * 8 + Math.floor(i / 12)]),
    filled(1, () => 30 * IN[1]),
  ]);
});

test("a __local variable is shared, and whatever else has its name is not", () => {
  const own = (i: number) => i * (i - 1) + i + 3 * i + IN[(i + 1) % 8] + IN[i];
  expect(launch("standard.aocx", [["namesakes", [8], [8]]]).outs).toEqual([
    filled(101, (i) => (i < 8 ? own(i) + 3 * IN[7] + 5 + 7 + 11 : i === 100 ? 11 : 0)),
  ]);
});

test("a local size that is left open is one work-item, if the kernel could tell", () => {
  const { statuses, outs } = launch("standard.aocx", [
    ["scan", [7]],
    ["count", [1009, 3]],
  ]);
  expect(statuses).toEqual([0, 0]);
  expect(outs).toEqual([filled(7, (i) => IN[i]), filled(1, () => 3027 * IN[1])]);
});

test("launches that OpenCL 1.2 refuses get its codes, and run nothing", () => {
  const [DIMENSION, GROUP, ITEM, OFFSET, GLOBAL] = [-53, -54, -55, -56, -63];
  const refused: [number, Launch][] = [
    [DIMENSION, ["count", []]],
    [DIMENSION, ["count", [1, 1, 1, 1]]],
    [GLOBAL, ["count", [4, 0]]],
    [GLOBAL, ["count", [2 ** 32, 2 ** 32]]],
    [OFFSET, ["count", [8], [8], [2n ** 64n - 4n]]],
    [GROUP, ["count", [8], [3]]],
    [GROUP, ["count", [8], [0]]],
    [GROUP, ["count", [2048, 2048], [2048, 2048]]],
    [ITEM, ["count", [2 ** 21], [2 ** 21]]],
    [GROUP, ["product", [8, 8]]],
    [GROUP, ["product", [16, 8], [8, 2]]],
    [GROUP, ["product", [8], [4]]],
  ];
  const { statuses, outs, stderr } = launch(
    "standard.aocx",
    refused.map(([, each]) => each),
  );
  expect(statuses).toEqual(refused.map(([code]) => code));
  expect(outs.flat().some(Boolean)).toBe(false);
  expect(stderr).toContain("kernel product requires a work-group of 4x4, but is given 8x2\n");
});

test("Intel's attributes and SMI's calls limit a range, with the reason", () => {
  const parameters = "global int *in, global int *out, local int *scratch";
  const source = `#include <smi.h>
    __attribute__((max_work_group_size(4, 2, 1))) kernel void small(${parameters}) { out[get_global_id(0)] = get_local_size(0); }
    __attribute__((max_global_work_dim(0))) kernel void task(${parameters}) { *out = 1; }
    kernel void large(${parameters}) { barrier(CLK_LOCAL_MEM_FENCE); *out = 2; }
    kernel void sends(${parameters}) {
      SMI_Channel c = SMI_Open_send_channel(1, SMI_INT, 0, 0, (SMI_Comm)(0, 1));
      int id = get_global_id(0);
      SMI_Push(&c, &id);
    }`;
  for (const [name, text] of Object.entries(projectFiles(source))) writeFileSync(join(folder, name), text);
  succeeded(smi(folder, ["build", "topology.json"]));
  const { statuses, outs, stderr } = launch("smi-build/emulator_0/app.aocx", [
    ["small", [18]],
    ["small", [18], [9]],
    ["task", [2]],
    ["sends", [2]],
    ["large", [512], [512]],
  ]);
  expect([statuses, outs.map(([first]) => first)]).toEqual([
    [0, -54, -63, -63, 0],
    [6, 0, 0, 0, 2],
  ]);
  expect(stderr).toContain("kernel small takes work-groups of at most 8 work-items, but is given 9\n");
  expect(stderr).toContain("kernel sends is given a range of 2, but it calls SMI, so it must be a single");
  expect(stderr).toMatch(/warning: .*app\.cl:4: .* 512 work-items, but by default aoc .* at most 256\n/);
});
