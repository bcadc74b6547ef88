import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { builtinsPrelude, listedBuiltins, refusedBuiltin } from "../../../src/emulator/compile/builtins.js";
import { runOnOneFpga } from "./one-fpga.js";

const clang = (args: string[], input = "") =>
  spawnSync("clang", args, { input, encoding: "utf8", maxBuffer: 1 << 26 });
const OPENCL = ["-x", "cl", "-cl-std=CL1.2"];
const callsOf = (names: Iterable<string>) => `{ ${[...names].map((name) => `${name}();`).join(" ")} }`;

test("a program gets only the built-ins that it calls", () => {
  expect(builtinsPrelude('float sqrt(int); void f(int min) { g("fabs(", min); /* cos( */ }')).toBe("");
  expect(builtinsPrelude("void f() { g(fabs (1.0f)); }").match(/^SMI_.*|\w+\.cl/gm)).toEqual([
    "math.cl",
    "SMI_BUILTIN_fabs",
  ]);
});

test("every function of clang's OpenCL 1.2 header is defined, refused by name or the emulator's own", () => {
  const header = readFileSync(
    join(clang(["-print-resource-dir"]).stdout.trim(), "include", "opencl-c.h"),
    "utf8",
  );
  const declarations = clang([...OPENCL, "-E", "-P", "-"], header).stdout;
  const names = new Set(declarations.match(/\w+(?=\([^()]*\);)/g));
  expect(names.size).toBeGreaterThan(800);
  const unknown = [...names].filter(
    (name) => !refusedBuiltin(name) && builtinsPrelude(callsOf([name])) === "",
  );
  // The header also has vendors' extensions, and a scalar vload and vstore that are in no standard.
  expect(unknown.filter((name) => !/^(amd|intel|arm)_|^v(load|store)$/.test(name)).sort()).toEqual([
    "mem_fence",
    "read_mem_fence",
    "write_mem_fence",
  ]);
});

test("all overloads compile without a warning", () => {
  const patterned = [
    "convert_int4_sat_rte",
    "convert_half",
    "vload3",
    "vstore16",
    "vloada_half3",
    "vstore_half_rtp",
  ];
  const prelude = builtinsPrelude(
    `cl_khr_fp16 : enable ${callsOf([...listedBuiltins().keys(), ...patterned])}`,
  );
  const { status, stderr } = clang(
    [...OPENCL, "-fsyntax-only", "-Wall", "-Wextra", "-Wno-psabi", "-"],
    prelude,
  );
  expect([status, stderr]).toEqual([0, ""]);
});

test.each([
  [
    "work_group_reduce_add(1)",
    "work_group_reduce_add",
    "share values through __local memory, with barrier() between the steps",
  ],
  [
    "atomic_fetch_add(out, 1)",
    "atomic_fetch_add",
    "use those of OpenCL 1.2, such as atomic_add and atomic_cmpxchg",
  ],
])("%s is refused by name", async (call, name, cure) => {
  await expect(
    runOnOneFpga(`__kernel void app(__global int *out) {\n  out[0] = ${call};\n}`, { buffers: ["out=1"] }),
  ).rejects.toMatchObject({
    diagnostics: [{ message: expect.stringContaining(name), cure, location: { line: 2 } }],
  });
});
