// What it costs to compare the SMI calls of separate processes: eight ranks in a ring, with and without.
import { execFileSync, spawnSync } from "node:child_process";
import { cpSync } from "node:fs";
import { inRepository, median, printTable, scratchDirectory, SMI } from "./measure.mjs";

const RANKS = 8;
const PAIRS = 7;
const cwd = scratchDirectory();
const smi = (...args) => execFileSync(process.execPath, [SMI, ...args], { cwd, encoding: "utf8" });

cpSync(inRepository("test/deploy/fixtures"), cwd, { recursive: true });
smi("topology", "ring", `${RANKS}`, "--program", "meetings", "-o", "ring.json");
smi("build", "ring.json", "-o", "ring");
const include = `-I${inRepository("runtime/include")}`;
execFileSync("cc", [include, "-Iring", "meetings_host.c", "-lOpenCL", "-o", "host"], { cwd });
const exports = smi("launch", "--print-env");

/** Wall and processor seconds of a job, with no launcher to dilute them. */
function time(stepsOf, crossChecks) {
  const hosts = Array.from(
    { length: RANKS },
    (_, rank) => `./host ${rank} ${RANKS} ring ${stepsOf(rank)} &\n`,
  );
  const { stderr } = spawnSync("/usr/bin/time", ["-f", "%e %U %S", "sh"], {
    cwd,
    input: `${exports}export SMI_CROSS_CHECKS=${crossChecks}\n${hosts.join("")}wait`,
    encoding: "utf8",
    stdio: ["pipe", "ignore", "pipe"],
  });
  if (stderr.trim().includes("\n")) throw new Error(stderr);
  const [wall, user, system] = stderr.split(" ").map(Number);
  return [wall, user + system];
}

function compare(stepsOf) {
  const pairs = Array.from({ length: PAIRS }, (_, pair) => {
    // Each goes first by turns.
    const [first, second] = [pair % 2, 1 - (pair % 2)].map((crossChecks) => time(stepsOf, crossChecks));
    return pair % 2 ? [second, first] : [first, second];
  });
  return [0, 1].flatMap((column) => [
    median(pairs.map(([without]) => without[column])).toFixed(2),
    median(pairs.map(([without, checked]) => checked[column] / without[column])).toFixed(2),
  ]);
}

const toNeighbours = (count, elements) => (rank) =>
  `${rank % 2 ? "pop" : "push"}:${count}:${rank ^ 1}:${elements}`;

printTable(
  ["Eight ranks", "Wall without, s", "Ratio", "Processor without, s", "Ratio"],
  [
    ["four streams of 400,000 ints", ...compare(toNeighbours(400_000, 400_000))],
    ["four times 100,000 messages of one int", ...compare(toNeighbours(1, 100_000))],
    ["4,000 reductions of one int, in two groups by turns", ...compare(() => "groups:0:1:2000")],
    ["2,000 launches of one reduction each", ...compare(() => "sum:1:0:1 ".repeat(2000))],
  ],
);
