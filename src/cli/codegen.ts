import type { Command } from "commander";
import { plural } from "../diagnostics/wording.js";
import { codegen, type CodegenOptions, type GeneratedProgram } from "../codegen/codegen.js";
import {
  addExample,
  addOutputFlag,
  addSourceFlags,
  addStrictFlag,
  addTransportFlags,
  repeatable,
  type SourceFlags,
  sourceOptions,
  type TransportFlags,
  transportOptions,
} from "./flags.js";
import { printDiagnostics } from "./output.js";

export interface CodegenFlags extends SourceFlags, TransportFlags {
  output: string;
  aocFlag?: string[];
}

function describe({
  name,
  metadata: { operations },
  kernels,
  memoryBlocks,
  fifoBytes,
  kernelPath,
}: GeneratedProgram): string {
  const count = `${operations.length} ${plural(operations.length, "operation")}`;
  return `${name}: ${count}, ${kernels} kernels, ${Math.ceil(fifoBytes / 1024)} KiB of FIFO memory, ${memoryBlocks} M20K blocks, in ${kernelPath}\n`;
}

/** `smi rtl` and `smi simulate` take the same. */
export function addCodegenArguments(
  command: Command,
  files = "source files (default: <program>.cl beside the topology)",
): void {
  command.argument("<topology>", "the topology file").argument("[files...]", files);
  addOutputFlag(command);
  addSourceFlags(command);
  addStrictFlag(command);
  addTransportFlags(command);
  command.option("--aoc-flag <flag>", "an argument that aoc will get, such as -DN=4", repeatable);
}

export function codegenOptions(files: string[], flags: CodegenFlags): CodegenOptions {
  return {
    files,
    outputDirectory: flags.output,
    aocFlags: flags.aocFlag,
    ...sourceOptions(flags),
    ...transportOptions(flags),
  };
}

export function configure(command: Command): void {
  command.description("Check a topology's programs, then generate their transport kernels and host code.");
  addCodegenArguments(command);
  addExample(command, "smi codegen examples/ring/topology.json -o smi-build");
  command.action((topology: string, files: string[], flags: CodegenFlags) => {
    const { programs, hostPath, diagnostics } = codegen(topology, codegenOptions(files, flags));
    printDiagnostics(diagnostics);
    process.stdout.write(`${programs.map(describe).join("")}host code in ${hostPath}\n`);
  });
}
