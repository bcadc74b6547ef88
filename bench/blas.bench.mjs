// Modelled cycles of examples/gesummv on one FPGA and on two, and the time that `smi blas` takes.
import { cyclesOnOneAndTwo, example, printUnderMemoryLimits } from "./gesummv.mjs";
import { printTable, scratchDirectory, timeAgainstStartUp } from "./measure.mjs";

const WIDTH = 16;
const runs = [
  [256, false],
  [1024, false],
  [256, true],
  [1024, true],
  [2048, true],
];
printTable(
  ["N", "Channels", "One FPGA, modelled cycles", "Two FPGAs", "Limit"],
  runs.map(([n, wide]) => [
    n,
    wide ? "wide" : "scalar",
    ...[...cyclesOnOneAndTwo(n, wide), (n * n) / (wide ? WIDTH : 1)].map((cycles) =>
      cycles.toLocaleString("en"),
    ),
  ]),
);

printUnderMemoryLimits([32, 64, 128, 245]);

const { seconds, ratio } = timeAgainstStartUp(["blas", example("two-fpgas.json"), "-o", scratchDirectory()]);
printTable(
  ["Command", "Seconds", "Times Node's start-up"],
  [["smi blas two-fpgas.json", seconds.toFixed(2), ratio.toFixed(1)]],
);
