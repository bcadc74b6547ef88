// What a job on real FPGAs needs: each rank on the host that its tables were made for.
import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { type Diagnostic, fail, warning } from "../diagnostics/diagnostic.js";
import { readTextFile } from "../files/read-text.js";
import { writeFiles } from "../files/write-files.js";
import { ROUTES_DIRECTORY } from "../program/layout.js";
import { formatHostfile, formatHostList, HOST_LIST, HOSTFILE } from "../routing/tables/host-files.js";
import type { Topology } from "../topology/topology.js";
import { type Launcher, nameForLauncher, type Placement, placeRanks } from "./launchers.js";
import { shellWords } from "./tools.js";

/** Hosts read their device from the hostfile, so it must tell the same story as the topology. */
function requireHostfile(topology: Topology, outputDirectory: string): void {
  const path = join(outputDirectory, ROUTES_DIRECTORY, HOSTFILE);
  const cure = `run \`smi routes ${shellWords(topology.path, "-o", outputDirectory)}\`, or name the right folder with -o`;
  if (!existsSync(path)) fail("missing-table", `there is no ${path}`, { cure });
  const linesOf = (text: string): string[] =>
    text.split("\n").flatMap((line) => line.trim().replace(/\s+/g, " ") || []);
  const [stored, wanted] = [readTextFile(path).text, formatHostfile(topology)].map(linesOf);
  const rank = (stored.length > wanted.length ? stored : wanted).findIndex(
    (_, at) => stored[at] !== wanted[at],
  );
  if (rank < 0) return;
  const [there, here] = [stored[rank] && `"${stored[rank]}"`, topology.fpgas.at(rank)?.name];
  fail("stale-routes", `${path} was made for other FPGAs than those of ${topology.path}`, {
    notes: [
      { message: `for rank ${rank} it has ${there ?? "nothing"}, and the topology ${here ?? "nothing"}` },
    ],
    cure,
  });
}

function warnOfEmulators(): Diagnostic[] {
  const { OCL_ICD_VENDORS: vendors, CL_CONTEXT_EMULATOR_DEVICE_INTELFPGA: devices } = process.env;
  const names = [
    ...(vendors && existsSync(join(vendors, "smi.icd")) ? ["OCL_ICD_VENDORS"] : []),
    ...(devices ? ["CL_CONTEXT_EMULATOR_DEVICE_INTELFPGA"] : []),
  ];
  return names.map((name) =>
    warning("emulator-selected", `${name} selects an emulator, so the job may not reach its FPGAs`, {
      cure: `unset ${name}`,
    }),
  );
}

export function placeOnHardware(topology: Topology, outputDirectory: string, launcher: Launcher): Placement {
  requireHostfile(topology, outputDirectory);
  const listed = formatHostList(topology);
  const content = listed.replace(/^.+$/gm, (host) => nameForLauncher(launcher, host));
  // Where `localhost` has become a name, each machine that launches from this folder needs a list of its own.
  const name = content === listed ? HOST_LIST : `${HOST_LIST}.${nameForLauncher(launcher, "localhost")}`;
  const hostList = resolve(outputDirectory, ROUTES_DIRECTORY, name);
  // Folders of the original SMI and of earlier releases have the hostfile alone.
  writeFiles([{ path: hostList, content }], [topology.path]);
  const { diagnostics = [], ...placement } = placeRanks(launcher, hostList);
  return { ...placement, diagnostics: [...diagnostics, ...warnOfEmulators()] };
}
