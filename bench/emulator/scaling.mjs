// More and more busy ranks: their cost, and how much of it threads cannot share.
import { peakMegabytes, printTable } from "../measure.mjs";
import { busyRanks, env, inTurn, rounded } from "./busy.mjs";

const PREDICTED_CORES = 16;

function scale(torus) {
  const busy = busyRanks(torus);
  const { ranks, cycles } = busy;
  const [alone, shared] = inTurn([() => busy.emulate("--threads=1"), busy.emulate], 2);
  const least = (runs, field) => Math.min(...runs.map((run) => run[field]));
  const seconds = least(alone, "seconds");
  // The serial part is timed with threads, when it must fetch the ranks' state from other cores.
  const serial = least(shared, "serialSeconds") / seconds;
  const longestShare = Math.ceil(ranks / PREDICTED_CORES) / ranks;
  return [
    ranks,
    rounded(Math.min(busy.startUp(), busy.startUp())),
    rounded((1e9 * seconds) / cycles / ranks),
    rounded(cycles / least(shared, "seconds")),
    `${(100 * serial).toFixed(1)}%`,
    (1 / (serial + (1 - serial) * longestShare)).toFixed(1),
    Math.round(peakMegabytes(busy.long, env)),
  ];
}

export function printScaling() {
  console.log("Targets: 200,000 modelled cycles a second on 8 ranks; a steady cost a rank; 1,024 MB.\n");
  printTable(
    [
      ...["Busy ranks", "Start-up, s", "ns a rank and cycle, on one thread", "Modelled cycles a second"],
      ...["Serial share", `Predicted speed-up on ${PREDICTED_CORES} cores`, "Peak MB"],
    ],
    ["2x4", "4x8", "15x17"].map(scale),
  );
}
