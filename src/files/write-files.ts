import { closeSync, openSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { fail } from "../diagnostics/diagnostic.js";
import { attempt } from "./attempt.js";
import { withFolderLock } from "./folder-lock.js";
import { makeFolder } from "./make-folder.js";
import { randomWord } from "./random-word.js";
import { failToWrite } from "./system-error.js";

export interface OutputFile<Content = string | Uint8Array | Uint8Array[]> {
  readonly path: string;
  /** In parts, it may be of any size, and is written even if unchanged. */
  readonly content: Content;
}

/** Node writes less than 2 GiB in one call. */
const BYTES_AT_ONCE = 1 << 30;

/** Equal for every name of one file, links included. */
function identity(path: string): string | undefined {
  try {
    const stats = statSync(path, { bigint: true, throwIfNoEntry: false });
    return stats && `${stats.dev}:${stats.ino}`;
  } catch {
    return undefined;
  }
}

export function refuseToOverwrite(paths: readonly string[], inputs: readonly string[]): void {
  const protectedFiles = new Set(inputs.map(identity).filter((id) => id !== undefined));
  if (protectedFiles.size === 0) return;
  for (const path of paths) {
    if (protectedFiles.has(identity(path) ?? "")) {
      fail("output-is-input", `writing ${path} would overwrite an input`, {
        cure: "choose another place for the output",
      });
    }
  }
}

/** A device, a pipe or an open descriptor, which must be neither read nor replaced. */
function isStream(path: string): boolean {
  if (/^\/dev\/(?:stdout$|stderr$|fd\/)/.test(path)) return true;
  const stats = statSync(path, { throwIfNoEntry: false });
  return stats !== undefined && (stats.isCharacterDevice() || stats.isFIFO());
}

function isUnchanged({ path, content }: OutputFile): boolean {
  if (
    Array.isArray(content) ||
    statSync(path, { throwIfNoEntry: false })?.size !== Buffer.byteLength(content)
  )
    return false;
  return readFileSync(path).equals(typeof content === "string" ? Buffer.from(content) : content);
}

function writeContent(path: string, content: OutputFile["content"], flags: "w" | "a"): void {
  const file = openSync(path, flags);
  try {
    if (!Array.isArray(content)) return writeFileSync(file, content);
    for (const part of content) {
      for (let at = 0; at < part.length; at += BYTES_AT_ONCE)
        writeFileSync(file, part.subarray(at, at + BYTES_AT_ONCE));
    }
  } finally {
    closeSync(file);
  }
}

function replaceFiles(files: readonly OutputFile[]): string[] {
  const drafts = new Map<string, string>();
  let current = "";
  try {
    for (const file of files) {
      current = file.path;
      if (isStream(file.path)) {
        writeContent(file.path, file.content, "a");
        continue;
      }
      if (isUnchanged(file)) continue;
      makeFolder(dirname(file.path));
      const draft = join(dirname(file.path), `.${basename(file.path)}.${randomWord()}.tmp`);
      drafts.set(file.path, draft);
      writeContent(draft, file.content, "w");
    }
    for (const [path, draft] of drafts) renameSync(draft, (current = path));
  } catch (cause) {
    for (const draft of drafts.values()) if (identity(draft)) rmSync(draft);
    failToWrite(current, cause);
  }
  return [...drafts.keys()];
}

/**
 * Writes every file beside its place before moving any into it, so that a failure changes nothing.
 * An unchanged file keeps its time stamp, which would otherwise trigger a synthesis.
 * Two commands that write the same files take turns, and so never leave some of each.
 * Returns the paths that changed.
 */
export function writeFiles(files: readonly OutputFile[], inputs: readonly string[] = []): string[] {
  const paths = files.map(({ path }) => path);
  refuseToOverwrite(paths, inputs);
  const folders: string[] = [];
  for (const path of paths) attempt(() => isStream(path) || folders.push(dirname(path)));
  if (folders.length < 2) return replaceFiles(files);
  const outermost = folders.reduce((a, b) => (b.length < a.length ? b : a));
  return withFolderLock(outermost, () => replaceFiles(files));
}
