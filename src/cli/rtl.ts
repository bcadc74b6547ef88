import { dirname } from "node:path";
import type { Command } from "commander";
import { rtl, type RtlProgram } from "../rtl/rtl.js";
import { addCodegenArguments, type CodegenFlags, codegenOptions } from "./codegen.js";
import { addCablesFlag, addExample } from "./flags.js";
import { printDiagnostics, printJson } from "./output.js";

function describe({ name, top, files, fileList }: RtlProgram): string {
  return `${name}: the module ${top}, in ${files.length} files of ${dirname(fileList)}\n`;
}

function asJson({ name, top, files, fileList, header, core: { streams } }: RtlProgram): object {
  return { name, top, files, fileList, header, streams };
}

export function configure(command: Command): void {
  command.description("Generate as codegen does, then write each program as a Verilog core with AXI ports.");
  addCodegenArguments(command, "source files, or <program>.json (default: either, beside the topology)");
  addCablesFlag(command);
  command.option("--json", "print the result as JSON");
  addExample(
    command,
    "smi rtl examples/ring/topology.json -o smi-build",
    "smi rtl topology.json app.json --cables 2",
  );
  command.action(
    (topology: string, files: string[], flags: CodegenFlags & { json?: boolean; cables?: number }) => {
      const { programs, diagnostics } = rtl(topology, {
        ...codegenOptions(files, flags),
        cables: flags.cables,
      });
      if (flags.json) return printJson({ programs: programs.map(asJson), diagnostics });
      printDiagnostics(diagnostics);
      process.stdout.write(programs.map(describe).join(""));
    },
  );
}
