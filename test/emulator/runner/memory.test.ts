import { expect, test } from "vitest";
import { formatSummary } from "../../../src/cli/run-summary.js";
import { findBottlenecks } from "../../../src/report/analysis.js";
import { renderReport } from "../../../src/report/report-page.js";
import { renderTrace } from "../../../src/report/trace.js";
import { program, project } from "../support.js";

const N = 1000;
const SOURCE = program("memory");
const BUFFERS = { wide: "in=2", narrow: "in=2", uneven: "out=12", count_one: "total=1", poll: "flags=1" };

async function limited(memoryBandwidth: number | undefined, kernels: string[], more = {}, scheduling = {}) {
  const { run } = await project(SOURCE, 2);
  const buffers = kernels.flatMap((name) => BUFFERS[name] ?? []);
  const args = kernels.includes("poll") ? [] : [`n=${N}`];
  const result = await run({ memoryBandwidth, kernels, buffers, args, ...more }, scheduling);
  const of = (name: string) => result.profile.kernels.find((kernel) => kernel.name === name);
  return { ...result, of };
}

test("each access of the source counts its own bytes, whatever clang makes of it", async () => {
  const kernels = [...SOURCE.matchAll(/^CASE\((\w+)/gm)].map(([, name]) => name);
  const { finish } = await project(SOURCE, 2);
  const { profile } = await finish({ kernels, buffers: ["data=256", "settings=1"], memoryBandwidth: 1000 });
  const counted = profile.kernels.filter(({ rank, transport }) => rank === 0 && !transport);
  expect(Object.fromEntries(counted.map(({ name, memoryBytes }) => [name, memoryBytes]))).toEqual(
    Object.fromEntries(kernels.map((name) => [name, Number(name.split("_").at(-1))])),
  );
});

test.each([
  ["wide", 32, 4 * N],
  ["wide", 128, N],
  ["wide", undefined, N],
  ["uneven", 32, 1.5 * N],
  ["uneven", 1, 48 * N],
])("%s under a limit of %s takes %d cycles on each FPGA", async (name, limit, expected) => {
  const { cycles, of } = await limited(limit, [name]);
  expect(Math.abs(cycles / expected - 1)).toBeLessThan(0.005);
  expect(of(name)).toMatchObject({ busy: N, stalledReading: 0, stalledWriting: 0 });
  expect(of(name).stalledOnMemory).toBe(limit && cycles - N);
});

test("kernels get equal shares, and what one does not need goes to the others", async () => {
  const all = ["wide", "uneven", "narrow", "drain"];
  const { of, profile } = await limited(36, all);
  // While narrow takes its 4 bytes a cycle, the others get 16 each; then 18 each; and then wide gets all.
  const expected = { narrow: N, uneven: N + (32 * N) / 18, wide: ((128 + 48 + 4) * N) / 36 };
  for (const [name, end] of Object.entries(expected)) expect(Math.abs(of(name).end - end)).toBeLessThan(12);

  const own = ({ kernels }) =>
    kernels.flatMap(({ transport, end, stalledOnMemory }) => (transport ? [] : [end, stalledOnMemory]));
  for (const scheduling of [{ reverseOrder: true }, { shortcuts: false }, { eagerThreads: 2 }])
    expect(own((await limited(36, all, {}, scheduling)).profile)).toEqual(own(profile));
});

test("a wait for memory does not part an atomic function's read from its write", async () => {
  const { ranks } = await limited(1, ["count_one", "count_other"]);
  expect(ranks[0].buffers.total).toEqual([2 * N]);
});

test("polling memory for ever is still a deadlock, and a crash still has its line", async () => {
  expect((await limited(3, ["poll"], { maxCycles: 1_000_000 })).status).toBe("deadlock");
  const { faults } = await limited(8, ["uneven"], { buffers: ["out=11"] });
  expect(faults[0]).toMatchObject({ code: "buffer-overrun", location: { line: 16 } });
});

test("the summary, the page and the trace tell time lost to memory from time lost to channels", async () => {
  const result = await limited(1, ["narrow", "drain"], { timelines: true });
  expect(formatSummary(result)).toMatch(/busy +stalled on channels +on memory +mostly on/);
  expect(formatSummary(result)).toMatch(/narrow .* 25% +0% +75% +global memory, .*app.cl:21/);
  expect(formatSummary(result)).toMatch(/drain .* 25% +75% +0% +channel link/);
  expect(findBottlenecks(result)[0]).toMatchObject({
    title: "Memory sets the pace",
    detail: expect.stringMatching(/on ranks 0-1 is in use for (99|100)% of the run, with 4,000 bytes/),
  });
  const page = await renderReport(result, result.topology);
  expect(page).toMatch(
    /title="narrow">[^]*?>25%<\/td>\s*<td class="number">0%<\/td>\s*<td class="number">75%</,
  );
  const { args } = JSON.parse(renderTrace(result)).traceEvents.find(({ name }) => name === "narrow");
  const { stalledOnMemory, timeline } = result.of("narrow");
  expect(args["cycles stalled on memory"]).toBe(stalledOnMemory);
  expect(timeline.stalledOnMemory.reduce((sum, cycles) => sum + cycles)).toBe(stalledOnMemory);
});

test("a limit that is not a whole number of bytes is refused", async () => {
  const { refusal } = await project(SOURCE, 2);
  expect(await refusal({ memoryBandwidth: 0 })).toContain("memoryBandwidth is 0");
  expect(await refusal({ threads: 1.5 })).toContain("threads is 1.5");
});
