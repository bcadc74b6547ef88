// Draws programs, cablings, groups, messages, pauses, stalls and latencies, and compares every value.
// SMI_STRESS_DRAWS sets how many, and SMI_STRESS_FIRST where to begin: `npm run test:stress` makes 5,000.
import { test } from "vitest";
import { upTo } from "../../src/topology/shapes.js";
import { drawCabling, drawPort, drawSteps } from "./support/draws.js";
import { delayRams } from "./support/late-rams.js";
import { seededRandom } from "./support/random.js";
import { scriptedCluster } from "./support/script.js";

const DRAWS = Number(process.env.SMI_STRESS_DRAWS ?? 40);
const FIRST = Number(process.env.SMI_STRESS_FIRST ?? 0);

/** Compiling costs more than running, so successive draws share a program. */
const DRAWS_PER_PROGRAM = 10;

/** A window is widened while its sender still posts. */
const RARE_DRAWS = [2254];

test.each([...new Set([...upTo(DRAWS).map((i) => FIRST + i), ...RARE_DRAWS])])("draw %i", async (draw) => {
  const forProgram = seededRandom(1_000_000 + Math.floor(draw / DRAWS_PER_PROGRAM));
  const ports = upTo(2 + forProgram.below(5)).map(() => drawPort(forProgram));
  const random = seededRandom(draw);
  const cabling = drawCabling(random);
  const built = await scriptedCluster(ports, cabling);
  if (forProgram.below(4) === 0) delayRams(built, 4);
  const kernelLatency = random.pick([1, 1, 2, 12, 1 + random.below(30)]);
  await built.check(drawSteps(ports, cabling.ranks, random), {
    kernelLatency,
    seed: draw % 4 === 0 ? undefined : draw,
  });
});
