import { dirname, join } from "node:path";
import {
  type CodegenOptions,
  type CodegenResult,
  type GeneratedProgram,
  planCode,
} from "../codegen/codegen.js";
import { withFolderLock } from "../files/folder-lock.js";
import { replaceFolder } from "../files/replace-folder.js";
import { refuseToOverwrite, writeFiles } from "../files/write-files.js";
import { DEFAULT_OUTPUT_DIRECTORY, DEVICE_FILE } from "../program/layout.js";
import { ADAPTERS_FILE, cablesOfCores, type Core, makeCore, renderAdapters } from "./core/core.js";
import { translateTransport } from "./translate.js";

const RTL_FOLDER = "rtl";
const FILE_LIST = "files.f";

export interface RtlOptions extends CodegenOptions {
  /** Source files, or `<program>.json` for a program that has no OpenCL. */
  readonly files?: string[];
  /** The cores have ports for so many cables, and tie off the others. The default is 4. */
  readonly cables?: number;
}

export interface RtlProgram extends GeneratedProgram {
  /** The top module's name. */
  readonly top: string;
  /** The paths of the Verilog files. */
  readonly files: string[];
  /** The path of a file that names them, one a line, from its own folder. */
  readonly fileList: string;
  /** The path of the header for C++ kernels. */
  readonly header: string;
  /** The top module's streams, and the text of the files. */
  readonly core: Core;
}

export interface RtlResult extends CodegenResult {
  readonly programs: RtlProgram[];
}

/** Files of the user's may stand beside ours, under names of their own. */
function isGenerated(name: string): boolean {
  return name === FILE_LIST || /^smi[_-]\w+\.(v|hpp)$/.test(name);
}

function translate(
  { name, metadata, kernelPath }: GeneratedProgram,
  cables: number,
  inputs: readonly string[],
): Core {
  const sources = [DEVICE_FILE, ADAPTERS_FILE].map((file) => join(dirname(kernelPath), file));
  writeFiles([{ path: sources[1], content: renderAdapters(metadata) }], inputs);
  return makeCore(name, metadata, translateTransport({ program: name, metadata, sources }), cables);
}

function writeCore(program: GeneratedProgram, core: Core, inputs: readonly string[]): RtlProgram {
  const folder = join(dirname(program.kernelPath), RTL_FOLDER);
  const pathOf = ({ name }: { name: string }): string => join(folder, name);
  const list = { name: FILE_LIST, text: core.files.map(({ name }) => `${name}\n`).join("") };
  const written = [list, ...core.files, ...core.headers];
  refuseToOverwrite(written.map(pathOf), inputs);
  replaceFolder(folder, new Map(written.map(({ name, text }) => [name, Buffer.from(text)])), isGenerated);
  const [fileList, header] = [list, core.headers[0]].map(pathOf);
  return { ...program, top: core.top, files: core.files.map(pathOf), fileList, header, core };
}

export interface RtlPlan {
  readonly generated: CodegenResult;
  write(): RtlResult;
}

/** Reads and checks the inputs. Translation waits for `write`, since it reads the generated files. */
export function planRtl(topologyPath: string, options: RtlOptions): RtlPlan {
  const code = planCode(topologyPath, options, true);
  const { generated } = code;
  const { topology, programs, inputs } = generated;
  const cables = cablesOfCores(topology, options.cables);
  // The translator reads the output folder, which another command may be about to write.
  const write = (): RtlResult =>
    withFolderLock(options.outputDirectory ?? DEFAULT_OUTPUT_DIRECTORY, () => {
      code.write();
      const cores = programs.map((program) => translate(program, cables, inputs));
      return { ...generated, programs: programs.map((program, i) => writeCore(program, cores[i], inputs)) };
    });
  return { generated, write };
}

/** Does what `codegen` does, then writes each program as a core with AXI ports to `<program>/rtl/`. */
export function rtl(topologyPath: string, options: RtlOptions = {}): RtlResult {
  return planRtl(topologyPath, options).write();
}
