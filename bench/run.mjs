// Runs every bench/<name>.bench.mjs, or only those named: `npm run bench -- transport routes`.
// Flags after the names go to those benchmarks.
import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { fileURLToPath } from "node:url";

const SUFFIX = ".bench.mjs";
const available = readdirSync(new URL(".", import.meta.url))
  .filter((file) => file.endsWith(SUFFIX))
  .map((file) => file.slice(0, -SUFFIX.length));
const words = process.argv.slice(2);
const firstFlag = words.findIndex((word) => word.startsWith("--"));
const flags = firstFlag < 0 ? [] : words.splice(firstFlag);
const chosen = words.length > 0 ? words : available;

const unknown = chosen.find((name) => !available.includes(name));
if (unknown) {
  console.error(`There is no benchmark "${unknown}". Choose from: ${available.join(", ")}.`);
  process.exit(2);
}
for (const name of chosen) {
  console.log(`\n# ${name}\n`);
  const script = fileURLToPath(new URL(name + SUFFIX, import.meta.url));
  if (spawnSync(process.execPath, [script, ...flags], { stdio: "inherit" }).status !== 0)
    process.exitCode = 1;
}
