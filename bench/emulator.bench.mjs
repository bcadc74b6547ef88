// How fast `smi run` is: from a cold cache and a warm one, on more and more busy ranks, and on threads.
import { join } from "node:path";
import { directory, env, inTurn, rounded } from "./emulator/busy.mjs";
import { printAgainstEarlierRelease } from "./emulator/earlier-release.mjs";
import { printScaling } from "./emulator/scaling.mjs";
import { printThreads } from "./emulator/threads.mjs";
import { printUnderMemoryLimits } from "./gesummv.mjs";
import { inRepository, median, printTable, SMI, timeNode } from "./measure.mjs";

function example(name, ...flags) {
  const args = ["run", inRepository(`examples/${name}/topology.json`), "-o", join(directory, name), ...flags];
  return (...more) => timeNode([SMI, ...args, ...more], env);
}

const ring = example("ring", "--buffer", "out=1");
const collectives = example("collectives", "--buffer", "scaled=16", "--buffer", "total=1");
const [first, another] = [ring(), collectives()];
const [cached, onOneThread] = inTurn([ring, () => ring("--threads=1")], 7).map(median);
printTable(
  ["Whole command", "Seconds", "Target"],
  [
    ["first run ever, which builds the emulator", rounded(first), ""],
    ["a new program (examples/collectives)", rounded(another), ""],
    ["a cached program (examples/ring)", rounded(cached), "under 0.5"],
    ["the same with --threads 1", rounded(onOneThread), "no faster"],
  ],
);

printAgainstEarlierRelease();
printThreads();
printScaling();
printUnderMemoryLimits([64]);
