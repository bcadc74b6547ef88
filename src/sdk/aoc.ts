// Stands in for `aoc -march=emulator`: compiles sources, as they are, to an image for one emulated FPGA.
import { parse, resolve } from "node:path";
import { DEFAULT_BOARD } from "../deploy/aoc.js";
import { writeOneFpgaImage } from "../deploy/images.js";
import { type Diagnostic, fail, SmiError, throwIfErrors } from "../diagnostics/diagnostic.js";
import {
  checkPreprocessed,
  compilePreprocessed,
  type PreprocessedSource,
  preprocessSources,
} from "../emulator/compile/compile-program.js";
import { readTextFile } from "../files/read-text.js";
import { writeFiles } from "../files/write-files.js";
import { type AocFlags, readAocFlags } from "../opencl/aoc-flags.js";
import { type Answer, identity, REAL_SDK_CURE } from "./answer.js";
import { formatObject, readObject } from "./objects.js";
import { commandWarnings, sourceWarnings } from "./warnings.js";

const USAGE = `
Usage: aoc -march=emulator FILE.cl|FILE.aoco... [-o FILE.aocx] [-I DIR] [-D NAME[=VALUE]] [-w | -Werror]
       aoc -march=emulator -c FILE.cl... [-o FILE.aoco]
       aoc -list-boards | -version
`;

const isSource = (file: string): boolean => file.endsWith(".cl");

/** What is asked for, if it is not for the emulator. */
function otherProduct({ given }: AocFlags): string | undefined {
  const isEmulated = given.get("-march") === "emulator";
  if (given.has("-rtl") || (given.has("-report") && !isEmulated)) return "a report";
  if (given.has("-simulate") || given.get("-march") === "simulator") return "a simulation of the hardware";
  return isEmulated ? undefined : "hardware";
}

/** The files to compile, each once. */
function requireInputs(flags: AocFlags): string[] {
  const product = otherProduct(flags);
  if (product) {
    fail("needs-real-sdk", `this aoc is smi's stand-in, which cannot build ${product}`, {
      notes: [{ message: "it only makes images for the emulator, with -march=emulator" }],
      cure: REAL_SDK_CURE,
    });
  }
  const { files } = flags;
  if (files.length === 0) fail("no-source", "aoc was given no source file", { cure: "name its .cl files" });
  for (const file of files) {
    if (file.endsWith(".aoclib"))
      fail("unsupported", `${file} is a library, and the emulator links no RTL or object library`, {
        cure: "define its functions in OpenCL, under #ifdef __SMI_EMULATOR__",
      });
    if (isSource(file)) readTextFile(file);
    else if (!file.endsWith(".aoco"))
      fail("unsupported", `${file} is not an OpenCL source or an object file`, {
        cure: "give smi's stand-in for aoc .cl or .aoco files; a flag's value follows an equals sign",
      });
  }
  return [...new Map(files.map((file) => [resolve(file), file])).values()];
}

async function readInputs(paths: readonly string[], flags: AocFlags): Promise<PreprocessedSource[]> {
  const read = async (path: string): Promise<PreprocessedSource[]> =>
    isSource(path) ? preprocessSources({ ...flags, paths: [path], origins: {} }) : readObject(path);
  return (await Promise.all(paths.map(read))).flat();
}

function outputOf(paths: readonly string[], { given }: AocFlags, ending: string): string {
  const named = given.get("-o") ?? parse(paths.at(-1)!).name;
  return named.replace(/\.aoc[ox]$/, "") + ending;
}

/** As a C compiler does, it makes an object of each source, unless `-o` names one for them all. */
async function writeObjects(paths: readonly string[], flags: AocFlags): Promise<void> {
  const groups = flags.given.has("-o") ? [paths] : paths.map((path) => [path]);
  const objects = new Map<string, string>();
  for (const group of groups) {
    const path = outputOf(group, flags, ".aoco");
    if (objects.has(path))
      fail("bad-option", `two sources would both make ${path}`, { cure: "compile each alone, with -o" });
    const sources = await readInputs(group, flags);
    await checkPreprocessed(sources);
    objects.set(path, formatObject(sources));
  }
  writeFiles(
    [...objects].map(([path, content]) => ({ path, content })),
    paths,
  );
}

async function writeImage(paths: readonly string[], flags: AocFlags): Promise<void> {
  const output = outputOf(flags.files, flags, ".aocx");
  const program = { name: parse(output).name, origins: {} };
  const compiled = await compilePreprocessed(program, await readInputs(paths, flags), { standalone: true });
  writeOneFpgaImage(compiled, output, paths);
}

export async function aoc(args: readonly string[]): Promise<Answer> {
  const flags = readAocFlags(args);
  const { given } = flags;
  if (given.has("-version")) return { output: identity("aoc") };
  if (args.length === 0 || given.has("-help") || given.has("-h")) return { output: identity("aoc") + USAGE };
  if (given.has("-list-boards")) return { output: `Board list:\n  ${DEFAULT_BOARD}\n` };
  let ofSources: Diagnostic[] = [];
  try {
    const paths = requireInputs(flags);
    const found = sourceWarnings(paths.filter(isSource), flags);
    throwIfErrors(found);
    ofSources = found;
    await (given.has("-c") ? writeObjects(paths, flags) : writeImage(paths, flags));
  } catch (failure) {
    // What was warned of may be the cause.
    throw failure instanceof SmiError
      ? new SmiError([...flags.diagnostics, ...ofSources, ...failure.diagnostics])
      : failure;
  }
  return { output: "", diagnostics: [...commandWarnings(flags), ...ofSources] };
}
