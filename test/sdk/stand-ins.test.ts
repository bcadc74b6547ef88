import { chmodSync, cpSync, existsSync, readdirSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { basename, delimiter, dirname, join } from "node:path";
import { beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { includeFolder, installSdk } from "../../src/sdk/folder.js";
import { run, succeeded } from "../deploy/support.js";
import { followPage } from "../examples/follow-page.js";
import { inRepository, smi, workspace } from "../support/workspace.js";
import { sdkShell } from "./support.js";

let env: NodeJS.ProcessEnv;
beforeAll(() => void (env = sdkShell()));

const say = (...command: string[]) => succeeded(run(".", command, env));

test("a plain Makefile project builds and runs, as its page shows", () => {
  const folder = workspace();
  cpSync(inRepository("examples/makefile"), join(folder, "examples/makefile"), { recursive: true });
  expect(followPage("examples/makefile/README.md", folder)).toHaveLength(2);
  expect(existsSync(join(folder, "examples/makefile/scale_hardware.aocx"))).toBe(false);
});

test.each(["INTELFPGAOCLSDKROOT", "ALTERAOCLSDKROOT"])("a Makefile that checks %s builds", (root) => {
  const folder = workspace({
    Makefile: `host: host.c $(${root})/host/include/CL/opencl.h
\tcc -Wall -Wextra -Werror -I$(${root})/host/include $< $(shell aocl ldflags) -lalteracl -o $@\n`,
    "host.c": `#include <CL/opencl.h>
      #include <stdio.h>
      int main(void) {
        cl_platform_id platform;
        cl_device_id device;
        cl_uint devices;
        char name[128];
        clGetPlatformIDs(1, &platform, NULL);
        clGetPlatformInfo(platform, CL_PLATFORM_NAME, sizeof name, name, NULL);
        clGetDeviceIDs(platform, CL_DEVICE_TYPE_ALL, 1, &device, &devices);
        cl_context context = clCreateContext(NULL, 1, &device, NULL, NULL, NULL);
        const cl_mem_flags banks[] = {CL_CHANNEL_2_INTELFPGA, CL_MEM_BANK_7_ALTERA, CL_MEM_HETEROGENEOUS_ALTERA};
        for (int i = 0; i < 3; i++)
          if (!clCreateBuffer(context, banks[i], 4, NULL, NULL)) return 1;
        if (clSVMAlloc(context, CL_MEM_READ_WRITE, 4, 0)) return 1;
        printf("%u of %s", devices, name);
        return !clCreateCommandQueue(context, device, 0, NULL);
      }`,
  });
  expect(run(folder, ["make", "-s"], env)).toEqual({ status: 0, stdout: "", stderr: "" });
  const ended = run(folder, ["./host"], { ...env, CL_CONTEXT_EMULATOR_DEVICE_ALTERA: "3" });
  expect(ended.stderr).toContain("the emulator has no shared virtual memory");
  expect(succeeded(ended)).toMatch(/^3 of .*Intel\(R\) FPGA SDK for OpenCL\(TM\).*Altera SDK for OpenCL/);
});

test("a folder whose headers are one link is mended, and the package is left alone", async () => {
  vi.stubEnv("SMI_CACHE_DIR", workspace()).stubEnv("TMPDIR", workspace());
  onTestFinished(() => void vi.unstubAllEnvs());
  const headers = includeFolder(await installSdk());
  const linked = workspace({ "CL/cl.hpp": "" });
  rmSync(headers, { recursive: true });
  symlinkSync(linked, headers);
  await installSdk();
  expect(existsSync(join(headers, "CL/opencl.h"))).toBe(true);
  expect(readdirSync(linked, { recursive: true })).toEqual(["CL", "CL/cl.hpp"]);
});

test.each(["aoc --version", "aoc -version", "aocl --version", "aocl version"])(
  "%s says what it is",
  (line) => {
    expect(say(...line.split(" "))).toMatch(/^smi \S+ stand-in for aocl? .*\nThis is not Intel's SDK/);
  },
);

test("aocl refuses what needs a board", () => {
  const { status, stderr } = run(".", ["aocl", "program", "acl0", "x.aocx"], env);
  expect([status, stderr]).toEqual([1, expect.stringContaining("stand-in, which has no command program")]);
});

test("evaluating it again does not lengthen the search paths", () => {
  const { PATH, LD_LIBRARY_PATH } = env;
  expect(LD_LIBRARY_PATH).toContain(env.INTELFPGAOCLSDKROOT);
  expect(sdkShell(env)).toMatchObject({ PATH, LD_LIBRARY_PATH });
});

describe("what CMake's finders rely on", () => {
  test("the version is the name of the root's parent, and a board is alone on line 2", () => {
    expect(basename(dirname(env.INTELFPGAOCLSDKROOT!))).toBe("19.1");
    expect(say("aoc", "-list-boards").split("\n")[1].trim()).toMatch(/^\w+$/);
  });

  test.each(["plain", "jean-luc", "with space", "dash-I"])(
    "flags survive with the cache in %s",
    async (name) => {
      const [cache, temporary] = [join(workspace(), name), workspace()];
      vi.stubEnv("SMI_CACHE_DIR", cache).stubEnv("TMPDIR", temporary);
      const aocl = join(await installSdk().finally(() => vi.unstubAllEnvs()), "bin/aocl");
      const [compile, link] = [say(aocl, "compile-config"), say(aocl, "link-config")];
      const after = (flag: string, text: string) =>
        text
          .split(flag)
          .slice(1)
          .map((rest) => rest.split(" ")[0]);
      expect(after("-I", compile).map((folder) => existsSync(join(folder, "CL/cl.hpp")))).toEqual([true]);
      expect(after("-L", link).map((folder) => existsSync(join(folder, "libOpenCL.so")))).toEqual([true]);
      expect(after("-l", link)).toEqual(["OpenCL\n"]);
    },
  );
});

describe("smi never takes them for Intel's", () => {
  const project = () =>
    workspace({
      "topology.json": '{"fpgas": {"fpga-0001:acl0": "app"}}',
      "app.cl": "kernel void k(global int *out) { *out = 1; }",
      "CMakeLists.txt": "cmake_minimum_required(VERSION 3.20)\nproject(p C)\nfind_package(smi REQUIRED)\n",
      "intel/bin/aoc": '#!/bin/sh\nfor last; do :; done\necho "$INTELFPGAOCLSDKROOT" > "$last"\n',
      "intel/bin/aocl": "#!/bin/sh\n",
    });

  /** A shell that had Intel's SDK, as far as smi can tell, before it evaluated `smi sdk`. */
  function withIntels(folder: string) {
    const root = join(folder, "intel");
    for (const tool of ["aoc", "aocl"]) chmodSync(join(root, "bin", tool), 0o755);
    const PATH = join(root, "bin") + delimiter + process.env.PATH;
    return sdkShell({ ...process.env, PATH, INTELFPGAOCLSDKROOT: root });
  }

  test("smi build refuses them, by any name", () => {
    const folder = project();
    symlinkSync(join(env.INTELFPGAOCLSDKROOT!, "bin/aoc"), join(folder, "other"));
    for (const flags of [["--target=hardware"], ["--target=report", "--aoc=./other"]]) {
      const { status, stderr } = smi(folder, ["build", "topology.json", ...flags], env);
      expect([status, stderr]).toEqual([1, expect.stringMatching(/cannot find.*\n.*stand-in of `smi sdk`/)]);
    }
  });

  test("smi build finds Intel's behind them, with its own root", () => {
    const folder = project();
    succeeded(smi(folder, ["build", "topology.json", "--target=hardware"], withIntels(folder)));
    expect(readFileSync(join(folder, "smi-build/smi-hardware/app.aocx"), "utf8")).toBe(`${folder}/intel\n`);
  });

  test("smi doctor finds no aoc", () => {
    expect(smi(".", ["doctor"], env).stdout).toMatch(/^absent +aoc\b/m);
  });

  test("the CMake package finds only Intel's aocl", () => {
    const folder = project();
    const found = (build: string, shell: NodeJS.ProcessEnv) => {
      succeeded(run(folder, ["cmake", "-B", build, `-Dsmi_DIR=${inRepository("runtime/cmake")}`], shell));
      return /^SMI_AOCL:\w+=(.*)/m.exec(readFileSync(join(folder, build, "CMakeCache.txt"), "utf8"))![1];
    };
    expect(found("without", env)).toBe("SMI_AOCL-NOTFOUND");
    expect(found("with", withIntels(folder))).toBe(join(folder, "intel/bin/aocl"));
  });
});
