import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { lineCabling } from "../../src/topology/shapes.js";
import {
  buildCluster,
  fixtureFolder,
  printedEnvironment,
  run,
  STRICT,
  succeeded,
  topologyText,
} from "./support.js";

const folder = fixtureFolder();
const IMAGE = "one/emulator_0/plain.aocx";
const SDK_NAME = "Intel(R) FPGA SDK for OpenCL(TM)";
const EMULATION_NAME = "Intel(R) FPGA Emulation Platform for OpenCL(TM)";
const FULL_NAME = `smi emulator, for ${SDK_NAME}, ${EMULATION_NAME} and Altera SDK for OpenCL`;
let env: NodeJS.ProcessEnv;
const runCase = (name: string, image = IMAGE) => run(folder, ["./calls", image, name], env);

beforeAll(() => {
  buildCluster(folder, "one", topologyText(lineCabling(1), "plain"));
  env = printedEnvironment();
  succeeded(
    run(folder, ["c++", "-std=c++17", ...STRICT, "opencl_calls.cpp", "-lOpenCL", "-pthread", "-o", "calls"]),
  );
});

test("clinfo lists the platform, and every query that it makes is answered", () => {
  expect(succeeded(run(folder, ["clinfo", "--list"], env))).toBe(
    `Platform #0: ${FULL_NAME}\n` +
      " +-- Device #0: smi emulated FPGA (acl0)\n" +
      " `-- Device #1: smi emulated FPGA (acl1)\n",
  );
  const errors = succeeded(run(folder, ["clinfo"], env)).match(/<.*error.*>/g) ?? [];
  expect(errors.filter((error) => !error.includes("build program"))).toEqual([]);
});

test.for([
  ["transfers", "buffers are read, written, copied and filled, by range and by box"],
  ["mappings", "mappings and sub-buffers share their parent's memory"],
  ["order", "commands keep to their queue's order and their wait lists"],
  ["profiling", "events carry the times of their kernels"],
  ["callbacks", "callbacks run, and may call the driver"],
  ["threads", "eight threads launch one kernel at once"],
  ["polling", "a running kernel sees what the host writes"],
  ["reloading", "the same image again is the same FPGA, even without clBuildProgram"],
  ["leaving", "a host releases everything and exits while kernels run"],
])("%s: %s", ([name]) => {
  expect(runCase(name)).toEqual({ status: 0, stdout: "", stderr: "" });
});

test("the platform's name holds Intel's and Altera's where there is room, and can be set exactly", () => {
  expect(succeeded(runCase("names"))).toBe(
    `${SDK_NAME}\nsmi: ${SDK_NAME} or Altera SDK for OpenCL\nsmi: ${SDK_NAME}, ${EMULATION_NAME}, Altera\n${FULL_NAME}\n`,
  );
  const exact = run(folder, ["./calls", IMAGE, "names"], { ...env, SMI_PLATFORM_NAME: EMULATION_NAME });
  expect(succeeded(exact)).toBe(`${EMULATION_NAME}\n`.repeat(4));
});

test("each call gives the errors that OpenCL 1.2 lists, and every entry of the table is safe", () => {
  writeFileSync(join(folder, "table.c"), "#define CL_TARGET_OPENCL_VERSION 300\n#include <CL/cl_icd.h>\n");
  const headers = succeeded(run(folder, ["cc", "-E", "-P", "table.c"]));
  const entries = /struct _cl_icd_dispatch\s*\{([^}]*)\}/.exec(headers)![1].match(/\bcl[A-Z]\w+(?=;)/g)!;
  expect(entries).toContain("clCloneKernel");
  writeFileSync(join(folder, "entries.h"), entries.map((name) => `ENTRY(${name})\n`).join(""));
  succeeded(run(folder, ["c++", "-std=c++17", ...STRICT, "opencl_errors.cpp", "-lOpenCL", "-o", "errors"]));
  buildCluster(folder, "rival", topologyText(lineCabling(1), "rival"));

  const { status, stdout, stderr } = run(folder, ["./errors", IMAGE, "rival/emulator_0/rival.aocx"], env);
  expect({ status, stdout }).toEqual({ status: 0, stdout: expect.stringMatching(/^\d{3} rows\n$/) });
  expect(stderr).toContain("smi: error: a transfer of 0 bytes is an error, in Intel's runtime too\n");
  expect(stderr).toContain("smi: error: a wait list of no events must be NULL");
  expect(stderr).toContain("kernel grouped requires a work-group of 4, but is given 1\n");
});

test("a host built with AddressSanitizer gets no report from the driver", () => {
  const source =
    '#include "load_image.h"\nint main(int n, char **words) { return load_image(words[n - 1]); }';
  writeFileSync(join(folder, "sanitized.c"), source);
  succeeded(
    run(folder, ["cc", "-fsanitize=address", ...STRICT, "sanitized.c", "-lOpenCL", "-o", "sanitized"]),
  );
  expect(run(folder, ["./sanitized", IMAGE], env)).toEqual({ status: 0, stdout: "", stderr: "" });
});

test("wrong kernel arguments are explained", () => {
  expect(runCase("arguments")).toEqual({
    status: 0,
    stdout: "",
    stderr:
      "smi: error: argument 2 (int n) of kernel reverse has size 4, but the host gives 8 bytes\n" +
      "smi: error: argument 2 (int n) of kernel reverse is not set\n" +
      "smi: error: kernel reverse is given a local size of 2, which does not divide its global size of 1\n",
  });
});

test.for<[string, (image: Buffer) => Buffer | string]>([
  ["this is not an image for the smi emulator", () => "\x7fELF of a real bitstream"],
  ["this image is damaged or cut short", (image) => image.subarray(0, -1)],
  ["this image was built by another version of smi", (image) => Buffer.from(image).fill("9", 19, 20)],
])("refuses an image with: %s", ([message, damage]) => {
  writeFileSync(join(folder, "bad.aocx"), damage(readFileSync(join(folder, IMAGE))));
  expect(runCase("transfers", "bad.aocx")).toMatchObject({
    status: 2,
    stderr: `smi: error: ${message}\nhelp: run \`smi build TOPOLOGY\`, and load emulator_<rank>/<program>.aocx\n`,
  });
});
