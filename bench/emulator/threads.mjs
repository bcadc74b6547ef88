// What threads gain on free cores, and cost on cores that other processes want.
import { spawn } from "node:child_process";
import { availableParallelism } from "node:os";
import { median, printTable } from "../measure.mjs";
import { busyRanks, inTurn } from "./busy.mjs";

const CORES = availableParallelism();
/** Each ends by itself if the benchmark is killed. */
const RIVAL = "for (const parent = process.ppid; process.ppid === parent; );";

function besideRivals(count, measure) {
  const rivals = Array.from({ length: count }, () =>
    spawn(process.execPath, ["-e", RIVAL], { stdio: "ignore" }),
  );
  try {
    return measure();
  } finally {
    for (const rival of rivals) rival.kill();
  }
}

export function printThreads() {
  const busy = busyRanks("4x4");
  const row = (label, rivals, flags, target) => {
    const runs = [["--threads=1"], flags].map((given) => () => busy.emulate(...given).seconds);
    const [one, all] = besideRivals(rivals, () => inTurn(runs)).map(median);
    return [label, one.toFixed(2), all.toFixed(2), (one / all).toFixed(2), target];
  };
  printTable(
    [`16 busy ranks on ${CORES} cores`, "One thread, s", "Threads, s", "Times as fast", "Target"],
    [
      row("all cores free", 0, [], "1.6 on two cores"),
      row("with --threads 64", 0, ["--threads=64"], "0.83"),
      row("other processes on all cores but one", CORES - 1, [], "0.83"),
      row("other processes on all cores", CORES, [], "0.83"),
    ],
  );
}
