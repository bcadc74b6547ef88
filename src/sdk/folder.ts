// The folder that builds take for an installation of Intel's SDK.
import { createHash } from "node:crypto";
import { chmodSync, existsSync, lstatSync, readdirSync, readlinkSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, isAbsolute, join } from "node:path";
import { config } from "../deploy/config.js";
import { buildDriver, OPENCL_PACKAGES } from "../deploy/driver.js";
import { shellWords } from "../deploy/tools.js";
import { fail, SmiError } from "../diagnostics/diagnostic.js";
import { makeFolder } from "../files/make-folder.js";
import { packagePath } from "../files/package-path.js";
import { describeSystemError } from "../files/system-error.js";
import { renderTemplate } from "../files/templates.js";
import { writeFiles } from "../files/write-files.js";
import { cacheDirectory } from "../toolchain/cache.js";
import { requireClang, requireCxx, runTool } from "../toolchain/compilers.js";
import { isStandIn, STAND_IN_MARK } from "../toolchain/stand-ins.js";

export const TOOLS = ["aoc", "aocl"] as const;
export type Tool = (typeof TOOLS)[number];

/** Builds read it from the path, and kernels from INTELFPGA_CL. */
export const SDK_VERSION = "19.1";

/** Builds cut what `aocl` prints at each space, `-I`, `-L` and `-l`, even in the middle of a path. */
const survivesBuilds = (path: string): boolean => /^[\p{L}\p{N}_@+./-]+$/u.test(path) && !/-[ILl]/.test(path);

/** In a shared place, another user could have made it first. */
function requireOwnFolder(path: string): void {
  const stats = lstatSync(path);
  if (stats.isDirectory() && stats.uid === process.getuid?.() && (stats.mode & 0o022) === 0) return;
  fail("unwritable-cache", `${path} is not a folder that only you can write`, {
    cure: "set SMI_CACHE_DIR to a folder whose path has no space, -I, -L or -l",
  });
}

/** CMake remembers it, so it is the same for as long as the package stays in its place. */
function makeRoot(): string {
  let home = join(cacheDirectory(), "sdk");
  if (!survivesBuilds(home)) {
    home = join(survivesBuilds(tmpdir()) ? tmpdir() : "/tmp", `smi_sdk_${process.getuid?.()}`);
    makeFolder(home, 0o700);
    requireOwnFolder(home);
  }
  const installation = createHash("sha256").update(packagePath()).digest("hex").slice(0, 8);
  return join(home, installation, SDK_VERSION, "hld");
}

export const includeFolder = (root: string): string => join(root, "host", "include");
export const libraryFolder = (root: string): string => join(root, "host", "linux64", "lib");

async function findLoader(): Promise<string> {
  const path = (await runTool(requireCxx(), ["-print-file-name=libOpenCL.so"])).stdout.trim();
  if (isAbsolute(path) && existsSync(path)) return path;
  fail("missing-tool", "host programs need the OpenCL loader, libOpenCL.so, which is not installed", {
    cure: `install it; on Debian or Ubuntu: apt-get install ${OPENCL_PACKAGES}`,
  });
}

function link(path: string, target: string): void {
  const leadsThere = (): boolean => existsSync(path) && readlinkSync(path) === target;
  if (leadsThere()) return;
  makeFolder(dirname(path));
  rmSync(path, { force: true });
  try {
    symlinkSync(target, path);
  } catch (cause) {
    // Another run may have made it meanwhile.
    if (!leadsThere()) throw cause;
  }
}

/** The package's headers, with those in CL/ that only a build for Intel's SDK should get. */
function linkHeaders(folder: string): void {
  // An earlier version made the whole folder a link into the package.
  if (lstatSync(folder, { throwIfNoEntry: false })?.isSymbolicLink()) rmSync(folder, { force: true });
  for (const headers of [config().includeDirectory, packagePath("runtime", "sdk")]) {
    const inCl = readdirSync(join(headers, "CL")).map((name) => join("CL", name));
    const others = readdirSync(headers).filter((name) => name !== "CL");
    for (const name of [...inCl, ...others]) link(join(folder, name), join(headers, name));
  }
}

function writeTool(root: string, tool: Tool): void {
  const path = join(root, "bin", tool);
  const command = shellWords(process.execPath, packagePath("dist", "smi.cjs"), "sdk", "--root", root, tool);
  writeFiles([{ path, content: renderTemplate("sdk/tool.sh", { mark: STAND_IN_MARK, tool, command }) }]);
  chmodSync(path, 0o755);
}

/** Writes the folder, or mends it, and gives its path. */
export async function installSdk(): Promise<string> {
  const loader = await findLoader();
  try {
    const root = makeRoot();
    linkHeaders(includeFolder(root));
    // Older Makefiles name Altera's runtime instead of the loader.
    for (const name of ["libOpenCL.so", "libalteracl.so"]) link(join(libraryFolder(root), name), loader);
    for (const tool of TOOLS) writeTool(root, tool);
    return root;
  } catch (cause) {
    if (cause instanceof SmiError) throw cause;
    fail("unwritable-cache", `cannot write the stand-ins: ${describeSystemError(cause)}`, {
      cure: "set SMI_CACHE_DIR to a folder that you can write",
    });
  }
}

function puttingFirst(folder: string, searchPath: string | undefined): string {
  const others = searchPath ? searchPath.split(delimiter).filter((other) => other !== folder) : [];
  return [folder, ...others].join(delimiter);
}

function holdsIntels(root: string | undefined): boolean {
  return !!root && existsSync(join(root, "bin", "aoc")) && !isStandIn(join(root, "bin", "aoc"));
}

/** The variables under which builds find the stand-ins, and their hosts the emulator. Builds the driver. */
export async function sdkEnvironment(): Promise<Record<string, string>> {
  requireClang();
  const vendors = await buildDriver();
  const root = await installSdk();
  const { PATH = "/usr/bin:/bin", LD_LIBRARY_PATH } = process.env;
  // Intel's own aoc needs its variable, and `smi build` may still run that one.
  const roots = ["INTELFPGAOCLSDKROOT", "ALTERAOCLSDKROOT"].filter((name) => !holdsIntels(process.env[name]));
  return {
    PATH: puttingFirst(join(root, "bin"), PATH),
    // Intel's set-up script sets it too, and some hosts read it without a check.
    LD_LIBRARY_PATH: puttingFirst(libraryFolder(root), LD_LIBRARY_PATH),
    ...Object.fromEntries(roots.map((name) => [name, root])),
    OCL_ICD_VENDORS: vendors,
  };
}
