// Kernels promise a compiler, with `ivdep safelen(4)`, that no value is needed within four iterations of its write.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { torusCabling, upTo } from "../../src/topology/shapes.js";
import { delayRams } from "./support/late-rams.js";
import { seededRandom } from "./support/random.js";
import type { Step } from "./support/reference.js";
import type { PortSpec } from "./support/script-program.js";
import { scriptedCluster } from "./support/script.js";

const RANKS = 4;
const STREAM: PortSpec = { operation: "stream", type: "int", anySource: true };
const ALLTOALL: PortSpec = { operation: "alltoall", type: "int" };
const BROADCAST: PortSpec = { operation: "broadcast", type: "int" };

/** Mostly short messages, which keep the RAMs busiest. */
function stepsFor(ports: PortSpec[], seed: number): Step[] {
  const random = seededRandom(seed);
  const rank = () => random.below(RANKS);
  return ports.flatMap(({ anySource }, port) => [
    ...upTo(150).map(() => ({
      port,
      count: 1 + random.below(random.pick([1, 3, 16, 100])),
      root: rank(),
      to: rank(),
    })),
    ...(anySource ? [{ port, count: 2, to: 0, senders: upTo(30).map(rank) }] : []),
  ]);
}

test("every kernel works when its RAMs show a write four iterations late", async () => {
  const ports = [STREAM, ALLTOALL, BROADCAST];
  const built = await scriptedCluster(ports, torusCabling(2, 2));
  const promises = readFileSync(built.devicePath, "utf8").match(/^#pragma ivdep safelen\(4\)$/gm)!;
  expect(delayRams(built, 4)).toHaveLength(promises.length);
  for (const seed of [undefined, 1, 2]) await built.check(stepsFor(ports, seed ?? 0), { seed });
});

test.each([
  { kernels: /push|pop/, port: STREAM, distance: 12 },
  { kernels: /admit/, port: ALLTOALL, distance: 5 },
  { kernels: /mailbox/, port: ALLTOALL, distance: 5 },
])("$kernels fails at $distance", async ({ kernels, port, distance }) => {
  const built = await scriptedCluster([port], torusCabling(2, 2));
  delayRams(built, distance, kernels);
  const { status, wrong } = await built.attempt(stepsFor([port], 0), { maxCycles: 1_000_000 });
  expect([status, wrong]).not.toEqual(["ok", []]);
});
