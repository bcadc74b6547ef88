import { dirname, join } from "node:path";
import {
  codegen,
  type CodegenOptions,
  type CodegenResult,
  type GeneratedProgram,
} from "../codegen/codegen.js";
import { replaceFolder } from "../files/replace-folder.js";
import { refuseToOverwrite } from "../files/write-files.js";
import { DEVICE_FILE } from "../program/layout.js";
import type { Design } from "./design.js";
import { translateTransport } from "./translate.js";

const RTL_FOLDER = "rtl";
const FILE_LIST = "files.f";

export interface RtlProgram extends GeneratedProgram {
  /** The top module's name. */
  readonly top: string;
  /** The paths of the Verilog files. */
  readonly files: string[];
  /** The path of a file that names them, one a line, from its own folder. */
  readonly fileList: string;
  /** The top module's ports, and the text of the files. */
  readonly design: Design;
}

export interface RtlResult extends CodegenResult {
  readonly programs: RtlProgram[];
}

/** Verilog files of the user's may stand beside ours, under names of their own. */
function isGenerated(name: string): boolean {
  return name === FILE_LIST || /^smi_\w+\.v$/.test(name);
}

function writeDesign(program: GeneratedProgram, design: Design, inputs: readonly string[]): RtlProgram {
  const folder = join(dirname(program.kernelPath), RTL_FOLDER);
  const list = { name: FILE_LIST, text: design.files.map(({ name }) => `${name}\n`).join("") };
  const [fileList, ...files] = [list, ...design.files].map(({ name }) => join(folder, name));
  refuseToOverwrite([fileList, ...files], inputs);
  replaceFolder(
    folder,
    new Map([list, ...design.files].map(({ name, text }) => [name, Buffer.from(text)])),
    isGenerated,
  );
  return { ...program, top: design.top, files, fileList, design };
}

/** Does what `codegen` does, then writes each program's transport as Verilog to `<program>/rtl/`. */
export function rtl(topologyPath: string, options: CodegenOptions = {}): RtlResult {
  const generated = codegen(topologyPath, options);
  const designs = generated.programs.map(({ name, metadata, kernelPath }) =>
    translateTransport({ program: name, metadata, sources: [join(dirname(kernelPath), DEVICE_FILE)] }),
  );
  const programs = generated.programs.map((program, i) => writeDesign(program, designs[i], generated.inputs));
  return { ...generated, programs };
}
