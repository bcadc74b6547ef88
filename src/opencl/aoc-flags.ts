// Reads the flags of Intel's offline compiler, for what they do to the meaning of a program.
import { type Diagnostic, fail, warning } from "../diagnostics/diagnostic.js";
import { closestWord } from "../diagnostics/suggest.js";

export interface AocFlags {
  readonly includeDirectories: readonly string[];
  readonly defines: readonly string[];
  /** Whether `2.5` is a float. */
  readonly singlePrecisionConstants: boolean;
  /** The last value of each known flag, or "", by its name with one dash. */
  readonly given: ReadonlyMap<string, string>;
  /** The words that are no flags. */
  readonly files: readonly string[];
  readonly diagnostics: readonly Diagnostic[];
}

const names = (text: string): string[] => text.split(/\s+/).map((name) => `-${name}`);

/** Their value may be the next word, and after one letter may follow with no space. */
const TAKE_A_VALUE = names("I D o l L board board-package");

/** Older scripts give these their value as the next word, too. */
const MAY_TAKE_A_VALUE =
  names(`march cl-std emulator-channel-depth-model ffp-contract no-interleaving fmax clock seed
  util const-cache-bytes incremental profile parallel bsp-flow hyper-optimized-handshaking`);

const KNOWN = new Set([
  ...TAKE_A_VALUE,
  ...MAY_TAKE_A_VALUE,
  ...names("cl-single-precision-constant cl-fast-relaxed-math"),
  // What to make, and what to say meanwhile.
  ...names("c rtl simulate report version help h list-boards v q g g0 w W Werror save-temps"),
  // Leave to round otherwise, which a compiler need not take.
  ...names(`fp-relaxed fpc ffp-reassociate ffp-reassoc cl-mad-enable cl-no-signed-zeros
    cl-denorms-are-zero cl-finite-math-only cl-unsafe-math-optimizations cl-fp32-correctly-rounded-divide-sqrt`),
  // How the hardware, or Intel's emulator, is built.
  ...names(`global-ring duplicate-ring sw-dimm-partition high-effort fast-compile ecc cl-opt-disable
    cl-kernel-arg-info fast-emulator legacy-emulator`),
]);

function splitFlag(word: string): [name: string, value?: string] {
  const flag = word.replace(/^--/, "-");
  const [, name, value] = /^([^=]*)(?:=(.*))?$/s.exec(flag)!;
  const isJoined = !KNOWN.has(name) || name.length === 2;
  return isJoined && /^-[IDL]./.test(word) ? [word.slice(0, 2), word.slice(2)] : [name, value];
}

const isValue = (word: string | undefined): boolean =>
  word !== undefined && !/^-|\.(cl|aoc[orx]|aoclib)$/.test(word);

function ignored(setting: string, instead: string): Diagnostic[] {
  const cure = "leave it out, unless the program works either way";
  return [warning("ignored-flag", `emulation ignores ${setting}, and ${instead}`, { cure })];
}

/** Intel's other models make some channels deeper than they are in hardware. */
export function depthModelWarnings(setting: string, model: string): Diagnostic[] {
  if (model === "strict") return [];
  return ignored(setting, "gives each channel the depth that it is declared with, or else one slot");
}

/** What the emulator does in place of what a known flag asks. */
function departuresFrom(setting: string, name: string, value: string): Diagnostic[] {
  if (name === "-cl-std" && !/^CL1\.[012]$/i.test(value)) return ignored(setting, "compiles OpenCL C 1.2");
  if (name === "-emulator-channel-depth-model") return depthModelWarnings(setting, value);
  return name === "-l" ? ignored(setting, "links no RTL or object library") : [];
}

function unknownFlag(word: string, name: string): Diagnostic {
  const similar = name.length > 4 && closestWord(name, KNOWN);
  return warning("unknown-flag", `smi does not know aoc's flag ${word}, so emulation ignores it`, {
    cure: similar
      ? `did you mean ${similar}?`
      : "if it changes what the program means, emulation and synthesis will differ",
  });
}

export function readAocFlags(words: readonly string[] = []): AocFlags {
  const known: [name: string, value: string][] = [];
  const files: string[] = [];
  const diagnostics: Diagnostic[] = [];
  for (let at = 0; at < words.length; at++) {
    const word = words[at];
    const [name, joined] = splitFlag(word);
    if (!word.startsWith("-")) {
      files.push(word);
      continue;
    }
    const mayTakeNext = (MAY_TAKE_A_VALUE.includes(name) || !KNOWN.has(name)) && isValue(words[at + 1]);
    const takesNext = joined === undefined && (TAKE_A_VALUE.includes(name) || mayTakeNext);
    const value = takesNext ? words.at(++at) : (joined ?? "");
    if (value === undefined)
      fail("bad-option", `aoc's flag ${word} has no value`, { cure: "give one after it" });
    const setting = takesNext ? `${word} ${value}` : word;
    if (KNOWN.has(name)) known.push([name, value]);
    else diagnostics.push(unknownFlag(setting, name));
    diagnostics.push(...departuresFrom(setting, name, value));
  }
  const given = new Map(known);
  const valuesOf = (flag: string): string[] =>
    known.filter(([name]) => name === flag).map(([, value]) => value);
  return {
    includeDirectories: valuesOf("-I"),
    defines: [...(given.has("-cl-fast-relaxed-math") ? ["__FAST_RELAXED_MATH__"] : []), ...valuesOf("-D")],
    singlePrecisionConstants: given.has("-cl-single-precision-constant"),
    given,
    files,
    diagnostics,
  };
}
