import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, readdirSync, readFileSync, renameSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { withFolderLock } from "../../src/files/folder-lock.js";
import { writeFiles } from "../../src/files/write-files.js";
import { workspace } from "../support/workspace.js";

/** Leaves the lock as the process `pid` of this machine would have it. */
function lockFor(folder: string, pid: number) {
  const lock = join(folder, ".smi-lock");
  const [ours] = withFolderLock(folder, () => readdirSync(lock));
  const owner = join(lock, ours.replace(`+${process.pid}+`, `+${pid}+`));
  mkdirSync(owner, { recursive: true });
  return owner;
}

const writeBoth = (folder: string) =>
  writeFiles(["a", "inner/b"].map((name) => ({ path: join(folder, name), content: "second" })));

test("files are written only once the owner of their folder has finished", async () => {
  const folder = workspace();
  const first = spawn("sh", ["-c", "sleep 0.3; printf first > a; rmdir .smi-lock/*"], { cwd: folder });
  lockFor(folder, first.pid!);
  writeBoth(folder);
  await once(first, "close");
  expect(readFileSync(join(folder, "a"), "utf8")).toBe("second");
  expect(readdirSync(folder)).toEqual(["a", "inner"]);
});

test("the lock of a killed command is broken at once, and one from another machine after a while", () => {
  const folder = workspace();
  let seconds = 0;
  const clock = vi.spyOn(performance, "now").mockImplementation(() => 1000 * seconds++);
  onTestFinished(() => clock.mockRestore());
  const { pid } = spawnSync("true");
  lockFor(folder, pid);
  seconds = 0;
  writeBoth(folder);
  expect(seconds).toBeLessThan(5);

  renameSync(lockFor(folder, pid), join(folder, ".smi-lock", `elsewhere+${pid}+x`));
  writeBoth(folder);
  expect(seconds).toBeGreaterThan(30);
  expect(readdirSync(folder)).toEqual(["a", "inner"]);
});

test("so is that of a killed command that its parent has not yet noticed", () => {
  const folder = workspace();
  const owner = spawn("sleep", ["100"]);
  lockFor(folder, owner.pid!);
  owner.kill("SIGKILL");
  const started = Date.now();
  writeBoth(folder);
  expect(Date.now() - started, "it waited as for a living owner").toBeLessThan(100_000);
  expect(readdirSync(folder)).toEqual(["a", "inner"]);
});

test("a failure gives the lock back", () => {
  const folder = workspace();
  expect(() => withFolderLock(folder, () => withFolderLock(folder, () => JSON.parse("{")))).toThrow();
  expect(readdirSync(folder)).toEqual([]);
});
