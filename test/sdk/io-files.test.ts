// In an image of one FPGA, an io channel is the file or pipe of its name.
import {
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { run, start, STRICT, succeeded } from "../deploy/support.js";
import { inRepository, workspace } from "../support/workspace.js";
import { sdkShell } from "./support.js";

const SOURCE = `
channel float away __attribute__((io("sink")));
channel float back __attribute__((io("source")));
channel float passed __attribute__((io("passed")));
void put(float value, channel float c) { write_channel_intel(c, value); }
void relay(channel float from, channel float to) { put(read_channel_intel(from), to); }
kernel void produce(global float *out) { for (int i = 0; i < 3; i++) write_channel_intel(away, ++*out); }
kernel void by_helper(global float *out) { relay(back, passed); }
`;
const READERS = {
  take: "for (int i = 0; i < 3; i++) out[i] = read_channel_intel(back);",
  drain: "bool valid; while (out[1] += read_channel_nb_intel(back, &valid), valid) out[0]++;",
  poll: "bool valid = false; while (!valid) *out = read_channel_nb_intel(back, &valid);",
};

const built = mkdtempSync(join(tmpdir(), "smi-test-"));
let env: NodeJS.ProcessEnv;

beforeAll(() => {
  env = { ...sdkShell(), SMI_STALL_SECONDS: "0" };
  const readers = Object.entries(READERS).map(
    ([name, body]) => `kernel void ${name}(global float *out) { ${body} }`,
  );
  const flood =
    "kernel void flood(global float *out) { for (int i = 0; i < 100000; i++) write_channel_intel(away, i); }";
  writeFileSync(join(built, "k.cl"), [SOURCE, ...readers, flood].join("\n"));
  succeeded(run(built, ["aoc", "-march=emulator", "k.cl"], env));
  succeeded(run(built, ["cc", ...STRICT, inRepository("test/sdk/run-image.c"), "-lOpenCL", "-o", "host"]));
});
afterAll(() => rmSync(built, { recursive: true }));

const host = (...kernels: string[]) => [join(built, "host"), join(built, "k.aocx"), ...kernels];
const floats = (...values: number[]) => Buffer.from(Float32Array.from(values).buffer);

test("an output replaces its file, and only the files that are used appear", () => {
  const folder = workspace({ sink: "from an earlier run" });
  succeeded(run(folder, host("produce", "produce"), env));
  expect(readFileSync(join(folder, "sink"))).toEqual(floats(1, 2, 3, 4, 5, 6));
  expect(readdirSync(folder)).toEqual(["sink"]);
});

test("a channel that is passed to a function has its file too", () => {
  const folder = workspace({ passed: "from an earlier run", source: floats(5) });
  succeeded(run(folder, host("by_helper"), env));
  expect(readFileSync(join(folder, "passed"))).toEqual(floats(5));
});

test("an input goes on from launch to launch", () => {
  const folder = workspace({ source: floats(1, 2, 3, 4, 5, 6, 7) });
  expect(succeeded(run(folder, host("take", "take"), env))).toMatch(/^4 5 6 0 /);
});

test("a read that does not block fails only at the end of the file", () => {
  const folder = workspace({ source: floats(...Array(20_000).fill(2)) });
  expect(succeeded(run(folder, host("drain"), env))).toMatch(/^20000 40000 0 /);
});

test("a link makes a loop-back, which does not see the last run's values", () => {
  const folder = workspace({ sink: floats(7, 8, 9) });
  symlinkSync("sink", join(folder, "source"));
  expect(succeeded(run(folder, host("produce", "take"), env))).toMatch(/^1 2 3 0 /);
});

test("a pipe joins two processes, whichever starts first, and nothing is lost when the writer exits", async () => {
  const [from, to] = [workspace(), workspace()];
  succeeded(run(from, ["mkfifo", "sink"]));
  symlinkSync(join(from, "sink"), join(to, "source"));
  const reader = start(to, host("take"), env);
  succeeded(run(from, host("produce"), env));
  expect(await reader.ended).toEqual({ status: 0, stdout: "1 2 3 0 0 0 0 0 ", stderr: "" });

  const writer = start(from, host("flood"), env);
  succeeded(run(from, ["cp", "--copy-contents", "sink", "copy"]));
  expect(await writer.ended).toMatchObject({ status: 0, stderr: "" });
  expect(readFileSync(join(from, "copy")).equals(floats(...Array(100_000).keys()))).toBe(true);
});

test.each([
  ["take", {}, "there is no file or pipe source in the working directory"],
  ["poll", { source: "" }, "the file source has no more data"],
  ["take", { source: "12345" }, "the file source ends within a value of 4 bytes"],
])("a stall of %s says where its io channel ends", (kernel, files, reason) => {
  const { status, stderr } = run(workspace(files), host(kernel), { ...env, SMI_STALL_SECONDS: "0.1" });
  expect([status, stderr]).toEqual([
    3,
    expect.stringContaining(`channel back is io("source"), and ${reason}\n`),
  ]);
});

test("in a cluster, such a channel leads nowhere", () => {
  const cluster = { SMI_STALL_SECONDS: "0.1", SMI_CABLING: "2", PMI_RANK: "0", PMI_SIZE: "2" };
  const { stderr } = run(workspace({ source: floats(1, 2, 3) }), host("take"), { ...env, ...cluster });
  expect(stderr).toContain('channel back is io("source"), and leads nowhere: it has no cable');
});

test("values that cannot be written are never lost in silence", () => {
  const folder = workspace();
  succeeded(run(folder, ["mkfifo", "sink"]));
  expect(run(folder, host("produce"), env).stderr).toContain("are lost: nobody reads the pipe sink");
  rmSync(join(folder, "sink"));
  mkdirSync(join(folder, "sink"));
  expect(run(folder, host("produce"), env)).toMatchObject({
    status: 3,
    stderr: expect.stringContaining("io channel away cannot write sink: Is a directory\nhelp: "),
  });
});

test("an image with no rank draws no warning about ranks", () => {
  const folder = workspace({
    "net.cl": "kernel void smi_kernel_ckr_0(global char *table, char rank) { *table = rank; }",
    "host.c": readFileSync(inRepository("test/sdk/run-image.c"), "utf8").replace(
      "if (clEnqueueTask",
      'clSetKernelArg(kernel, 1, 1, "\\3");\n$&',
    ),
  });
  succeeded(run(folder, ["sh", "-c", "aoc -march=emulator net.cl && cc host.c -lOpenCL"], env));
  expect(run(folder, ["./a.out", "net.aocx", "smi_kernel_ckr_0"], env)).toMatchObject({
    status: 0,
    stderr: "",
  });
});
