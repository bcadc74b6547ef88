// Ranks that all stream without pause, on a torus, and the ways of timing them.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { inRepository, scratchDirectory, SMI, timeNode } from "../measure.mjs";

export const directory = scratchDirectory();
const times = join(directory, "times.json");
export const env = {
  PATH: process.env.PATH,
  SMI_CACHE_DIR: join(directory, "cache"),
  SMI_EMULATOR_TIMES: times,
};

export const rounded = (value) => Number(value.toPrecision(3)).toLocaleString("en-US");

const TYPES = { int: [], float8: ["-DTYPE=float8", "-DSMI_TYPE=SMI_FLOAT8"] };
const RANK_ELEMENTS = 2_000_000;
const TRIES = 3;

/** Runs it once, which also leaves optimised code in the cache. `command` may be another checkout's. */
export function busyRanks(torus, type = "int", command = SMI) {
  const smi = (args) => execFileSync(process.execPath, [command, ...args], { env, maxBuffer: 1 << 28 });
  const topology = join(directory, `${torus}.json`);
  smi(["topology", "torus", torus, "-o", topology]);
  const streaming = (n) => [
    ...["run", topology, inRepository("bench/programs/busy.cl"), ...TYPES[type]],
    ...[
      "-o",
      join(directory, command === SMI ? "busy" : "busy-before"),
      "--buffer",
      "out=1",
      "--arg",
      `n=${n}`,
    ],
  ];
  const ranks = torus.split("x").reduce((width, height) => width * height);
  const long = streaming(Math.round(RANK_ELEMENTS / ranks / (type === "int" ? 1 : 2)));
  // Exploring compiles the optimised code at once.
  smi([...streaming(1), "--explore", "1"]);
  const { cycles } = JSON.parse(smi([...long, "--json"]));
  return {
    ranks,
    cycles,
    long,
    wholeCommand: (...flags) => timeNode([command, ...long, ...flags], env),
    startUp: () => timeNode([command, ...streaming(1)], env),
    /** By the emulator's own clock: the seconds of the run, and of its parts that only one thread can do. */
    emulate(...flags) {
      timeNode([command, ...long, ...flags], env);
      const { wholeNs, sharedNs } = JSON.parse(readFileSync(times, "utf8"));
      return { seconds: wholeNs / 1e9, serialSeconds: (wholeNs - sharedNs) / 1e9 };
    },
  };
}

/** Takes the measurements in turn, so that a noisy machine slows all alike, and gives each one's results. */
export function inTurn(measurements, tries = TRIES) {
  const rounds = Array.from({ length: tries }, () => measurements.map((measure) => measure()));
  return measurements.map((_, i) => rounds.map((round) => round[i]));
}

/** Noise only ever adds. */
export const leastInTurn = (measurements, tries) =>
  inTurn(measurements, tries).map((all) => Math.min(...all));
