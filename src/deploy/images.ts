// Emulator images: one compiled program for each rank, in the format of runtime/driver/image.hpp.
import { createHash } from "node:crypto";
import { readdirSync, readFileSync, realpathSync, rmdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import type { CodegenResult } from "../codegen/codegen.js";
import type { Diagnostic } from "../diagnostics/diagnostic.js";
import { type CompiledProgram, compileProgram } from "../emulator/compile/compile-program.js";
import { writeFiles } from "../files/write-files.js";
import { describeCabling } from "./driver.js";

const MAGIC = "smi emulator image";

interface Placement {
  readonly build: string;
  readonly rank: number;
  /** The ranks that run the same program, this one among them. */
  readonly twins: readonly number[];
  readonly cabling: string;
}

const NO_TOPOLOGY: Placement = { build: "-", rank: 0, twins: [0], cabling: "1" };

function imageOf(library: Buffer, { build, rank, twins, cabling }: Placement): Buffer {
  const header = `${MAGIC} 1\n${build} ${rank} ${library.length} ${twins.join(" ")}\n${cabling}\n`;
  return Buffer.concat([Buffer.from(header), library]);
}

/** Writes an image that belongs to no topology. The program is one compiled as `standalone`. */
export function writeOneFpgaImage(
  program: CompiledProgram,
  path: string,
  inputs: readonly string[] = [],
): void {
  writeFiles([{ path, content: imageOf(readFileSync(program.path), NO_TOPOLOGY) }], inputs);
}

function isEmulatorImage(path: string): boolean {
  return readFileSync(path).subarray(0, MAGIC.length).toString() === MAGIC;
}

/** Images of ranks or programs that the topology no longer has would load, and then never meet the others. */
function removeOtherImages(outputDirectory: string, current: readonly string[]): void {
  for (const entry of readdirSync(outputDirectory, { withFileTypes: true })) {
    if (!entry.isDirectory() || !/^emulator_\d+$/.test(entry.name)) continue;
    const folder = join(outputDirectory, entry.name);
    for (const file of readdirSync(folder, { withFileTypes: true })) {
      const path = join(folder, file.name);
      if (file.isFile() && path.endsWith(".aocx") && !current.includes(path) && isEmulatorImage(path))
        rmSync(path);
    }
    if (readdirSync(folder).length === 0) rmdirSync(folder);
  }
}

export interface EmulatorImages {
  /** `emulator_<rank>/<program>.aocx`, by rank. */
  readonly paths: readonly string[];
  readonly diagnostics: readonly Diagnostic[];
  write(): void;
}

/** Compiles each program once, for all its ranks. */
export async function compileEmulatorImages(
  { topology, programs, inputs }: CodegenResult,
  outputDirectory: string,
): Promise<EmulatorImages> {
  const compiled = await Promise.all(
    programs.map((program) => compileProgram(program, { standalone: true })),
  );
  const libraries = new Map(programs.map(({ name }, index) => [name, readFileSync(compiled[index].path)]));
  const build = createHash("sha256").update(realpathSync(outputDirectory)).digest("hex").slice(0, 16);
  const cabling = describeCabling(topology);

  const files = topology.fpgas.map(({ program }, rank) => {
    const twins = topology.fpgas.flatMap((fpga, other) => (fpga.program === program ? [other] : []));
    return {
      path: join(outputDirectory, `emulator_${rank}`, `${program}.aocx`),
      content: imageOf(libraries.get(program)!, { build, rank, twins, cabling }),
    };
  });
  const paths = files.map(({ path }) => path);
  const write = (): void => {
    writeFiles(files, inputs);
    removeOtherImages(outputDirectory, paths);
  };
  return { paths, diagnostics: compiled.flatMap(({ diagnostics }) => diagnostics), write };
}
