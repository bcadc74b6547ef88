// One core's speed beside that of an earlier release, which is built from the repository's history.
import { execFileSync, spawnSync } from "node:child_process";
import { mkdirSync, realpathSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { inRepository, printTable } from "../measure.mjs";
import { busyRanks, directory, leastInTurn, rounded } from "./busy.mjs";

const RELEASE = "7c6766d";

function buildRelease() {
  const archive = spawnSync("git", ["archive", RELEASE], { cwd: inRepository(""), maxBuffer: 1 << 28 });
  if (archive.status !== 0) return undefined;
  const cwd = join(directory, RELEASE);
  mkdirSync(cwd);
  execFileSync("tar", ["x"], { cwd, input: archive.stdout });
  symlinkSync(realpathSync(inRepository("node_modules")), join(cwd, "node_modules"));
  execFileSync(process.execPath, ["scripts/bundle.mjs"], { cwd });
  return join(cwd, "dist/smi.cjs");
}

export function printAgainstEarlierRelease() {
  const command = buildRelease();
  if (!command) return console.log(`Commit ${RELEASE} is not in this checkout, so it is not compared.\n`);
  console.log(`One thread, in modelled cycles a second. Target: at least as fast as at ${RELEASE}.\n`);
  printTable(
    ["Busy ranks", `At ${RELEASE}`, "Now", "Times as fast"],
    ["int", "float8"].map((type) => {
      const [before, now] = [busyRanks("2x4", type, command), busyRanks("2x4", type)];
      const [wholeBefore, wholeNow, startBefore, startNow] = leastInTurn([
        ...[before.wholeCommand, () => now.wholeCommand("--threads=1")],
        ...[before.startUp, now.startUp],
      ]);
      const rates = [before.cycles / (wholeBefore - startBefore), now.cycles / (wholeNow - startNow)];
      return [`8, ${type}`, ...rates.map(rounded), (rates[1] / rates[0]).toFixed(2)];
    }),
  );
}
