// The rule by which a build system knows when to run `smi build` again.
import { relative, resolve } from "node:path";
import { fail } from "../diagnostics/diagnostic.js";
import { quote } from "../files/json-wording.js";
import { writeFiles } from "../files/write-files.js";

/** CMake and Ninja read Make's rules too, but take most of its escapes for part of the name. */
export const DEPFILE_FORMATS = ["make", "cmake"] as const;
export type DepfileFormat = (typeof DEPFILE_FORMATS)[number];

const rule = (targets: readonly string[], files: readonly string[]): string =>
  `${[`${targets.join(" ")}:`, ...files].join(" \\\n  ")}\n`;

/** `more` is the one character that is special only on this side of the colon. */
function makeWord(path: string, more: "%" | "|"): string {
  if (/[\t\n\r]/.test(path)) {
    fail("bad-option", `a Make rule cannot name ${quote(path)}`, {
      cure: "take the tab or line break out of that path, or leave out --depfile",
    });
  }
  return (
    path
      .replace(/\\(?=.*[*?[])|(?<=[*?[].*)\\|[*?[]/g, "\\$&")
      .replace(new RegExp(`(\\\\*)([ #:;${more}])`, "g"), "$1$1\\$2")
      .replaceAll("$", "$$$$")
      // Make looks for these two before it heeds a backslash, but not inside a function.
      .replace(/=|\\;/g, "$(strip $&)")
  );
}

function makeRules(path: string, files: readonly string[]): string {
  // Make never takes a name with % in it for its default goal.
  const names = new Set(path.includes("%") ? [relative(".", path), path] : [path]);
  const target = (file: string): string => makeWord(file, "%");
  const prerequisites = files.map((file) => makeWord(file, "|"));
  // Without a rule of its own, a file that has gone would stop Make.
  return rule([...names].map(target), prerequisites) + files.map((file) => rule([target(file)], [])).join("");
}

function cmakeRule(path: string, files: readonly string[]): string {
  const word = (file: string): string => file.replace(/[ #]/g, "\\$&").replaceAll("$", "$$$$");
  return rule([word(path)], files.map(word));
}

/** Makes `path` depend on `files`. */
export function writeDepfile(path: string, files: readonly string[], format: DepfileFormat = "make"): void {
  const absolute = [...new Set(files.map((file) => resolve(file)))];
  const content = (format === "make" ? makeRules : cmakeRule)(resolve(path), absolute);
  writeFiles([{ path, content }], files);
}
