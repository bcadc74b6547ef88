// Installs pinned Python packages in a virtual environment, which is kept until the pins change.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";

/** The `bin` folder of an environment with exactly the packages of these requirements files. */
export function pythonEnvironment(description, requirements) {
  const hash = createHash("sha256").update(execFileSync("python3", ["-VV"]));
  for (const path of requirements) hash.update(readFileSync(path));
  const cache = process.env.XDG_CACHE_HOME || join(homedir(), ".cache");
  const folder = join(cache, "smi-python", hash.digest("hex").slice(0, 16));
  const finished = join(folder, "finished");
  if (!existsSync(finished)) {
    console.error(`Installing ${description} in ${folder}`);
    const pip = (...args) =>
      execFileSync(join(folder, "bin/python"), ["-m", "pip", "--disable-pip-version-check", ...args], {
        stdio: "inherit",
      });
    execFileSync("python3", ["-m", "venv", "--clear", folder], { stdio: "inherit" });
    // So a package that the files forget to pin fails the check.
    pip("install", "--quiet", "--no-deps", ...requirements.flatMap((path) => ["-r", path]));
    pip("check");
    writeFileSync(finished, "");
  }
  return join(folder, "bin");
}
