import type { Command } from "commander";
import { buildSimulation, type SimulationOptions } from "../simulation/simulate.js";
import { addCodegenArguments, type CodegenFlags, codegenOptions } from "./codegen.js";
import { addCablesFlag, addCableTimingFlags, addExample, integerBetween, repeatable } from "./flags.js";
import { abortOnSignals } from "./interrupt.js";
import { printDiagnostics } from "./output.js";

interface Flags
  extends
    CodegenFlags,
    Pick<SimulationOptions, "cables" | "cableLatency" | "packetInterval" | "seed" | "maxCycles"> {
  cxxFlag?: string[];
  arg?: string[];
  buildOnly?: boolean;
}

export function configure(command: Command): void {
  command.description("Run C++ kernels on a topology's cores, which Verilator simulates.");
  addCodegenArguments(command, "C++ files, and the programs' files as for `smi rtl`");
  addCablesFlag(command);
  addCableTimingFlags(command);
  command
    .option("--seed <n>", "add repeatable random stalls to streams and cables", integerBetween(0))
    .option("--max-cycles <n>", "stop after this many cycles", integerBetween(0))
    .option("--cxx-flag <flag>", "one more argument for the C++ compiler", repeatable)
    .option("--arg <argument>", "one more argument for main", repeatable)
    .option("--build-only", "print the path of the executable, and do not run it");
  addExample(command, "smi simulate topology.json app.json kernel.cpp bench.cpp --cables 2");
  command.action(async (topology: string, files: string[], flags: Flags) => {
    const { cables, cableLatency, packetInterval, seed, maxCycles } = flags;
    const simulation = await buildSimulation(topology, {
      ...codegenOptions(files, flags),
      ...{ cables, cableLatency, packetInterval, seed, maxCycles },
      cxxFlags: flags.cxxFlag,
      onBuildStep: (step) => process.stderr.write(`${step}\n`),
    });
    printDiagnostics(simulation.diagnostics);
    if (flags.buildOnly) process.stdout.write(`${simulation.executable}\n`);
    else process.exitCode = await simulation.run(flags.arg, abortOnSignals());
  });
}
