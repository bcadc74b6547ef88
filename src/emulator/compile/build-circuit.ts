// Builds a program's transport as Verilog into a library that the emulator clocks, for all the program's ranks.
import { readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import type { GeneratedProgram } from "../../codegen/codegen.js";
import { renderTemplate } from "../../files/templates.js";
import { DEVICE_FILE } from "../../program/layout.js";
import type { Design } from "../../rtl/design.js";
import { cached } from "../../toolchain/cache.js";
import { EMULATOR_RUNTIME } from "../../toolchain/native-build.js";
import { buildWithModels, type OnBuildStep, verilate } from "../../toolchain/verilator.js";

export interface BuiltCircuit {
  /** The library, in the cache. */
  readonly path: string;
  readonly tables: Design["tables"];
}

const CLASS_NAME = "Vtransport";
/** Every word is traced, however wide, but no RAM. */
const TRACE_FLAGS = ["--trace-max-width", "4096", "--trace-max-array", "12", "--no-trace-params"];

async function filesOf({ files }: Design): Promise<string[]> {
  const folder = await cached(["verilog", JSON.stringify(files)], async (draft) => {
    for (const { name, text } of files) writeFileSync(join(draft, name), text);
  });
  return files.map(({ name }) => join(folder, name));
}

/** Translating takes longer than many a run, so a process that makes several does it once. */
const designs = new Map<string, Design>();

async function designOf({ name, metadata, kernelPath }: GeneratedProgram): Promise<Design> {
  const { translateTransport } = await import("../../rtl/translate.js");
  const path = join(dirname(kernelPath), DEVICE_FILE);
  const key = JSON.stringify([name, metadata, readFileSync(path, "utf8")]);
  if (!designs.has(key)) designs.set(key, translateTransport({ program: name, metadata, sources: [path] }));
  return designs.get(key)!;
}

export async function buildCircuit(
  program: GeneratedProgram,
  waveform: boolean,
  onStep?: OnBuildStep,
): Promise<BuiltCircuit> {
  const design = await designOf(program);
  const flags = waveform ? TRACE_FLAGS : [];
  const model = await verilate(
    { top: design.top, files: await filesOf(design), className: CLASS_NAME, waveform, flags },
    onStep,
  );
  const library = {
    name: "transport.so",
    models: [model],
    sources: [{ text: renderTemplate("emulator/circuit.cpp", { className: CLASS_NAME, design }) }],
    includeFolders: ["circuit", "device"].map((folder) => join(EMULATOR_RUNTIME, folder)),
    flags: waveform ? ["-DSMI_WAVEFORM"] : [],
    shared: true,
  };
  return { path: await buildWithModels(library, onStep), tables: design.tables };
}
