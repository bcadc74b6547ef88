// Five Verilated cores in a ring, under the C++ and C headers. The scenarios check their own values.
import { spawnSync } from "node:child_process";
import { readFileSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { buildSimulation, routes } from "../../../src/index.js";
import { inRepository, workspace } from "../../support/workspace.js";

const inCluster = (name: string) => inRepository(`test/rtl-slow/core/cluster/${name}`);
const TOPOLOGY = inCluster("topology.json");

async function build(options = {}) {
  const outputDirectory = workspace();
  const files = [inCluster("scenarios.cpp")];
  const { executable } = await buildSimulation(TOPOLOGY, { files, outputDirectory, cables: 2, ...options });
  const run = (...args: unknown[]) => {
    const { status, stdout, stderr } = spawnSync(executable, args.map(String), { encoding: "utf8" });
    return { status, stdout, stderr };
  };
  return { run, tables: join(outputDirectory, "smi-routes") };
}

const DONE = { status: 0, stdout: "done\n", stderr: "" };
const cyclesOf = ({ stdout }) => Number(/^(\d+) cycles\ndone/m.exec(stdout)[1]);

test("a stream of ints takes at most 1.05 cycles an element, its start included", async () => {
  const cycles = cyclesOf((await build()).run("stream", 20_000));
  expect(cycles).toBeGreaterThan(20_000 + 163);
  expect(cycles).toBeLessThanOrEqual(21_000);
});

test("a cable has its latency and its rate", async () => {
  const { run } = await build({ cableLatency: 1000, packetInterval: 70 });
  expect(cyclesOf(run("stream", 1))).toBeGreaterThan(1000);
  // A packet holds seven ints.
  expect(cyclesOf(run("stream", 700))).toBeGreaterThan(1000 + 99 * 70);
});

test.each([undefined, 1])(
  "groups, any source and a degree of pushes before the pops work, with seed %s",
  async (seed) => {
    const { run } = await build({ seed });
    expect(run("groups")).toEqual(DONE);
    expect(run("degree")).toEqual(DONE);
  },
);

test("the C header shows an aborted job, resets it, and starts a clean one", async () => {
  const { run, tables } = await build();
  const { status, stdout, stderr } = run("abort", tables);
  expect(stdout).toMatch(/^rank 2 of 5: running.*\n {2}cable 0: \d+ packets sent, 1\d\d received\n/);
  // The kernel's stream holds two elements, and the core's last register one.
  expect(stdout).toContain("  port 0, pop: peer 0, 4997 elements remain; an element waits to be taken\n");
  expect(stdout).toContain("  port 7, alltoall's results: no message is open\n");
  expect([...stdout.matchAll(/port \d, (\w+):/g)].map(([, type]) => type)).toEqual(
    JSON.parse(readFileSync(inCluster("app.json"), "utf8")).operations.map(({ type }) => type),
  );
  expect(stdout).not.toContain("wrong use");
  expect(stderr).toMatch(
    /still running a job\n.*\n.*has no tables\n.*\n.*rank 2: warning: .*withdraws it\n$/,
  );
  expect([status, stdout.endsWith("done\n")]).toEqual([0, true]);
});

test("the C header refuses tables that do not suit the core", async () => {
  const { run, tables } = await build();
  const refusal = (folder: string, size = 5) => {
    const { status, stderr } = run("load", folder, size);
    expect(status).toBe(1);
    return stderr;
  };
  const tablesFor = async (topology: string, operations?: object[]) => {
    const metadata = operations ? JSON.stringify({ operations }) : readFileSync(inCluster("app.json"));
    const folder = workspace({ "t.json": topology, "app.json": metadata });
    return (await routes(join(folder, "t.json"), { outputDirectory: join(folder, "out") })).directory;
  };
  const ring = readFileSync(TOPOLOGY, "utf8");

  expect(run("load", tables, 5).status).toBe(0);
  expect(refusal(tables, 4)).toMatch(/made for 5 ranks, but the job has 4/);
  expect(refusal(tables, 33)).toMatch(/holds at most 32/);
  expect(refusal(await tablesFor(ring, [{ type: "barrier", port: 7 }]))).toMatch(/made for another program/);
  expect(refusal(await tablesFor(ring.replaceAll("ch1", "ch3")))).toMatch(/use cable 3, but .* --cables 2/);
  truncateSync(join(tables, "cks-rank0-channel1"), 2);
  expect(refusal(tables)).toMatch(/cks-rank0-channel1 is too short/);
  expect(refusal(join(tables, "absent"))).toMatch(/cannot read the routing table/);
});

test("a hang ends with who waits for whom", async () => {
  const { status, stderr } = (await build()).run("hang");
  expect(
    stderr
      .replace(/after \d+/, "after N")
      .replace(/^.*scenarios.cpp:\d+: /gm, "")
      .split("\n"),
  ).toEqual([
    "error: deadlock after N cycles",
    "note: rank 0, kernel stuck: waits to read m_axis_pop0_out: pop on port 0, from rank 2, 9 elements left",
    "note: rank 1, kernel stuck: waits to read m_axis_pop1_out: pop on port 1, from any rank, 1 element left",
    "note: rank 2, kernel stuck: waits to read m_axis_gather2_out: gather on port 2, 4 elements left of the share of rank 4, and 2 more shares; waits for ranks 0, 4",
    "note: rank 3, kernel stuck: waits to read m_axis_pop0_out, but an opening named a peer outside the job or the group",
    "note: no kernel is running on rank 4",
    "note: each waits for the next: rank 0 -> rank 2 -> rank 0",
    expect.stringMatching(/^help: /),
    "",
  ]);
  expect(status).toBe(3);
});

test("a hang names the line of each waiting call", async () => {
  const { stderr } = (await build()).run("sites");
  const waits = [...stderr.matchAll(/^(.*):(\d+): note: rank \d, kernel (\S+):/gm)];
  expect(waits).toHaveLength(8);
  for (const [, file, line, call] of waits)
    expect(readFileSync(file, "utf8").split("\n")[Number(line) - 1]).toContain(`"${call}"`);
});

test("a wrong opening draws a warning, and a wrong bench an error", async () => {
  const { run } = await build();
  expect(run("stream", 30, -1)).toMatchObject({
    status: 0,
    stderr:
      "warning: rank 0, s_axis_push0_open: wrong use: an opening named a peer outside the job or the group\n",
  });
  for (const [scenario, message] of [
    ["name", /no stream s_axis_push9_in .*\nhelp: it has s_axis_push0_open, /],
    ["width", /carries 4 bytes, but the kernel's stream carries 8/],
    ["outside", /code outside a kernel waits on m_axis_pop0_out/],
  ]) {
    expect(run(scenario)).toEqual({ status: 3, stdout: "", stderr: expect.stringMatching(message) });
  }
});
