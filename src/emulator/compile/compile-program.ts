// Compiles one program, for all its ranks, to a shared library: preprocess, lower, compile, describe.
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import type { GeneratedProgram } from "../../codegen/codegen.js";
import { type Diagnostic, type Location, SmiError } from "../../diagnostics/diagnostic.js";
import { BUILTINS_DIRECTORY } from "./builtins.js";
import { cached, folderDigest, isCached } from "../../toolchain/cache.js";
import { compilerErrors, loaderError, preprocessorErrors } from "./compiler-errors.js";
import { countAccesses, COUNTING_REVISION, UNOPTIMISED_IR_FLAGS } from "./count-accesses.js";
import { linkUnits } from "./lowering/link.js";
import { narrowLiterals } from "./lowering/literals.js";
import { lower, type Lowered } from "./lowering/lower.js";
import type { AocFlags } from "../../opencl/aoc-flags.js";
import { readPreprocessed, type Token } from "./lowering/tokens.js";
import { buildRunner, EMULATOR_RUNTIME } from "../../toolchain/native-build.js";
import { DEVICE_HEADERS, SourceMap } from "./source-map.js";
import { lineOfInstruction } from "./symbolize.js";
import { requireClang, runTool, toolIdentity, warningFlags } from "../../toolchain/compilers.js";

export interface ParameterInfo {
  readonly name: string;
  /** As written, without qualifiers. */
  readonly type: string;
  readonly kind: "value" | "global" | "constant" | "local";
  /** Of the value, or of the element that a pointer points at. */
  readonly bytes: number;
  /** The OpenCL type behind any typedef, or "" for a struct. */
  readonly element: string;
}

/** See SmiRangeInfo in runtime/emulator/device/description.h. */
export interface RangeInfo {
  readonly isTask: boolean;
  readonly callsSmi: boolean;
  readonly asksId: boolean;
  readonly hasBarrier: boolean;
  readonly required: readonly number[];
  readonly largest: number;
}

export interface KernelInfo {
  readonly name: string;
  readonly site: number;
  readonly autorun: boolean;
  readonly transport: boolean;
  readonly range: RangeInfo;
  readonly parameters: readonly ParameterInfo[];
}

export interface ChannelInfo {
  readonly name: string;
  readonly site: number;
  readonly io: string;
  readonly transport: boolean;
  /** The number of its first channel. */
  readonly first: number;
  readonly bytes: number;
}

export interface CompiledProgram extends Pick<GeneratedProgram, "structs"> {
  readonly name: string;
  /** The library, in the cache. */
  readonly path: string;
  readonly kernels: readonly KernelInfo[];
  readonly channels: readonly ChannelInfo[];
  /** By kernel: see `channelUse` and `portUse`. */
  readonly uses: readonly ReadonlySet<string>[];
  readonly diagnostics: readonly Diagnostic[];
  /** Present after a quick compilation: the full one, and about how many seconds it would take. */
  readonly upgrade?: { readonly seconds: number; compile(): Promise<CompiledProgram> };
  locate(site: number): Location | undefined;
  /** The user's line that holds an instruction, if a tool is at hand that can tell. */
  locateInstruction(offset: number): Promise<Location | undefined>;
}

/** Sources that are separate units, and the flags that each is read under. */
export interface ProgramSources
  extends
    Pick<GeneratedProgram, "name" | "origins">,
    Partial<Pick<AocFlags, "includeDirectories" | "defines" | "singlePrecisionConstants">> {
  readonly paths: readonly string[];
  /** Where the sources are a copy: the folder that `__FILE__` names. */
  readonly shownFolder?: string;
}

/** A unit as clang's preprocessor leaves it, with the one flag that still matters. */
export interface PreprocessedSource extends Pick<ProgramSources, "singlePrecisionConstants"> {
  readonly text: string;
}

export interface CompileOptions {
  /** Keeps the user's file names in the library, which must then explain itself with no source at hand. */
  readonly standalone?: boolean;
  /** Holds the program to `-Wall -Wextra -Werror`, as SMI_WERROR=1 does. */
  readonly strictWarnings?: boolean;
  /** Leaves the transport unoptimised, unless the cache has better. The user's code is the same either way. */
  readonly quick?: boolean;
  /** Has the program report its use of global memory, which slows it. */
  readonly countsAccesses?: boolean;
}

// Clang gives an Arm processor no OpenCL extension, not even doubles, unless it is told to.
const LANGUAGE = [
  "-x",
  "cl",
  "-cl-std=CL1.2",
  "-Xclang",
  "-cl-ext=+all",
  "-fno-crash-diagnostics",
  "-fno-caret-diagnostics",
  "-fno-color-diagnostics",
];
const MACROS = [
  "__SMI_EMULATOR__",
  "INTELFPGA_CL=191",
  "ALTERA_CL=191",
  "cl_intel_channels",
  "cl_altera_channels",
  "CLK_CHANNEL_MEM_FENCE=CLK_CHANNEL_MEM_FENCE",
];

// A buffer is aligned only to its element, yet kernels cast it to vectors. `inline` alone must still define.
const CODE_FLAGS = [
  ...["-O2", "-fno-strict-aliasing", "-ffp-contract=off", "-fmax-type-align=1", "-fgnu89-inline", "-fwrapv"],
  ...[
    "-fno-stack-protector",
    "-fno-asynchronous-unwind-tables",
    "-fPIC",
    "-fno-plt",
    "-fvisibility=hidden",
    "-Wno-psabi",
    "-shared",
  ],
  ...(process.platform === "darwin" ? ["-undefined", "dynamic_lookup"] : ["-nostartfiles", "-Wl,-Bsymbolic"]),
];

const LIBRARY = "program.so";
const DESCRIPTION = "description.json";
const BYTES_COMPILED_A_SECOND = 250_000;

async function preprocess(
  kernelPath: string,
  { origins, shownFolder, includeDirectories = [], defines = [] }: Omit<ProgramSources, "name">,
): Promise<string> {
  const flags = [
    ...LANGUAGE,
    "-E",
    "-dD",
    "-w",
    ...(shownFolder ? [`-fmacro-prefix-map=${dirname(kernelPath)}=${shownFolder}`] : []),
    ...[...includeDirectories, DEVICE_HEADERS].flatMap((folder) => ["-I", folder]),
    ...[...MACROS, ...defines].flatMap((macro) => ["-D", macro]),
  ];
  const path = kernelPath.startsWith("-") ? resolve(kernelPath) : kernelPath;
  const { ok, stdout, stderr } = await runTool(requireClang(), [...flags, path]);
  if (!ok) throw new SmiError(preprocessorErrors(stderr, origins));
  return stdout;
}

/** A program that is ready for clang. */
interface Source extends Lowered {
  readonly name: string;
  readonly tokens: readonly Token[];
  readonly sources: SourceMap;
  readonly countsAccesses: boolean;
}

function cacheKey({ text, countsAccesses }: Source, flags: readonly string[]): string[] {
  const folders = [join(EMULATOR_RUNTIME, "device"), join(EMULATOR_RUNTIME, "runner"), BUILTINS_DIRECTORY];
  const counting = countsAccesses ? [COUNTING_REVISION] : [];
  return [toolIdentity(requireClang()), ...flags, ...counting, ...folders.map(folderDigest), text];
}

async function buildLibrary(
  { text, sources, countsAccesses }: Source,
  flags: readonly string[],
  folder: string,
): Promise<void> {
  const clang = async (
    name: string,
    content: string,
    args: readonly string[],
    output: string,
  ): Promise<string> => {
    const file = join(folder, name);
    writeFileSync(file, content);
    const command = [...args, "-I", EMULATOR_RUNTIME, file, "-lm", "-o", output];
    const { ok, stdout, stderr } = await runTool(requireClang(), command);
    if (!ok) throw new SmiError(compilerErrors(stderr, text, sources));
    rmSync(file);
    return stdout;
  };
  const library = join(folder, LIBRARY);
  if (countsAccesses) {
    const ir = await clang("program.cl", text, [...flags, ...UNOPTIMISED_IR_FLAGS], "-");
    await clang("program.ll", countAccesses(ir), ["-w", ...CODE_FLAGS], library);
  } else await clang("program.cl", text, flags, library);
}

/** Loading the library gives its description, and finds any function that nobody defines. */
async function buildAndDescribe(source: Source, flags: readonly string[], folder: string): Promise<void> {
  const [built, runner] = await Promise.allSettled([buildLibrary(source, flags, folder), buildRunner()]);
  if (built.status === "rejected") throw built.reason;
  if (runner.status === "rejected") throw runner.reason;
  const { ok, stdout, stderr } = await runTool(runner.value, [join(folder, LIBRARY)]);
  if (!ok) throw new SmiError([loaderError(stderr, source.tokens, source.sources)]);
  writeFileSync(join(folder, DESCRIPTION), stdout);
}

async function compileWith(source: Source, flags: readonly string[]): Promise<CompiledProgram> {
  const { name, sites, uses, sources } = source;
  const entry = await cached(cacheKey(source, flags), (folder) => buildAndDescribe(source, flags, folder));
  // Line tables slow a compilation and change no instruction, so only a crash pays for them.
  const lineFlags = [...flags, "-gline-tables-only", "-gdwarf-4"];
  const withLines = async (): Promise<string> =>
    join(
      await cached(cacheKey(source, lineFlags), (folder) => buildLibrary(source, lineFlags, folder)),
      LIBRARY,
    );
  const { kernels, channels } = JSON.parse(readFileSync(join(entry, DESCRIPTION), "utf8")) as CompiledProgram;
  return {
    ...{ name, path: join(entry, LIBRARY), kernels, channels, uses, diagnostics: [] },
    locate: (site) => sites[site] && sources.locate(sites[site]),
    locateInstruction: (offset) => lineOfInstruction(withLines, offset, sources),
  };
}

export function preprocessSources(program: Omit<ProgramSources, "name">): Promise<PreprocessedSource[]> {
  const { paths, singlePrecisionConstants } = program;
  return Promise.all(
    paths.map(async (path) => ({ text: await preprocess(path, program), singlePrecisionConstants })),
  );
}

function lowerSources(
  { name, origins }: Pick<ProgramSources, "name" | "origins">,
  preprocessed: readonly PreprocessedSource[],
  { standalone, countsAccesses = false }: CompileOptions,
): Source {
  const { units, files } = readPreprocessed(preprocessed.map(({ text }) => text));
  const sources = new SourceMap(files, origins);
  const tokens = linkUnits(units, sources);
  narrowLiterals(tokens, (unit) => preprocessed[unit].singlePrecisionConstants === true);
  const fileNames = sources.paths.map((path) => (standalone ? path : ""));
  return { name, tokens, sources, countsAccesses, ...lower(tokens, sources, fileNames) };
}

/** Finds the mistakes of sources that may yet lack functions which others define. */
export async function checkPreprocessed(preprocessed: readonly PreprocessedSource[]): Promise<void> {
  const source = lowerSources({ name: "", origins: {} }, preprocessed, {});
  const flags = [...LANGUAGE, "-w", "-fsyntax-only"];
  await cached(cacheKey(source, flags), (folder) => buildLibrary(source, flags, folder));
}

export async function compilePreprocessed(
  program: Pick<ProgramSources, "name" | "origins">,
  preprocessed: readonly PreprocessedSource[],
  options: CompileOptions = {},
): Promise<CompiledProgram> {
  const source = lowerSources(program, preprocessed, options);
  const flags = [...LANGUAGE, ...warningFlags(options.strictWarnings), ...CODE_FLAGS];
  if (!options.quick || isCached(cacheKey(source, flags))) return compileWith(source, flags);
  const upgrade = {
    seconds: source.text.length / BYTES_COMPILED_A_SECOND,
    compile: () => compileWith(source, flags),
  };
  return { ...(await compileWith(source, [...flags, "-DSMI_EMULATOR_QUICK"])), upgrade };
}

export async function compileProgram(
  program: GeneratedProgram,
  options?: CompileOptions,
): Promise<CompiledProgram> {
  const preprocessed = await preprocessSources({ ...program, paths: [program.kernelPath] });
  return { ...(await compilePreprocessed(program, preprocessed, options)), structs: program.structs };
}
