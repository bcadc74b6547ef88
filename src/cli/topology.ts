import { fstatSync, readFileSync } from "node:fs";
import type { Command } from "commander";
import { counted } from "../diagnostics/wording.js";
import { readTextFile } from "../files/read-text.js";
import { writeFiles } from "../files/write-files.js";
import { MAX_RANKS } from "../program/limits.js";
import { exportFpgalinks, fpgalinkVariables, importFpgalinks } from "../topology/fpgalink.js";
import { expandHostList } from "../topology/host-list.js";
import { type MadeTopology, makeTopology, SHAPES } from "../topology/make-topology.js";
import { readTopologyAlone } from "../topology/read-topology.js";
import { formatTopology } from "../topology/topology.js";
import { addExample, integerBetween, repeatable } from "./flags.js";
import { printDiagnostics } from "./output.js";

interface Flags {
  output?: string;
  program?: string[];
  hosts?: string[];
  fpgasPerHost?: number;
  lanes?: number;
  fpgalink?: string[];
  nodes?: number;
}

function addPlacementFlags(command: Command): Command {
  return command
    .option("-o, --output <file>", "write this file (default: standard output)")
    .option("--program <[rank:]name>", "the program of every FPGA, or of one (default: app)", repeatable)
    .option(
      "--hosts <names>",
      "the hosts' names in order, between commas or spaces, or as in fpga-[01-04]",
      expandHostList,
    );
}

function deliver({ file, diagnostics }: MadeTopology, { output }: Flags, inputs: string[] = []): void {
  const content = formatTopology(file);
  if (output === undefined) process.stdout.write(content);
  else writeFiles([{ path: output, content }], inputs);
  printDiagnostics(diagnostics);
}

function findText(
  words: string[],
  { fpgalink = [] }: Flags,
  command: Command,
): { text: string; origin: string } {
  const line = [...words, ...fpgalink.map((link) => `--fpgalink=${link}`)].join(" ");
  if (line === "") return { text: fpgalinkVariables(process.env), origin: "the environment" };
  if (words.length === 0 || words.some((word) => /--fpgalink|FPGALINK\d+=/.test(word))) {
    return { text: line, origin: "the command line" };
  }
  if (line !== words[0]) command.error("error: give one file, or --fpgalink flags, but not both");
  if (line !== "-") return { text: readTextFile(line).text, origin: line };
  // A socket, which is what ssh gives, cannot be opened by name.
  const text = fstatSync(0).isSocket() ? readFileSync(0, "utf8") : readTextFile("/dev/stdin").text;
  return { text, origin: "standard input" };
}

function configureImport(command: Command): void {
  addPlacementFlags(command)
    .description("Make a topology from the running job's FPGALINK<n> variables, or from --fpgalink flags.")
    .argument("[source...]", "a job script or log, - for standard input, or a whole srun line")
    .option("--fpgalink <cable or shape>", "as given to srun or changeFPGAlinks", repeatable)
    .option("-N, --nodes <n>", "the number of hosts, for a named shape", integerBetween(1, MAX_RANKS))
    .action((words: string[], flags: Flags) => {
      const { text, origin } = findText(words, flags, command);
      deliver(importFpgalinks(text, { ...flags, programs: flags.program, origin }), flags, words);
    });
  addExample(command, "smi topology import -o topology.json", "smi topology import job.sh --program stencil");
}

function configureExport(command: Command): void {
  command
    .description("Print the --fpgalink flags that ask for a topology's cables.")
    .argument("<topology>", "the topology file")
    .action((path: string) => {
      const { topology, diagnostics } = readTopologyAlone(path);
      process.stdout.write(`${exportFpgalinks(topology).join(" ")}\n`);
      printDiagnostics(diagnostics);
    });
  addExample(command, "sbatch -N 4 $(smi topology export topology.json) job.sh");
}

function configureRenumber(command: Command): void {
  command
    .description("Give a topology's FPGAs the ranks that make the collectives' tree short.")
    .argument("<topology>", "the topology file")
    .option("-o, --output <file>", "write this file (default: standard output)")
    .action(async (path: string, flags: Flags) => {
      const { renumberTopology } = await import("../routing/numbering/renumber.js");
      const renumbered = renumberTopology(path);
      deliver(renumbered, flags, [path]);
      const { before, after } = renumbered.treeLength;
      const change = after < before ? `not ${before}` : "as it was";
      process.stderr.write(`the collectives' tree is ${counted(after, "cable")} long, ${change}\n`);
    });
  addExample(command, "smi topology renumber topology.json -o renumbered.json");
}

export function configure(command: Command): void {
  addPlacementFlags(command)
    .description(
      "Make a topology file of a regular shape, import or export Paderborn's cabling, or renumber ranks.",
    )
    .usage("[options] <shape> [size] | import | export | renumber")
    .argument("<shape>", SHAPES.join(", "))
    .argument("[size]", "the number of FPGAs, or COLUMNSxROWS for a mesh or torus")
    .option("--fpgas-per-host <n>", "(default: 2)", integerBetween(1, MAX_RANKS))
    .option("--lanes <n>", "cables between the neighbours of a ring (default: 2)", integerBetween(1, 2))
    .action((shape: string, size: string | undefined, flags: Flags) =>
      deliver(makeTopology(shape, size, { ...flags, programs: flags.program }), flags),
    );
  configureImport(command.command("import"));
  configureExport(command.command("export"));
  configureRenumber(command.command("renumber"));
  addExample(
    command,
    "smi topology torus 2x4 -o topology.json",
    "smi topology ringO 8 --program worker --program 0:master",
    "smi topology import -o topology.json",
  );
}
