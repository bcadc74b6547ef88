import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { OPERATION_KINDS } from "../../../src/program/operations.js";
import { stringLiteral } from "../../../src/simulation/cluster-library.js";
import { inRepository, smi, workspace } from "../../support/workspace.js";

const project = (program: string, files = {}) =>
  workspace({
    "t.json": JSON.stringify({
      fpgas: { "n:0": program, "n:1": program },
      connections: { "n:0:ch0": "n:1:ch2" },
    }),
    [`${program}.json`]: '{"operations": [{"type": "reduce", "port": 3, "data_type": "short4"}]}',
    ...files,
  });

test("a core's signals follow from its metadata, and Verilator finds nothing to say of it", () => {
  const folder = project("app");
  const [{ top, files, fileList, streams }] = JSON.parse(
    smi(folder, ["rtl", "t.json", "app.json", "--cables", "3", "--json"]).stdout,
  ).programs;
  const declared = [
    ...readFileSync(join(folder, files.at(-1)), "utf8").matchAll(/put \[(\d+):0\] (\w+)_tdata/g),
  ];
  const expected = [
    ...[0, 1, 2].flatMap((cable) => [`s_axis_cable${cable} 32`, `m_axis_cable${cable} 32`]),
    ...["s_axis_reduce3_open 8", "s_axis_reduce3_in 8", "m_axis_reduce3_out 8"],
  ];
  expect(top).toBe("smi_app");
  expect(declared.map(([, highest, name]) => `${name} ${(Number(highest) + 1) / 8}`)).toEqual(expected);
  expect(streams.map(({ name, bytes }) => `${name} ${bytes}`)).toEqual(expected);
  const lint = spawnSync("verilator", ["--lint-only", "-Wall", "-F", fileList], {
    cwd: folder,
    encoding: "utf8",
  });
  expect([lint.status, lint.stderr]).toEqual([0, ""]);
});

test.each([
  ["app", "rtl t.json --cables 2", /t.json uses channel 2 of rank 1, but --cables is 2/],
  ["fifo", "rtl t.json", /would be smi_fifo, which is the name of one of its parts/],
  ["app", "simulate t.json", /needs C\+\+ files/],
  ["app", "simulate t.json absent.cpp", /cannot read absent.cpp/],
  ["app", "simulate t.json wrong.cpp", /wrong.cpp:2:\d+: error: .*push0/],
])("a program %s is refused by: smi %s", (program, line, message) => {
  const folder = project(program, {
    "wrong.cpp": '#include "smi_app.hpp"\nint main() { smi_app::push0(); }\n',
  });
  const { status, stderr } = smi(folder, line.split(" "));
  expect([status, stderr]).toEqual([1, expect.stringMatching(message)]);
  expect(stderr).toMatch(/\nhelp: .*\n$/);
  expect(existsSync(join(folder, "smi-build", program, "rtl"))).toBe(line.includes("wrong"));
});

test("a simulation whose ranks cannot be routed writes no core", () => {
  const folder = project("app", {
    "t.json": JSON.stringify({ fpgas: { "n:0": "app", "n:1": "app" }, connections: {} }),
    "main.cpp": "int main() {}\n",
  });
  const { status, stderr } = smi(folder, ["simulate", "t.json", "main.cpp"]);
  expect([status, stderr]).toEqual([1, expect.stringMatching(/error: .*(reach|cable|connected)/)]);
  expect(existsSync(join(folder, "smi-build", "app"))).toBe(false);
});

test("the C header is C99 without OpenCL, and names every operation by its number in the registers", () => {
  const awkward = 'a "b" \\ ??/ 1é1\n';
  const folder = workspace({
    "main.c": `#include <smi/core.h>
      static uint32_t state_with(void *code, uint32_t offset) { return offset == 0x2000 ? *(uint32_t *)code << 16 : 0; }
      int main(void) {
          for (uint32_t code = 1; code < 16; code++) {
              const SMI_Core core = {NULL, state_with, &code};
              const char *name = smi_core_port(&core, 0, 0).operation;
              if (name) printf("%s ", name);
          }
          uint32_t none = 0;
          const SMI_Core absent = {NULL, state_with, &none};
          fputs(${stringLiteral(awkward)}, stdout);
          return smi_core_load(&absent, 0, 1, ".") == SMI_REFUSED ? 0 : 1;
      }`,
    "CL/cl.h": "#error",
    "CL/opencl.h": "#error",
  });
  const flags = ["-std=c99", "-pedantic", "-Wall", "-Wextra", "-I.", "-I", inRepository("runtime/include")];
  expect(spawnSync("cc", [...flags, "main.c"], { cwd: folder, encoding: "utf8" }).stderr).toBe("");
  expect(spawnSync("./a.out", { cwd: folder, encoding: "utf8" })).toMatchObject({
    status: 0,
    stdout: OPERATION_KINDS.map(({ type }) => `${type} `).join("") + awkward,
    stderr: expect.stringMatching(/register 0x10 reads 0x00000000.*\nhelp: check that the callbacks/),
  });
});
