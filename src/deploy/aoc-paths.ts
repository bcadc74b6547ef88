// The paths in aoc's flags. They are given from the current folder, while aoc runs in another.
import { existsSync, statSync } from "node:fs";
import { resolve } from "node:path";
import { type Diagnostic, warning } from "../diagnostics/diagnostic.js";
import { attempt } from "../files/attempt.js";
import { readAocFlags } from "../opencl/aoc-flags.js";

export interface PlacedFlags {
  /** The flags, with every path made absolute. */
  readonly words: readonly string[];
  /** Each place where aoc may find a file that the flags name, whether or not one is there. */
  readonly files: readonly string[];
  readonly diagnostics: readonly Diagnostic[];
}

const FOLDER_FLAGS = ["-I", "-L"];

/** A word, cut before its value. `flag` is the one that the value belongs to, which may be the word before. */
interface Argument {
  readonly flag: string;
  readonly prefix: string;
  readonly value: string;
}

function readArgument(word: string, before = ""): Argument {
  const oneDash = (flag: string): string => flag.replace(/^--/, "-");
  if (!word.startsWith("-")) {
    const isFile = !/^-[Dl]$/.test(before) && /\.(cl|aoc[orx]|aoclib)$/.test(word);
    return { flag: isFile || !/^-[^=]+$/.test(before) ? "" : oneDash(before), prefix: "", value: word };
  }
  const [prefix] = /^-[IDL]|^[^=]*=|^-l(?=.*\.aoclib$)/.exec(word) ?? [word];
  return { flag: oneDash(prefix.replace(/=$/, "")), prefix, value: word.slice(prefix.length) };
}

/** Of a flag that smi does not know, any value that names something may be a path. A number is none. */
function mayBePath({ flag, value }: Argument): boolean {
  if (value === "") return false;
  if (["", "-l", "-board-package", ...FOLDER_FLAGS].includes(flag)) return true;
  return /\D/.test(value) && readAocFlags([flag, "value"]).given.size === 0;
}

export function isFile(path: string): boolean {
  let answer = false;
  attempt(() => (answer = statSync(path).isFile()));
  return answer;
}

export function placeAocFlags(flags: readonly string[], aocFolder: string): PlacedFlags {
  // A path that makes sense only from aoc's own folder is taken from there.
  const find = (path: string): string | undefined =>
    [resolve(path), resolve(aocFolder, path)].find(existsSync);
  const given = flags.map((word, at) => readArgument(word, flags[at - 1]));
  const folders = given.flatMap(({ flag, value }) =>
    flag === "-L" && value ? (find(value) ?? resolve(value)) : [],
  );
  const files: string[] = [];
  const diagnostics: Diagnostic[] = [];

  const placeLibrary = (name: string): string => {
    const placesIn = (folder: string): string[] =>
      [name, `${name}.aoclib`].map((file) => resolve(folder, file));
    const [searched, here] = [[...folders, aocFolder].flatMap(placesIn), placesIn(".")];
    files.push(...searched, ...here);
    if (searched.some(isFile)) return name;
    if (here.some(isFile)) return resolve(name);
    diagnostics.push(
      warning("missing-library", `cannot find the library ${name}, so a change to it would go unnoticed`, {
        cure: "name its folder with --aoc-flag=-L --aoc-flag=FOLDER",
      }),
    );
    return name;
  };
  const place = ({ flag, value }: Argument): string => {
    if (flag === "-l") return placeLibrary(value);
    const path = find(value);
    if (path && isFile(path)) files.push(path);
    return path ?? (FOLDER_FLAGS.includes(flag) ? resolve(value) : value);
  };
  const words = given.map(
    (argument) => argument.prefix + (mayBePath(argument) ? place(argument) : argument.value),
  );
  return { words, files, diagnostics };
}
