// The programs that start MPI ranks. Each has its own way to be told that rank r runs on line r + 1 of a list.
import { spawnSync } from "node:child_process";
import { hostname } from "node:os";
import { basename } from "node:path";
import { type Diagnostic, fail, warning } from "../diagnostics/diagnostic.js";
import { findProgram } from "../toolchain/compilers.js";

export const MPI_PACKAGES = "openmpi-bin libopenmpi-dev";

export interface Launcher {
  readonly path: string;
  /** Hydra is the launcher of MPICH, Intel MPI and MVAPICH. */
  readonly kind: "open-mpi" | "hydra" | "srun" | "unknown";
}

export interface Placement {
  readonly flags: readonly string[];
  readonly environment?: Readonly<Record<string, string>>;
  readonly diagnostics?: readonly Diagnostic[];
}

function kindOf(path: string): Launcher["kind"] {
  // Even for its version, srun needs its cluster.
  if (basename(path) === "srun") return "srun";
  const version = spawnSync(path, ["--version"], { encoding: "utf8" }).stdout ?? "";
  if (/Open MPI|OpenRTE|Spectrum MPI/.test(version)) return "open-mpi";
  return /HYDRA|Intel\(R\) MPI/.test(version) ? "hydra" : "unknown";
}

/** The first of these that is installed. */
export function findLauncher(names: readonly string[]): Launcher {
  const path = findProgram(names);
  if (path) return { path, kind: kindOf(path) };
  fail("missing-tool", `cannot find ${names[0]}`, {
    cure: `load your MPI's module, or install Open MPI; on Debian or Ubuntu: apt-get install ${MPI_PACKAGES}`,
  });
}

/** Open MPI's mapper and Slurm know this machine only by its name. */
export function nameForLauncher({ kind }: Launcher, host: string): string {
  if (!/^(localhost(\.localdomain)?|127\.0\.0\.1)$/i.test(host)) return host;
  if (kind === "srun") return process.env.SLURMD_NODENAME || hostname().split(".")[0];
  return kind === "open-mpi" ? hostname() : host;
}

export function placeRanks({ path, kind }: Launcher, hostList: string): Placement {
  // Given the file alone, Open MPI fills each host's cores before it takes the next.
  if (kind === "open-mpi") return { flags: ["--map-by", "seq", "--hostfile", hostList] };
  if (kind === "srun")
    return { flags: ["--distribution=arbitrary"], environment: { SLURM_HOSTFILE: hostList } };
  const unknown = warning("unknown-launcher", `${path} is not Open MPI, MPICH, Intel MPI or srun`, {
    cure: "it is given -machinefile, as MPICH is; check that it puts rank r on line r + 1 of that file",
  });
  return { flags: ["-machinefile", hostList], diagnostics: kind === "unknown" ? [unknown] : [] };
}

/** A job's `#SBATCH --export=NONE` holds for its steps too, among them those by which mpirun reaches other machines. */
export function slurmExports(): Record<string, string> {
  const { SRUN_EXPORT_ENV: override = "ALL" } = process.env;
  return { SLURM_EXPORT_ENV: "ALL", ...(!/^ALL(,|$)/i.test(override) && { SRUN_EXPORT_ENV: "ALL" }) };
}

/** Open MPI passes variables to other machines only when asked to. The others pass them all. */
export function passVariables({ kind }: Launcher, names: readonly string[]): string[] {
  return kind === "open-mpi" ? names.flatMap((name) => ["-x", name]) : [];
}
