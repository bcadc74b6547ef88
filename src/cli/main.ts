#!/usr/bin/env node
// Loads only the command that was asked for, and turns every failure into a message and an exit status.
import { Command, CommanderError } from "commander";
import { error, SmiError } from "../diagnostics/diagnostic.js";
import { packageVersion } from "../files/package-path.js";
import { cureSystemError, describeSystemError, isSystemError } from "../files/system-error.js";
import { addExample } from "./flags.js";
import { refuseLongNamesWithOneDash } from "./one-dash.js";
import { EXIT, guardOutput, printDiagnostics } from "./output.js";

interface CommandModule {
  configure(command: Command): void;
}

const COMMANDS: Readonly<Record<string, () => Promise<CommandModule>>> = {
  extract: () => import("./extract.js"),
  check: () => import("./check.js"),
  codegen: () => import("./codegen.js"),
  rtl: () => import("./rtl.js"),
  routes: () => import("./routes.js"),
  topology: () => import("./topology.js"),
  run: () => import("./run.js"),
  simulate: () => import("./simulate.js"),
  init: () => import("./init.js"),
  build: () => import("./build.js"),
  launch: () => import("./launch.js"),
  sdk: () => import("./sdk.js"),
  config: () => import("./config.js"),
  doctor: () => import("./doctor.js"),
  blas: () => import("./blas.js"),
};

async function main(): Promise<void> {
  const program = new Command("smi")
    .description("A toolchain for OpenCL programs that stream messages between FPGAs.")
    .version(packageVersion())
    .enablePositionalOptions()
    .showHelpAfterError("(add --help for usage)")
    .exitOverride();
  addExample(program, "smi run examples/ring/topology.json --buffer out=1");
  const asked = process.argv[2];
  for (const name of Object.hasOwn(COMMANDS, asked) ? [asked] : Object.keys(COMMANDS)) {
    (await COMMANDS[name]()).configure(program.command(name));
  }
  refuseLongNamesWithOneDash(program, process.argv);
  await program.parseAsync();
}

function report(failure: unknown): number {
  if (failure instanceof CommanderError) return failure.exitCode === 0 ? 0 : EXIT.badUsage;
  if (failure instanceof SmiError) {
    printDiagnostics(failure.diagnostics);
    return EXIT.badInput;
  }
  if (isSystemError(failure)) {
    const message = `cannot ${failure.syscall} ${failure.path ?? "a file"}: ${describeSystemError(failure)}`;
    const cure = cureSystemError(failure, "check that the place exists, and that you may use it");
    printDiagnostics([error("system-error", message, { cure })]);
    return EXIT.badInput;
  }
  const detail = failure instanceof Error && process.env.SMI_DEBUG ? failure.stack : String(failure);
  process.stderr.write(
    `internal error: ${detail}\nhelp: this is a bug in smi; SMI_DEBUG=1 shows where, for your report\n`,
  );
  return EXIT.internalError;
}

guardOutput();
main().catch((failure: unknown) => {
  process.exitCode = report(failure);
});
