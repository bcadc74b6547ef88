// Replaces a folder's files all at once: the new folder is built beside the old, and the two change places.
import {
  chmodSync,
  cpSync,
  existsSync,
  linkSync,
  lstatSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmdirSync,
  rmSync,
  statSync,
  unlinkSync,
  writeFileSync,
} from "node:fs";
import { basename, dirname, join } from "node:path";
import { attempt } from "./attempt.js";
import { withFolderLock } from "./folder-lock.js";
import { makeFolder } from "./make-folder.js";
import { realPath } from "./real-path.js";
import { failToWrite } from "./system-error.js";

const ABANDONED_AFTER_MS = 10 * 60 * 1000;
const SWAP_ATTEMPTS = 20;

function holds(path: string, content: Uint8Array): boolean {
  let same = false;
  attempt(() => (same = readFileSync(path).equals(content)));
  return same;
}

/** Quicker than `rmSync` on a folder of plain files, which is the usual case. */
function remove(path: string): void {
  const isGone = attempt(() => {
    for (const name of readdirSync(path)) unlinkSync(`${path}/${name}`);
    rmdirSync(path);
  });
  if (!isGone && existsSync(path)) rmSync(path, { recursive: true, force: true });
}

const scratchPrefix = (folder: string): string => `.${basename(folder)}.tmp-`;

/** Undoes what a killed run left: puts the old folder back if it had just been moved, and clears the rest. */
function tidyUp(folder: string): void {
  const parent = dirname(folder);
  for (const name of readdirSync(parent).filter((entry) => entry.startsWith(scratchPrefix(folder)))) {
    const scratch = join(parent, name);
    attempt(() => {
      const isAbandoned = Date.now() - lstatSync(scratch).mtimeMs > ABANDONED_AFTER_MS;
      if (!existsSync(folder) && existsSync(join(scratch, "new")))
        attempt(() => renameSync(join(scratch, "old"), folder));
      if (isAbandoned) rmSync(scratch, { recursive: true });
    });
  }
}

function swap(folder: string, scratch: string): void {
  const [draft, old] = [join(scratch, "new"), join(scratch, "old")];
  // Another run, such as another task of the same job, may put its folder there between the two steps.
  for (let attempts = 1; ; attempts++) {
    try {
      if (existsSync(folder)) {
        remove(old);
        renameSync(folder, old);
      }
      return renameSync(draft, folder);
    } catch (cause) {
      if (!existsSync(folder)) attempt(() => renameSync(old, folder));
      if (attempts === SWAP_ATTEMPTS) throw cause;
    }
  }
}

function replace(
  path: string,
  files: ReadonlyMap<string, Uint8Array>,
  isGenerated: (name: string) => boolean,
): void {
  makeFolder(dirname(path));
  const folder = realPath(path);
  tidyUp(folder);
  const present = existsSync(folder) ? readdirSync(folder) : [];
  const unchanged = new Set(
    present.filter((name) => files.has(name) && holds(`${folder}/${name}`, files.get(name)!)),
  );
  const foreign = present.filter((name) => !isGenerated(name));
  if (unchanged.size === files.size && present.length === files.size + foreign.length) return;

  const scratch = mkdtempSync(join(dirname(folder), scratchPrefix(folder)));
  try {
    const draft = join(scratch, "new");
    mkdirSync(draft);
    if (present.length > 0) chmodSync(draft, statSync(folder).mode);
    for (const [name, content] of files) {
      // A link keeps the time stamp, where the file system has links.
      const isKept = unchanged.has(name) && attempt(() => linkSync(`${folder}/${name}`, `${draft}/${name}`));
      if (!isKept) writeFileSync(`${draft}/${name}`, content);
    }
    for (const name of foreign) {
      cpSync(join(folder, name), join(draft, name), {
        recursive: true,
        preserveTimestamps: true,
        verbatimSymlinks: true,
      });
    }
    swap(folder, scratch);
  } finally {
    // If the old folder could not be put back, it stays for the next run to find.
    const old = join(scratch, "old");
    if (existsSync(folder) || !existsSync(old)) [old, scratch].forEach(remove);
  }
}

/** Earlier files for which `isGenerated` holds are dropped. Anything else in the folder is kept. */
export function replaceFolder(
  path: string,
  files: ReadonlyMap<string, Uint8Array>,
  isGenerated: (name: string) => boolean,
): void {
  try {
    withFolderLock(dirname(path), () => replace(path, files, isGenerated));
  } catch (cause) {
    failToWrite(path, cause);
  }
}
