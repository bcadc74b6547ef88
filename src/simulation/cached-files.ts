import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { cached } from "../toolchain/cache.js";

/** A folder of these files that never changes, as the output folder may while another command shares it. */
export function cachedFiles(files: Iterable<readonly [string, string | Uint8Array]>): Promise<string> {
  const named = [...files];
  const key = named.flatMap(([name, content]) => [name, Buffer.from(content).toString("latin1")]);
  return cached(["files", ...key], async (folder) => {
    for (const [name, content] of named) writeFileSync(join(folder, name), content);
  });
}
