// Lets one command at a time write a folder, also across the machines of a shared file system.
//
// The lock is a folder with one entry, named after its owner. It is taken by a rename, which succeeds only onto an
// absent or empty folder, and broken by removing that very entry, so that two who break it cannot both have it.
import { existsSync, mkdirSync, readdirSync, readlinkSync, renameSync, rmdirSync } from "node:fs";
import { hostname } from "node:os";
import { join, resolve } from "node:path";
import { attempt } from "./attempt.js";
import { makeFolder } from "./make-folder.js";
import { randomWord } from "./random-word.js";
import { realPath } from "./real-path.js";

const LOCK = ".smi-lock";
const RETRY_MS = 20;
/** Writing takes moments, so an owner that stays this long was killed, on a machine where we cannot look. */
const PATIENCE_MS = 30_000;

const held = new Set<string>();

/** Equal for processes that mean the same by a process number. */
function machine(): string {
  let namespace = "";
  attempt(() => (namespace = readlinkSync("/proc/self/ns/pid")));
  return `${hostname()}-${namespace}`.replace(/[^\w.-]/g, "");
}

function hasDied(owner: string): boolean {
  const [where, pid] = owner.split("+");
  try {
    if (where === machine()) process.kill(Number(pid), 0);
    return false;
  } catch (cause) {
    return (cause as NodeJS.ErrnoException).code === "ESRCH";
  }
}

function tryToTake(lock: string, owner: string): boolean {
  const draft = `${lock}.${owner}`;
  try {
    makeFolder(draft);
    mkdirSync(join(draft, owner));
    renameSync(draft, lock);
    return true;
  } catch (cause) {
    remove(draft, owner);
    if (["ENOTEMPTY", "EEXIST"].includes((cause as NodeJS.ErrnoException).code!)) return false;
    throw cause;
  }
}

function remove(lock: string, owner: string): void {
  for (const path of [join(lock, owner), lock]) attempt(() => rmdirSync(path));
}

function take(lock: string, owner: string): void {
  let [watched, since] = ["", performance.now()];
  while (!tryToTake(lock, owner)) {
    let other = "";
    attempt(() => ([other = ""] = readdirSync(lock)));
    if (other !== watched) [watched, since] = [other, performance.now()];
    const isOverdue = performance.now() - since > PATIENCE_MS;
    if (isOverdue || hasDied(other)) remove(lock, other);
    // Another user's may not be ours to break.
    if (isOverdue && existsSync(join(lock, other))) return;
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, RETRY_MS);
  }
}

/** Runs `write` while no other command writes the folder. Calls may nest. */
export function withFolderLock<T>(folder: string, write: () => T): T {
  // Where a folder or a lock cannot be made, `write` either has nothing to change or will say what is wrong.
  if (!attempt(() => makeFolder(folder))) return write();
  const lock = resolve(realPath(folder), LOCK);
  if (held.has(lock)) return write();
  const owner = [machine(), process.pid, randomWord()].join("+");
  attempt(() => take(lock, owner));
  held.add(lock);
  try {
    return write();
  } finally {
    held.delete(lock);
    remove(lock, owner);
  }
}
