// The options of sbatch, salloc and srun that bear on a job's cables: its --fpgalink, and how many nodes it has.
import { UNKNOWN, type Word } from "./shell-words.js";

const FLAG = "--fpgalink";
const SHORT_WITHOUT_VALUE = /^-[EHIKOQXZklsuv]+/;
const LONG_WITHOUT_VALUE =
  /^--(?:contiguous|exact|exclusive|hold|immediate|kill-on-bad-exit|label|no-.*|overcommit|overlap|oversubscribe|parsable|preserve-env|pty|quiet|requeue|spread-job|unbuffered|verbose|wait|x11)$/;
const LONG_NAMES = new Map([
  ["-N", "--nodes"],
  ["-n", "--ntasks"],
  ["--tasks-per-node", "--ntasks-per-node"],
]);

export interface SlurmOptions {
  /** The last value of each option, by its long name. */
  readonly values: ReadonlyMap<string, Word>;
  /** The value of each --fpgalink. */
  readonly links: readonly Word[];
  /** Words among the options that only a run could tell. */
  readonly unknown: readonly Word[];
  /** The program, and its own arguments. */
  readonly rest: readonly Word[];
}

export const isLinkFlag = ({ text }: Word): boolean => text === FLAG || text.startsWith(`${FLAG}=`);

/** An option's name, and its value if that is in the same word. */
function splitOption(text: string): [name: string, value?: string] {
  if (text.startsWith("--")) {
    const [, name, value] = /^([^=]*)(?:=(.*))?$/s.exec(text)!;
    return [name, LONG_WITHOUT_VALUE.test(name) ? (value ?? "") : value];
  }
  const last = text.replace(SHORT_WITHOUT_VALUE, "-");
  return last === "-" ? [text, ""] : [last.slice(0, 2), last.slice(2).replace(/^=/, "") || undefined];
}

/** Reads up to the first word that is no option or, with `toEnd`, passes over such words. */
export function readSlurmOptions(words: readonly Word[], toEnd = false): SlurmOptions {
  const values = new Map<string, Word>();
  const links: Word[] = [];
  const unknown: Word[] = [];
  const lastLink = words.findLastIndex(isLinkFlag);
  let at = 0;
  for (; at < words.length; at++) {
    const word = words[at];
    if (!word.text.startsWith("-")) {
      // With a flag of Slurm's still to come, it is not the program.
      const mayBeOption = word.text.includes(UNKNOWN) && (toEnd || at < lastLink || word.text.includes(FLAG));
      if (mayBeOption) unknown.push(word);
      if (mayBeOption || toEnd) continue;
      break;
    }
    const [name, joined] = splitOption(word.text);
    const isSeparate = joined === undefined && words.at(at + 1)?.text.startsWith("-") === false;
    const value = isSeparate ? words[++at] : { ...word, text: joined ?? "" };
    if (name === FLAG) links.push(value);
    else values.set(LONG_NAMES.get(name) ?? name, value);
  }
  return { values, links, unknown, rest: words.slice(at) };
}

/** A range of several counts is not a number. */
export function wholeNumber(word: Word | undefined): number | undefined {
  const digits = /^(\d+)(?:-\1)?$/.exec(word?.text ?? "")?.[1];
  return digits === undefined ? undefined : Number(digits);
}

export function nodesOf(values: SlurmOptions["values"]): number | undefined {
  if (values.has("--nodes")) return wholeNumber(values.get("--nodes"));
  const [tasks, perNode] = ["--ntasks", "--ntasks-per-node"].map((name) => wholeNumber(values.get(name)));
  return tasks && perNode ? Math.ceil(tasks / perNode) : undefined;
}

/** The parts of a heterogeneous job, between its separators. */
export function splitAt(words: readonly Word[], separator: RegExp): Word[][] {
  const parts: Word[][] = [[]];
  for (const word of words) {
    if (separator.test(word.text)) parts.push([]);
    else parts.at(-1)!.push(word);
  }
  return parts;
}
