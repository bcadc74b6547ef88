import { dirname } from "node:path";
import type { Command } from "commander";
import { rtl, type RtlProgram } from "../rtl/rtl.js";
import { addCodegenArguments, type CodegenFlags, codegenOptions } from "./codegen.js";
import { addExample } from "./flags.js";
import { printDiagnostics, printJson } from "./output.js";

function describe({ name, top, files, fileList }: RtlProgram): string {
  return `${name}: the module ${top}, in ${files.length} files of ${dirname(fileList)}\n`;
}

function asJson({ name, top, files, fileList, design }: RtlProgram): object {
  const { streams, cables, tables } = design;
  return { name, top, files, fileList, streams, cables, tables };
}

export function configure(command: Command): void {
  command.description("Generate as codegen does, then write each program's transport as Verilog.");
  addCodegenArguments(command);
  command.option("--json", "print the result as JSON");
  addExample(command, "smi rtl examples/ring/topology.json -o smi-build");
  command.action((topology: string, files: string[], flags: CodegenFlags & { json?: boolean }) => {
    const { programs, diagnostics } = rtl(topology, codegenOptions(files, flags));
    if (flags.json) return printJson({ programs: programs.map(asJson), diagnostics });
    printDiagnostics(diagnostics);
    process.stdout.write(programs.map(describe).join(""));
  });
}
