// Looks for everything that some command needs.
import { spawnSync } from "node:child_process";
import { accessSync, constants, existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { SmiError } from "../diagnostics/diagnostic.js";
import { cacheDirectory } from "../toolchain/cache.js";
import { findClang, findCxx, findProgram } from "../toolchain/compilers.js";
import { findIntelTool } from "../toolchain/stand-ins.js";
import { findVerilator, OLDEST_VERILATOR } from "../toolchain/verilator.js";
import { packagePath } from "../files/package-path.js";
import { loadParser } from "../opencl/parse/tree-sitter/load-parser.js";
import { config } from "./config.js";
import { OPENCL_PACKAGES } from "./driver.js";
import { MPI_PACKAGES } from "./launchers.js";

export interface Finding {
  readonly name: string;
  readonly neededFor: string;
  /** Its version or place, or null if it is missing. */
  readonly found: string | null;
  /** Whether emulation can do without it. */
  readonly optional: boolean;
  readonly cure: string;
}

const LEAST_CMAKE = "3.20";

function versionOf(program: string | undefined): string | undefined {
  if (!program) return undefined;
  const { status, stdout } = spawnSync(program, ["--version"], { encoding: "utf8", timeout: 20_000 });
  return status === 0 ? (/\d+(\.\d+)+/.exec(stdout)?.[0] ?? program) : undefined;
}

function atLeast(least: string, version: string | undefined): string | undefined {
  return version && version.localeCompare(least, "en", { numeric: true }) >= 0 ? version : undefined;
}

/** Tries the compiler on the header that every host includes, since only it knows its search paths. */
function compiles(compiler: string | undefined, flags: readonly string[]): string | undefined {
  if (!compiler) return undefined;
  const folder = mkdtempSync(join(tmpdir(), "smi-doctor-"));
  try {
    const source = packagePath("runtime", "include", "smi", "host", "opencl.h");
    const args = [...config().cflags, "-x", "c++", source, "-o", join(folder, "probe"), ...flags];
    return spawnSync(compiler, args, { stdio: "ignore" }).status === 0 ? "found" : undefined;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** Whether files can be made in the folder, which need not exist yet. */
function isWritable(folder: string): boolean {
  if (!existsSync(folder)) return isWritable(dirname(folder));
  try {
    accessSync(`${folder}/.`, constants.W_OK);
    return true;
  } catch {
    return false;
  }
}

function findParser(): Finding {
  const finding = { name: "parser", neededFor: "reading kernels", optional: false };
  try {
    return { ...finding, found: loadParser().description, cure: "install smi again" };
  } catch (failure) {
    if (!(failure instanceof SmiError)) throw failure;
    return { ...finding, found: null, cure: `${failure.message}; ${failure.diagnostics[0].cure}` };
  }
}

export function doctor(): Finding[] {
  const cxx = findCxx();
  const cache = cacheDirectory();
  const need = (name: string, neededFor: string, found: string | undefined, packages: string): Finding => ({
    name,
    neededFor,
    found: found ?? null,
    optional: false,
    cure: `on Debian or Ubuntu: apt-get install ${packages}`,
  });
  return [
    need("clang", "emulation", versionOf(findClang()), "clang"),
    need("C++17 compiler", "emulation", versionOf(cxx), "g++"),
    need(
      "OpenCL headers",
      "host programs",
      compiles(cxx, ["-E", "-include", "CL/cl_icd.h"]),
      OPENCL_PACKAGES,
    ),
    need(
      "OpenCL C++ bindings",
      "C++ host programs",
      compiles(cxx, ["-E", "-include", "CL/cl2.hpp"]),
      OPENCL_PACKAGES,
    ),
    need("OpenCL loader", "host programs", compiles(cxx, ["-shared", "-lOpenCL"]), OPENCL_PACKAGES),
    need("mpirun", "smi launch", versionOf(findProgram(["mpirun"])), MPI_PACKAGES),
    need(
      "MPI headers",
      "host programs",
      compiles(findProgram(["mpicxx"]), ["-E", "-include", "mpi.h"]),
      MPI_PACKAGES,
    ),
    need(
      `CMake ${LEAST_CMAKE}`,
      "smi_target()",
      atLeast(LEAST_CMAKE, versionOf(findProgram(["cmake"]))),
      "cmake",
    ),
    need("make or ninja", "smi_target()", versionOf(findProgram(["make", "ninja"])), "make"),
    {
      name: "cache folder",
      neededFor: "emulation",
      found: isWritable(cache) ? cache : null,
      optional: false,
      cure: `${cache} cannot be written, so set SMI_CACHE_DIR to a folder that can`,
    },
    {
      name: "aoc",
      neededFor: "reports and hardware",
      found: findIntelTool("aoc") ?? null,
      optional: true,
      cure: "set up the Intel FPGA SDK for OpenCL and your board's support package",
    },
    {
      ...need(
        `Verilator ${OLDEST_VERILATOR}`,
        "smi run --rtl",
        atLeast(`${OLDEST_VERILATOR}`, versionOf(findVerilator())),
        "verilator",
      ),
      optional: true,
    },
    findParser(),
  ];
}
