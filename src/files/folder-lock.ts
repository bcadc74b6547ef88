// Lets one command at a time write a folder, also across the machines of a shared file system.
//
// The lock is a folder with one entry, named after its owner. It is taken by a rename, which succeeds only onto an
// absent or empty folder, and broken by removing that very entry, so that two who break it cannot both have it.
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  renameSync,
  rmdirSync,
} from "node:fs";
import { hostname } from "node:os";
import { join, resolve } from "node:path";
import { attempt } from "./attempt.js";
import { makeFolder } from "./make-folder.js";
import { randomWord } from "./random-word.js";
import { realPath } from "./real-path.js";

const LOCK = ".smi-lock";
const RETRY_MS = 20;
/**
 * Writing takes seconds at most. So an owner on another machine that stays longer was killed, and one that seems to
 * live here for minutes is stopped, or a later process with the same number.
 */
const PATIENCE_MS = { elsewhere: 30_000, alive: 300_000 };

const held = new Set<string>();

/** Equal for processes that mean the same by a process number. */
function machine(): string {
  let namespace = "";
  attempt(() => (namespace = readlinkSync("/proc/self/ns/pid")));
  return `${hostname()}-${namespace}`.replace(/[^\w.-]/g, "");
}

/** How long to wait for an owner. */
function patienceFor(owner: string): number {
  const [where, pid] = owner.split("+");
  if (where !== machine()) return PATIENCE_MS.elsewhere;
  try {
    process.kill(Number(pid), 0);
  } catch (cause) {
    if ((cause as NodeJS.ErrnoException).code === "ESRCH") return 0;
  }
  let isZombie = false;
  attempt(() => (isZombie = /\) Z [^)]*$/.test(readFileSync(`/proc/${pid}/stat`, "latin1"))));
  return isZombie ? 0 : PATIENCE_MS.alive;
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
    const waited = performance.now() - since;
    if (waited >= patienceFor(other)) {
      remove(lock, other);
      // Another user's may not be ours to break.
      if (waited > PATIENCE_MS.elsewhere && existsSync(join(lock, other))) return;
    }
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
