import { mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { run } from "../../../src/emulator/generate-and-emulate.js";
import { lineCabling, topologyFile } from "../../../src/topology/shapes.js";
import { formatTopology } from "../../../src/topology/topology.js";
import { inRepository, smi, workspace } from "../../support/workspace.js";
import { expectCloseCycles } from "./support.js";

const WAYS = ["stream", "ping-pong", "both pop", "both push"];

const pair = () =>
  workspace({
    "ring.cl": readFileSync(inRepository("test/rtl-slow/run/ring.cl")),
    "topology.json": formatTopology(topologyFile(lineCabling(2), { program: "ring" })),
  });

const argsOf = ({ way = "stream", messages = 1, n = 1, pause = 0 }) =>
  Object.entries({ way: WAYS.indexOf(way), messages, n, pause }).map((entry) => entry.join("="));

function talk(traffic, options = {}, directory = pair()) {
  const outputDirectory = join(directory, "out");
  const given = { outputDirectory, args: argsOf(traffic), buffers: ["out=1"], ...options };
  return run(join(directory, "topology.json"), given);
}

const flagsOf = (traffic) => [
  ...["run", "topology.json", "--buffer", "out=1"],
  ...argsOf(traffic).flatMap((arg) => ["--arg", arg]),
];

const sumOf = ({ ranks }) => ranks[0].buffers.out[0] + ranks[1].buffers.out[0];

test.each([
  { messages: 1, n: 20_000 },
  { messages: 100, n: 23 },
  { messages: 300, n: 1 },
  { messages: 40, n: 1, way: "ping-pong" },
  { messages: 2, n: 9000, pause: 30_000 },
  { messages: 4, n: 500, way: "ping-pong", options: { cableLatency: 3, packetInterval: 1 } },
  { messages: 1, n: 5000, options: { cableLatency: 700, packetInterval: 20 } },
])("%j gives the right sum in the model's cycles", async ({ options, ...traffic }) => {
  const { messages, n } = traffic;
  const [circuit, model] = [await talk(traffic, { ...options, rtl: true }), await talk(traffic, options)];
  expect(circuit.explanation).toBe("");
  expect(sumOf(circuit)).toBe((messages * n * (messages + n - 2)) / 2);
  expectCloseCycles(circuit.cycles, model.cycles, messages);
  expect(circuit.profile.kernels.map(({ name }) => name)).toEqual(["talk", "talk"]);
  expect(circuit.profile.fifos).toEqual([]);
  expect(circuit.profile.cables[0].packets).toBeGreaterThan(n / 7);
});

test("the kernel latency delays the user's writes, and costs no rate", async () => {
  const [plain, delayed] = await Promise.all(
    [1, 101].map((kernelLatency) => talk({ n: 3000 }, { rtl: true, kernelLatency })),
  );
  expect(sumOf(delayed)).toBe(sumOf(plain));
  // The first 32 cycles or so pass while the transport clears its RAMs.
  expect(delayed.cycles - plain.cycles).toBeGreaterThanOrEqual(60);
  expect(delayed.cycles - plain.cycles).toBeLessThanOrEqual(200);
});

test("any seed and any number of threads give the same buffers, and one seed the same cycles", async () => {
  const traffic = { way: "ping-pong", messages: 6, n: 700 };
  const directory = pair();
  const explored = await talk(traffic, { rtl: true, explore: 10 }, directory);
  expect(explored.exploration).toEqual({ tried: 10 });
  const [one, two] = await Promise.all(
    [1, 2].map((threads) => talk(traffic, { rtl: true, seed: 3, threads }, directory)),
  );
  expect(two.profile).toEqual(one.profile);
  expect(one.cycles).toBeGreaterThan(explored.cycles);
});

test.each([
  { way: "both pop", line: 17 },
  { way: "both push", n: 1_000_000, line: 16 },
])("where $way, the deadlock is explained at the user's line", async ({ line, ...traffic }) => {
  const directory = pair();
  const [circuit, model] = [
    await talk(traffic, { rtl: true }, directory),
    await talk(traffic, {}, directory),
  ];
  expect(circuit.status).toBe("deadlock");
  expect(circuit.explanation).toContain(`ring.cl:${line}:`);
  expect(circuit.deadlock.cause).toBe(model.deadlock.cause);
  // The circuit holds as many elements as the model does, but for a spare slot here and there.
  const [done, modelled] = [circuit, model].map(({ explanation }) =>
    Number(/([\d,]+) of [\d,]+ elements done/.exec(explanation)[1].replaceAll(",", "")),
  );
  expect(done).toBeGreaterThanOrEqual(modelled);
  expect(done).toBeLessThanOrEqual(modelled + 16);
});

/** The values that the first signal of this name takes, each with its time in cycles. */
function changesOf(waveform: string, signal: string) {
  const [, code] = new RegExp(`\\$var wire +\\d+ (\\S+) ${signal} `).exec(waveform);
  let cycle = 0;
  return waveform.split("\n").flatMap((line) => {
    if (line.startsWith("#")) cycle = Number(line.slice(1)) / 1000;
    const [, bits, changed] = /^b([01]+) (\S+)$/.exec(line) ?? /^([01])(\S+)$/.exec(line) ?? [];
    return changed === code ? [{ cycle, value: BigInt(`0b${bits}`) }] : [];
  });
}

test("a waveform shows each rank's signals, which start as noise that the seed chooses", () => {
  const directory = pair();
  const traced = (...flags: string[]) => {
    const command = [...flagsOf({ n: 5 }), "--rtl", "--waveform", "waves", "--json", ...flags];
    const { status, stdout, stderr } = smi(directory, command);
    expect(status, stderr).toBe(0);
    return { ...JSON.parse(stdout), receiver: readFileSync(join(directory, "waves/rank1.vcd"), "utf8") };
  };
  const { cycles, receiver } = traced();
  expect(readdirSync(join(directory, "waves"))).toEqual(["rank0.vcd", "rank1.vcd"]);
  const results = changesOf(receiver, "smi_pop0_results_data");
  const last = results.findLast(({ value }) => value === 4n);
  expect(last.cycle).toBe(cycles - 1);
  expect(results.filter(({ cycle }) => cycle > last.cycle - 4 && cycle <= last.cycle)).toMatchObject(
    [1n, 2n, 3n, 4n].map((value) => ({ value })),
  );
  const noise = (waveform: string) => changesOf(waveform, "second_from_ram")[0].value;
  expect(noise(traced().receiver)).toBe(noise(receiver));
  expect(noise(traced("--seed", "1").receiver)).not.toBe(noise(receiver));
});

test("a waveform that cannot be written is an error with its cause", () => {
  const directory = pair();
  mkdirSync(join(directory, "waves"));
  symlinkSync("/dev/full", join(directory, "waves/rank1.vcd"));
  const { status, stderr } = smi(directory, [...flagsOf({}), "--rtl", "--waveform", "waves"]);
  expect(status).toBe(1);
  expect(stderr).toMatch(/cannot write waves\/rank1.vcd: the disk is full/);
});
