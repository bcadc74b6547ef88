// Starts a host program once for each rank, on the emulator or on the FPGAs of a topology.
import { randomUUID } from "node:crypto";
import { existsSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { type Diagnostic, fail, SmiError, warning } from "../diagnostics/diagnostic.js";
import { quote, suggestChoice } from "../files/json-wording.js";
import { findProgram } from "../toolchain/compilers.js";
import { DEFAULT_OUTPUT_DIRECTORY, ROUTES_DIRECTORY } from "../program/layout.js";
import { verifyRoutes } from "../routing/routes.js";
import { readTopology } from "../topology/read-topology.js";
import type { Topology } from "../topology/topology.js";
import { buildDriver, describeCabling } from "./driver.js";
import { placeOnHardware } from "./hardware-job.js";
import { findLauncher, passVariables, type Placement, slurmExports } from "./launchers.js";
import { runProgram, shellWords } from "./tools.js";

export const LAUNCH_TARGETS = ["emulator", "hardware"] as const;
export type LaunchTarget = (typeof LAUNCH_TARGETS)[number];

export interface LaunchOptions {
  /** The default is `emulator`. */
  readonly target?: LaunchTarget;
  /** What `build` wrote. The default is the host program's folder if that holds routes, else `smi-build`. */
  readonly outputDirectory?: string;
  /** Where the ranks run. The default is the current folder. */
  readonly workingDirectory?: string;
  /** The launcher. The default is `mpirun`, and on hardware `srun` where that is missing. */
  readonly mpirun?: string;
  /** More arguments for it, such as a host file. */
  readonly mpirunArguments?: readonly string[];
}

export interface Launch {
  readonly command: readonly string[];
  /** What is added to this process's environment. */
  readonly environment: Readonly<Record<string, string>>;
  /** The command with its environment and folder, as one line for a shell. */
  readonly commandLine: string;
  readonly diagnostics: readonly Diagnostic[];
  /** Runs the job on this process's standard streams, and gives its exit status. Aborting ends the job. */
  run(signal?: AbortSignal): Promise<number>;
}

/** The user's own settings of these stand. */
function defaults(variables: Record<string, string>): Record<string, string> {
  return Object.fromEntries(
    Object.entries(variables).map(([name, value]) => [name, process.env[name] ?? value]),
  );
}

/** Containers run everything as root. */
function allowRoot(): Record<string, string> {
  return process.getuid?.() === 0
    ? defaults({ OMPI_ALLOW_RUN_AS_ROOT: "1", OMPI_ALLOW_RUN_AS_ROOT_CONFIRM: "1" })
    : {};
}

/** The variables under which plain `mpirun` or `srun` runs a host on the emulator. Builds the driver. */
export async function emulatorEnvironment(): Promise<Record<string, string>> {
  return {
    OCL_ICD_VENDORS: await buildDriver(),
    ...defaults({
      // More ranks than cores, for Open MPI 4 and 5. A rank is two threads, so it is not bound to one core.
      OMPI_MCA_rmaps_base_oversubscribe: "1",
      PRTE_MCA_rmaps_default_mapping_policy: ":oversubscribe",
      OMPI_MCA_hwloc_base_binding_policy: "none",
      OMPI_MCA_mpi_yield_when_idle: "1",
    }),
    ...allowRoot(),
    ...slurmExports(),
  };
}

function requireProgram(name: string, workingDirectory: string): string {
  const candidates = name.includes("/") ? [name, resolve(workingDirectory, name)] : [name];
  const path = findProgram(candidates);
  if (path) return path;
  fail("missing-host", `cannot find an executable host program ${name}`, {
    cure: findProgram([`./${name}`])
      ? `write ./${name}`
      : "build it first, and check its path and permissions",
  });
}

async function checkRoutes(topologyPath: string, outputDirectory: string): Promise<Diagnostic[]> {
  const folder = join(outputDirectory, ROUTES_DIRECTORY);
  if (!existsSync(folder)) return [];
  try {
    if ((await verifyRoutes(topologyPath, folder)).summary.lost === 0) return [];
  } catch (failure) {
    if (!(failure instanceof SmiError)) throw failure;
  }
  return [
    warning("stale-routes", `the tables in ${folder} do not suit ${topologyPath}`, {
      cure: "if the host loads these, run `smi routes` or `smi build` first; `smi routes --verify` says what is wrong",
    }),
  ];
}

/** Whether mpirun has no way to learn of another machine. */
function staysOnThisMachine({ mpirunArguments = [] }: LaunchOptions): boolean {
  const allocations = [
    "SLURM_JOB_ID",
    "PBS_NODEFILE",
    "LSB_JOBID",
    "PE_HOSTFILE",
    "OMPI_MCA_orte_default_hostfile",
  ];
  return mpirunArguments.length === 0 && allocations.every((name) => !process.env[name]);
}

async function placeOnEmulator(topology: Topology, options: LaunchOptions): Promise<Placement> {
  // The driver lists a device for each rank and at least two, but SmiDevice may give a higher number.
  const devices = Math.max(
    ...topology.fpgas.map(({ device }) => Number(/(?<!\d)\d\d?$/.exec(device) ?? 0) + 1),
  );
  const environment = {
    ...(await emulatorEnvironment()),
    ...(devices > Math.max(2, topology.fpgas.length) &&
      defaults({ CL_CONTEXT_EMULATOR_DEVICE_INTELFPGA: `${devices}` })),
    // Without TCP, MPI's ranks open no ports.
    ...(staysOnThisMachine(options) && defaults({ OMPI_MCA_btl: "self,vader", OMPI_MCA_pml: "ob1" })),
    SMI_JOB: randomUUID(),
    SMI_CABLING: describeCabling(topology),
  };
  return { flags: [], environment };
}

/** Prepares a job of one `host` (a program and its arguments) for each rank, joined by the topology's cables. */
export async function planLaunch(
  topologyPath: string,
  [program, ...args]: readonly string[],
  options: LaunchOptions = {},
): Promise<Launch> {
  const { target = "emulator", workingDirectory = ".", mpirunArguments = [] } = options;
  if (!LAUNCH_TARGETS.includes(target)) {
    fail("bad-option", `unknown target ${quote(target)}`, { cure: suggestChoice(target, LAUNCH_TARGETS) });
  }
  const { topology, diagnostics } = readTopology(topologyPath);
  for (const folder of [workingDirectory, options.outputDirectory ?? "."]) {
    if (!existsSync(`${folder}/.`))
      fail("unreadable-file", `there is no folder ${folder}`, {
        cure: "check the path, and run `smi build` first",
      });
  }
  const host = requireProgram(program, workingDirectory);
  const usualLaunchers = target === "hardware" ? ["mpirun", "srun"] : ["mpirun"];
  const launcher = findLauncher(options.mpirun === undefined ? usualLaunchers : [options.mpirun]);
  const outputDirectory =
    options.outputDirectory ??
    [dirname(host), workingDirectory].find((folder) => existsSync(join(folder, ROUTES_DIRECTORY))) ??
    DEFAULT_OUTPUT_DIRECTORY;

  const placement =
    target === "hardware"
      ? placeOnHardware(topology, outputDirectory, launcher)
      : await placeOnEmulator(topology, options);
  const environment = {
    ...(launcher.kind === "open-mpi" && allowRoot()),
    ...((launcher.kind === "srun" || process.env.SLURM_EXPORT_ENV) && slurmExports()),
    ...placement.environment,
    SMI_OUTPUT_DIR: resolve(outputDirectory),
  };
  const passed = Object.keys({ ...process.env, ...environment }).filter((name) =>
    /^(SMI_|OCL_ICD_VENDORS$|CL_CONTEXT_)/.test(name),
  );
  const command = [
    launcher.path,
    ...["-n", String(topology.fpgas.length)],
    ...placement.flags,
    ...passVariables(launcher, passed),
    ...mpirunArguments,
    // To mpirun, a lone colon begins another program.
    ...(args.includes(":") ? ["/bin/sh", "-c", `exec ${shellWords(host, ...args)}`] : [host, ...args]),
  ];
  const settings = Object.entries(environment).map(([name, value]) => `${name}=${shellWords(value)}`);
  const line = [...settings, shellWords(...command)].join(" ");
  return {
    command,
    environment,
    commandLine:
      options.workingDirectory === undefined
        ? line
        : `(cd ${shellWords(resolve(workingDirectory))} && ${line})`,
    diagnostics: [
      ...diagnostics,
      ...(placement.diagnostics ?? []),
      ...(await checkRoutes(topologyPath, outputDirectory)),
    ],
    run: (signal) =>
      runProgram(command, {
        cwd: workingDirectory,
        env: { ...process.env, ...environment },
        stdio: "inherit",
        signal,
        isLauncher: true,
      }),
  };
}
