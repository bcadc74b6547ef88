import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { inRepository } from "../support/workspace.js";

function check(language: string, headers: string[]) {
  const input = headers.map((header) => `#include <${header}>\n`).join("");
  const flags = ["-x", language, "-E", "-o", "/dev/null", "-I", inRepository("runtime/include"), "-"];
  return spawnSync("clang", flags, { input, encoding: "utf8" });
}

test("host code from earlier releases finds the headers that it includes", () => {
  const headers = ["utils/smi_utils.hpp", "smi/host.hpp", "smi/host_hlslib.hpp", "smi/communicator.h"];
  expect(check("c++", headers)).toMatchObject({ status: 0, stderr: "" });
  expect(check("c", ["smi/host.h"])).toMatchObject({ status: 0, stderr: "" });
});

test("device code from earlier releases is told to be generated again", () => {
  const [first] = check("cl", ["smi.h", "smi/job.h", "smi/stream.h"]).stderr.match(/error: .*/);
  expect(first).toContain("run `smi codegen` again");
});
