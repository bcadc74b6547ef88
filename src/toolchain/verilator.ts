// Turns Verilog into C++ models with Verilator, and builds programs around them, once for each content.
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { fail } from "../diagnostics/diagnostic.js";
import { cached, folderDigest } from "./cache.js";
import { findProgram, requireCxx, runTool, toolIdentity, warningFlags } from "./compilers.js";

export const OLDEST_VERILATOR = 5;
const VERILATOR_CURE = `install Verilator ${OLDEST_VERILATOR} or later (Debian and Ubuntu: apt-get install verilator; Fedora: dnf install verilator), or set SMI_VERILATOR to its path`;
const CXX_FLAGS = ["-std=c++17", "-fPIC", "-fvisibility=hidden", "-pthread"];

export function findVerilator(): string | undefined {
  return findProgram([process.env.SMI_VERILATOR || "verilator"]);
}

export function requireVerilator(): string {
  const chosen = process.env.SMI_VERILATOR;
  const message = chosen
    ? `SMI_VERILATOR names ${chosen}, which cannot be run`
    : "simulating Verilog needs Verilator, which was not found";
  return findVerilator() ?? fail("missing-compiler", message, { cure: VERILATOR_CURE });
}

/** Hears of each slow step as it begins, and so of nothing when all is in the cache. */
export type OnBuildStep = (step: string) => void;

async function mustRun(tool: string, args: readonly string[], cure: string): Promise<string> {
  const { ok, stdout, stderr } = await runTool(tool, args);
  if (ok) return stdout;
  fail("runtime-build-failed", `${tool} cannot build the simulation of the Verilog`, {
    notes: [{ message: stderr.trim().split("\n").slice(0, 20).join("\n") }],
    cure,
  });
}

const runVerilator = (args: readonly string[]): Promise<string> =>
  mustRun(requireVerilator(), args, VERILATOR_CURE);

const runCxx = (args: readonly string[]): Promise<string> =>
  mustRun(requireCxx(), args, "it needs a C++17 compiler and Verilator's headers; set CXX to choose another");

interface Installation {
  /** Changes with Verilator or the C++ compiler. */
  readonly key: readonly string[];
  readonly includeFolder: string;
  readonly flags: readonly string[];
}

async function installation(): Promise<Installation> {
  const key = [toolIdentity(requireVerilator()), process.env.VERILATOR_ROOT ?? ""];
  const entry = await cached(key, async (folder) => {
    const [version = "unknown"] = /\d+\.\d+/.exec(await runVerilator(["--version"])) ?? [];
    if (!(Number(version) >= OLDEST_VERILATOR))
      fail("missing-compiler", `the version of ${requireVerilator()} is ${version}`, {
        cure: VERILATOR_CURE,
      });
    writeFileSync(join(folder, "root"), (await runVerilator(["--getenv", "VERILATOR_ROOT"])).trim());
  });
  const includeFolder = join(readFileSync(join(entry, "root"), "utf8"), "include");
  return {
    key: [...key, toolIdentity(requireCxx()), ...CXX_FLAGS],
    includeFolder,
    flags: [...CXX_FLAGS, "-isystem", includeFolder, "-isystem", join(includeFolder, "vltstd")],
  };
}

/** Compiles code that Verilator wrote as one unit, since reading its headers takes a second each time. */
function compileTogether(
  sources: readonly string[],
  flags: readonly string[],
  object: string,
): Promise<string> {
  const included = sources.slice(1).flatMap((source) => ["-include", source]);
  return runCxx([...flags, "-w", ...included, "-c", sources[0], "-o", object]);
}

/** Waits for all, so that no compiler still writes to a folder that a failure removes. */
async function allFinished<T>(jobs: readonly Promise<T>[]): Promise<T[]> {
  await Promise.allSettled(jobs);
  return Promise.all(jobs);
}

export interface Design {
  readonly top: string;
  readonly files: readonly string[];
  /** Of the C++ class and its header; by default `V` and the top module's name. */
  readonly className?: string;
  /** Lets the model write a VCD file. */
  readonly waveform?: boolean;
  /** For Verilator. */
  readonly flags?: readonly string[];
}

export interface Model {
  /** In the cache, with the model's headers. */
  readonly folder: string;
  readonly waveform: boolean;
}

/** What a model runs in every clock, and what it runs once, which is not worth optimising. */
const PARTS = [
  { object: "clocked.o", isOnce: false, optimisation: "-O1" },
  { object: "once.o", isOnce: true, optimisation: "-O0" },
];

/** Whatever the Verilog leaves unset starts as the context's `randReset` says. */
export async function verilate(design: Design, onStep?: OnBuildStep): Promise<Model> {
  const { top, files, className = `V${top}`, waveform = false } = design;
  const tools = await installation();
  const flags = [
    ...["--cc", "--top-module", top, "--prefix", className, "-Wno-fatal"],
    ...["--x-initial", "unique", "--x-assign", "unique", ...(waveform ? ["--trace"] : [])],
    // A compiler's time grows faster than a function's length.
    ...["--output-split-cfuncs", "300"],
    ...(design.flags ?? []),
  ];
  const contents = files.flatMap((file) => [basename(file), readFileSync(file, "utf8")]);
  const folder = await cached([...tools.key, JSON.stringify(PARTS), ...flags, ...contents], async (draft) => {
    onStep?.(`verilating ${top}`);
    await runVerilator([...flags, "--Mdir", draft, ...files.map((file) => resolve(file))]);
    onStep?.(`compiling the model of ${top}`);
    const written = readdirSync(draft).map((name) => join(draft, name));
    await allFinished(
      PARTS.map(({ object, isOnce, optimisation }) => {
        const sources = written.filter((path) => path.endsWith(".cpp"));
        const own = sources.filter((path) => /__(Slow|Syms)\b/.test(basename(path)) === isOnce);
        return compileTogether(own, [...tools.flags, optimisation], join(draft, object));
      }),
    );
    for (const path of written) if (!path.endsWith(".h")) rmSync(path);
  });
  return { folder, waveform };
}

async function runtimeObject(
  tools: Installation,
  names: readonly string[],
  onStep?: OnBuildStep,
): Promise<string> {
  const entry = await cached([...tools.key, ...names], async (folder) => {
    onStep?.("compiling Verilator's runtime");
    const sources = names.map((name) => join(tools.includeFolder, name));
    await compileTogether(sources, [...tools.flags, "-O0"], join(folder, "runtime.o"));
  });
  return join(entry, "runtime.o");
}

export interface Simulation {
  /** The file's name. */
  readonly name: string;
  readonly models: readonly Model[];
  /** C++ files, or the text of one. */
  readonly sources: readonly (string | { readonly text: string })[];
  /** Folders of headers, beside the models' own. A change in one of them, or beside a source, builds again. */
  readonly includeFolders?: readonly string[];
  readonly flags?: readonly string[];
  readonly shared?: boolean;
}

/** Compiles the sources, links them with the models, and gives the path of the result in the cache. */
export async function buildWithModels(simulation: Simulation, onStep?: OnBuildStep): Promise<string> {
  const { name, models, sources, includeFolders = [], shared } = simulation;
  const tools = await installation();
  const runtime = await allFinished([
    runtimeObject(tools, ["verilated.cpp", "verilated_threads.cpp"], onStep),
    ...(models.some(({ waveform }) => waveform)
      ? [runtimeObject(tools, ["verilated_vcd_c.cpp"], onStep)]
      : []),
  ]);
  const flags = [
    ...[...tools.flags, ...warningFlags(), ...(simulation.flags ?? []), ...(shared ? ["-shared"] : [])],
    ...models.flatMap(({ folder }) => ["-isystem", folder]),
  ];
  const contents = sources.flatMap((source) =>
    typeof source === "string" ? [basename(source), folderDigest(dirname(source))] : [source.text],
  );
  const key = [name, ...runtime, ...flags, ...contents, ...includeFolders.map(folderDigest)];
  const entry = await cached(key, async (folder) => {
    onStep?.(`linking ${name}`);
    const paths = sources.map((source, i) => {
      if (typeof source === "string") return resolve(source);
      writeFileSync(join(folder, `source${i}.cpp`), source.text);
      return join(folder, `source${i}.cpp`);
    });
    const objects = models.flatMap((model) => PARTS.map(({ object }) => join(model.folder, object)));
    const includes = includeFolders.flatMap((path) => ["-I", resolve(path)]);
    await runCxx([...flags, ...includes, ...paths, ...objects, ...runtime, "-o", join(folder, name)]);
  });
  return join(entry, name);
}
