// `smi run --rtl`: how long it builds, how fast it runs, and the circuit's cycles beside the model's.
import { join } from "node:path";
import { printTable, scratchDirectory } from "./measure.mjs";
import { workloadsIn } from "./transport/workloads.mjs";

const directory = scratchDirectory();
process.env.SMI_CACHE_DIR = join(directory, "cache");
const model = workloadsIn(directory);
const circuit = model.withFlags("--rtl", "--threads=1");
const number = (value) => value.toLocaleString("en-US");
const rounded = (value) => number(Number(value.toPrecision(2)));

function timed(stream) {
  const start = performance.now();
  const cycles = circuit.stream({ shape: "line 2", ...stream });
  return { cycles, seconds: (performance.now() - start) / 1000 };
}

const [first, another, cached] = ["float", "int", "int"].map((type) => timed({ type, n: 1 }));
const long = timed({ n: 300_000 });
printTable(
  ["A push and a pop on two ranks", "Measured", "Target"],
  [
    ["first run ever, which builds the emulator, s", rounded(first.seconds), ""],
    ["a new transport, s", rounded(another.seconds), ""],
    ["a cached transport, s", rounded(cached.seconds), ""],
    ["cycles a second, on one thread", rounded(long.cycles / (long.seconds - cached.seconds)), "20,000"],
  ],
);

const [PAIR, TORUS] = ["line 2", "torus 2x4"];
const CASES = {
  "20,000 ints to a neighbour": (on) => on.stream({ shape: PAIR }),
  "100 messages of 23 ints": (on) => on.stream({ shape: PAIR, messages: 100, n: 23 }),
  "20 round trips of one int": (on) => Math.round(40 * on.oneWay(PAIR, 1, 20)),
  "allreduce of 2,000 ints on 8 ranks": (on) => on.collective("allreduce", TORUS, { n: 2000 }),
  "allreduce of 2,000 floats on 8 ranks": (on) =>
    on.collective("allreduce", TORUS, { n: 2000, type: "float" }),
  "allreduce of one float on 8 ranks": (on) => on.collective("allreduce", TORUS, { n: 1, type: "float" }),
};
printTable(
  ["Cycles", "Model", "Circuit"],
  Object.entries(CASES).map(([name, cyclesOn]) => [name, ...[model, circuit].map(cyclesOn).map(number)]),
);
