// The tools are deterministic, so a design that has not changed need not be placed again.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { cached, folderDigest } from "../../dist/lib/toolchain/cache.js";
import { inRepository } from "../measure.mjs";

/** What `step(...inputs)` gives, from the cache if it has run before with these scripts and tools. */
export async function remembered(step, ...inputs) {
  const key = [folderDigest(inRepository("bench/synthesis/flow")), step.name, JSON.stringify(inputs)];
  const entry = await cached(key, async (folder) =>
    writeFileSync(join(folder, "result.json"), JSON.stringify(step(...inputs))),
  );
  return JSON.parse(readFileSync(join(entry, "result.json"), "utf8"));
}
