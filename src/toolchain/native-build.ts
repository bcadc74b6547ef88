// Builds executables and libraries around the emulator's C++ core, once for each content.
import { readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { fail } from "../diagnostics/diagnostic.js";
import { packagePath } from "../files/package-path.js";
import { cached, folderDigest } from "./cache.js";
import { requireCxx, runTool, toolIdentity, warningFlags } from "./compilers.js";

export const EMULATOR_RUNTIME = packagePath("runtime", "emulator");
const CORE_FOLDERS = ["core/engine", "core/checks", "core/profile"];

// Fortified longjmp refuses to change stacks, and shadow stacks refuse any switch.
const COMMON_FLAGS = [
  "-std=c++17",
  "-fPIC",
  "-fvisibility=hidden",
  "-pthread",
  "-fno-strict-aliasing",
  "-U_FORTIFY_SOURCE",
];
const PLATFORM_FLAGS = [
  ...(process.arch === "x64" ? ["-fcf-protection=none"] : []),
  ...(process.platform === "darwin" ? ["-D_XOPEN_SOURCE=700", "-D_DARWIN_C_SOURCE"] : []),
];

const sanitizerFlags = (): string[] =>
  process.env.SMI_THREAD_SANITIZER === "1" ? ["-fsanitize=thread", "-g1"] : [];

export interface NativeTarget {
  /** The file's name. */
  readonly name: string;
  readonly sources: readonly string[];
  readonly shared?: boolean;
  readonly flags?: readonly string[];
  readonly linkFlags?: readonly string[];
}

async function runCompiler(args: readonly string[]): Promise<void> {
  const { ok, stderr } = await runTool(requireCxx(), args);
  if (ok) return;
  fail("runtime-build-failed", `${requireCxx()} cannot build the emulator`, {
    notes: [{ message: stderr.trim().split("\n").slice(0, 20).join("\n") }],
    cure: "it needs a C++17 compiler with its standard library; set CXX to choose another",
  });
}

function sourcesIn(folder: string): string[] {
  const names = readdirSync(join(EMULATOR_RUNTIME, folder)).filter((name) => name.endsWith(".cpp"));
  return names.sort().map((name) => join(EMULATOR_RUNTIME, folder, name));
}

/** Several sources make one translation unit, which reads the standard headers once and inlines across them. */
async function compileObject(sources: readonly string[], ownFlags: readonly string[]): Promise<string> {
  const portable = process.env.SMI_PORTABLE_CONTEXTS === "1" ? ["-DSMI_PORTABLE_CONTEXTS"] : [];
  const flags = [
    ...COMMON_FLAGS,
    ...PLATFORM_FLAGS,
    ...portable,
    ...sanitizerFlags(),
    ...warningFlags(),
    ...ownFlags,
  ];
  const folders = [join(EMULATOR_RUNTIME, "core"), join(EMULATOR_RUNTIME, "device"), dirname(sources[0])];
  const names = sources.map((source) => source.slice(dirname(source).length));
  const key = [toolIdentity(requireCxx()), ...flags, ...names, ...folders.map(folderDigest)];
  const included = sources.slice(1).flatMap((source) => ["-include", source]);
  const entry = await cached(key, (folder) =>
    runCompiler([
      ...flags,
      "-I",
      EMULATOR_RUNTIME,
      ...included,
      "-c",
      sources[0],
      "-o",
      join(folder, "unit.o"),
    ]),
  );
  return join(entry, "unit.o");
}

async function link(
  target: Omit<NativeTarget, "sources">,
  ownObjects: readonly Promise<string>[],
): Promise<string> {
  const objects = await Promise.all([compileObject(CORE_FOLDERS.flatMap(sourcesIn), ["-O2"]), ...ownObjects]);
  const flags = [
    target.shared ? "-shared" : "-rdynamic",
    "-pthread",
    "-ldl",
    ...sanitizerFlags(),
    ...(target.linkFlags ?? []),
  ];
  const entry = await cached([target.name, ...objects, ...flags], (folder) =>
    runCompiler([...objects, ...flags, "-o", join(folder, target.name)]),
  );
  return join(entry, target.name);
}

/** Compiles the sources, links them with the core, and gives the path of the result in the cache. */
export function buildNative(target: NativeTarget): Promise<string> {
  const flags = ["-O1", ...(target.flags ?? [])];
  return link(
    target,
    target.sources.map((source) => compileObject([source], flags)),
  );
}

/** The executable behind `smi run`. Its own code only reads a job and writes the outcome, so it is not optimised. */
export function buildRunner(): Promise<string> {
  return link({ name: "smi-emulator" }, [compileObject(sourcesIn("runner"), ["-O0"])]);
}
