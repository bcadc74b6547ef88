import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { smi } from "../support/workspace.js";
import { succeeded } from "./support.js";

test("doctor finds all that these tests use", () => {
  const findings = JSON.parse(succeeded(smi(".", ["doctor", "--json"])));
  expect(findings).toContainEqual(
    expect.objectContaining({ name: "mpirun", found: expect.stringMatching(/^\d+\./) }),
  );
  expect(findings).toContainEqual(expect.objectContaining({ name: "OpenCL loader", found: "found" }));
});

test("doctor says what is missing, what for, and how to get it", () => {
  const { status, stdout } = smi(".", ["doctor"], { PATH: "", SMI_CACHE_DIR: "/dev/null/smi" });
  expect(status).toBe(1);
  expect(stdout).toContain(
    "MISSING  cache folder         needed for emulation; /dev/null/smi cannot be written",
  );
  expect(stdout).toContain(
    "MISSING  clang                needed for emulation; on Debian or Ubuntu: apt-get install clang\n",
  );
  expect(stdout).toContain(
    "absent   Verilator 5          needed for smi run --rtl; on Debian or Ubuntu: apt-get install verilator\n",
  );
  expect(stdout).toContain(
    "absent   aoc                  needed for reports and hardware; set up the Intel FPGA SDK",
  );
});

test("config prints paths that hold what they say", () => {
  const config = (...flags: string[]) => succeeded(smi(".", ["config", ...flags])).trim();
  expect(existsSync(join(config("--include-dir"), "utils/smi_utils.hpp"))).toBe(true);
  expect(existsSync(join(config("--cmake-dir"), "smi-config.cmake"))).toBe(true);
  expect(existsSync(join(config("--examples-dir"), "ring/ring.cl"))).toBe(true);
  expect(config("--cflags", "--libs")).toBe(`-I${config("--include-dir")} -lOpenCL -pthread`);
  expect(config()).toContain(config("--cmake-dir"));
});
