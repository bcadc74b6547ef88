// Builds users' C++ kernels with the Verilated cores of a whole topology.
import { accessSync, constants } from "node:fs";
import { extname, join } from "node:path";
import { runProgram } from "../deploy/tools.js";
import { type Diagnostic, fail } from "../diagnostics/diagnostic.js";
import { requireWhole } from "../diagnostics/require-whole.js";
import { throwIfRefused } from "../diagnostics/strict.js";
import { DEFAULT_MODEL, MAX_CABLE_CYCLES } from "../emulator/runner/cycle-model.js";
import { withFolderLock } from "../files/folder-lock.js";
import { describeSystemError } from "../files/system-error.js";
import { renderTemplate } from "../files/templates.js";
import { DEFAULT_OUTPUT_DIRECTORY } from "../program/layout.js";
import { planProjectRoutes } from "../routing/routes.js";
import { planRtl, type RtlOptions } from "../rtl/rtl.js";
import { cached } from "../toolchain/cache.js";
import { requireCxx, runTool, toolIdentity, warningFlags } from "../toolchain/compilers.js";
import { type OnBuildStep, requireVerilator } from "../toolchain/verilator.js";
import { cachedFiles } from "./cached-files.js";
import { buildClusterLibrary, INCLUDE_FOLDERS, stringLiteral } from "./cluster-library.js";

const CXX_SUFFIXES = [".cpp", ".cc", ".cxx"];

/** Kernels have pragmas and loop labels for HLS. Floats are not fused, so that they equal a plain reference. */
const CXX_FLAGS = [
  "-std=c++17",
  "-D__SMI_SIMULATION__",
  "-O2",
  "-g",
  "-ffp-contract=off",
  "-Wno-unknown-pragmas",
  "-Wno-unused-label",
];

export interface SimulationOptions extends RtlOptions {
  /** C++ files, one of which has `main`, and the programs' files as for `rtl`. */
  readonly files?: string[];
  /** More arguments for the C++ compiler. */
  readonly cxxFlags?: readonly string[];
  readonly cableLatency?: number;
  readonly packetInterval?: number;
  /** Adds repeatable random stalls to every stream and cable. */
  readonly seed?: number;
  readonly maxCycles?: number;
  readonly onBuildStep?: OnBuildStep;
}

export interface Simulation {
  /** In the cache. It needs no arguments and no environment, so a debugger can run it too. */
  readonly executable: string;
  readonly diagnostics: Diagnostic[];
  /** Runs it on this process's standard streams, and gives its exit status. */
  run(args?: readonly string[], signal?: AbortSignal): Promise<number>;
}

const isCxx = (file: string): boolean => CXX_SUFFIXES.includes(extname(file).toLowerCase());

function requireSources(files: readonly string[]): string[] {
  const sources = files.filter(isCxx);
  if (sources.length === 0) {
    fail("no-source", "a simulation needs C++ files", {
      cure: "list the kernels' .cpp files, and one whose main launches them on an smi::Cluster",
    });
  }
  for (const source of sources) {
    try {
      accessSync(source, constants.R_OK);
    } catch (cause) {
      fail("unreadable-file", `cannot read ${source}: ${describeSystemError(cause)}`, {
        cure: "check its path",
      });
    }
  }
  return sources.map((source) => (/^[-@]/.test(source) ? `./${source}` : source));
}

async function runCompiler(args: readonly string[]): Promise<string> {
  const { ok, stdout, stderr } = await runTool(requireCxx(), args);
  if (ok) return stdout;
  fail("compile-failed", "the simulation's C++ does not build", {
    notes: [{ message: stderr.trim().split("\n").slice(0, 40).join("\n") }],
    cure: "mend the first error; give -I for other headers, and --cxx-flag for libraries",
  });
}

/** Generates a topology's cores and routes, and builds the C++ files against them. */
export async function buildSimulation(
  topologyPath: string,
  options: SimulationOptions = {},
): Promise<Simulation> {
  const { files = [], outputDirectory, seed, maxCycles, cxxFlags = [], onBuildStep } = options;
  const { cableLatency = DEFAULT_MODEL.cableLatency, packetInterval = DEFAULT_MODEL.packetInterval } =
    options;
  requireWhole("cableLatency", cableLatency, 1, MAX_CABLE_CYCLES);
  requireWhole("packetInterval", packetInterval, 1, MAX_CABLE_CYCLES);
  requireWhole("seed", seed, 0);
  requireWhole("maxCycles", maxCycles, 0);
  const sources = requireSources(files);

  requireVerilator();

  const cores = planRtl(topologyPath, { ...options, files: files.filter((file) => !isCxx(file)) });
  const routes = planProjectRoutes(cores.generated, { outputDirectory });
  const diagnostics = [...routes.report.diagnostics];
  throwIfRefused(diagnostics, options);
  const { topology, programs } = withFolderLock(outputDirectory ?? DEFAULT_OUTPUT_DIRECTORY, () => {
    const written = cores.write();
    routes.write();
    return written;
  });

  const setup = renderTemplate("core/setup.cpp", {
    programs: topology.fpgas.map(({ program }) => stringLiteral(program)),
    cables: topology.cables,
    routes: stringLiteral(await cachedFiles(routes.files)),
    cableLatency,
    packetInterval,
    seed,
    maxCycles,
  });
  const headers = programs.flatMap(({ core }) => core.headers.map(({ name, text }) => [name, text] as const));
  const flags = [
    ...warningFlags(),
    ...CXX_FLAGS,
    ...[await cachedFiles(headers), ...INCLUDE_FOLDERS, ...(options.includeDirectories ?? [])].flatMap(
      (folder) => ["-I", folder],
    ),
    ...(options.defines ?? []).map((define) => `-D${define}`),
  ];
  // Mistakes in the user's C++ come first, since a core's first build takes a minute.
  const preprocessed = await runCompiler([...flags, ...cxxFlags, "-E", ...sources]);
  const key = [toolIdentity(requireCxx()), ...flags, ...cxxFlags, preprocessed];
  const objects = sources.map((_, i) => `source${i}.o`);
  const compiled = await cached(key, async (folder) => {
    onBuildStep?.(`compiling ${sources.join(", ")}`);
    for (const [i, source] of sources.entries())
      await runCompiler([...flags, ...cxxFlags, "-c", source, "-o", join(folder, objects[i])]);
  });

  const library = await buildClusterLibrary(programs, onBuildStep);
  const setupFile = join(await cachedFiles([["setup.cpp", setup]]), "setup.cpp");
  const linked = await cached([compiled, library, setupFile], async (folder) => {
    const inputs = [setupFile, ...objects.map((object) => join(compiled, object)), library];
    await runCompiler([...flags, "-O0", ...inputs, ...cxxFlags, "-o", join(folder, "simulation")]);
  });
  const executable = join(linked, "simulation");
  return {
    executable,
    diagnostics,
    run: (args = [], signal) => runProgram([executable, ...args], { stdio: "inherit", signal }),
  };
}
