// What `smi run --rtl` refuses before it builds anything. test/rtl-slow runs it.
import { chmodSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { inRepository, smi, workspace } from "../support/workspace.js";

const RING = ["run", inRepository("examples/ring/topology.json"), "--buffer", "out=1"];

test.each([
  ["missing", /SMI_VERILATOR names .*missing, which cannot be run/],
  ["old", /the version of .*old is 4\.038/],
])("with a Verilator that is %s, it says how to get one", (name, message) => {
  const directory = workspace({ old: "#!/bin/sh\necho Verilator 4.038 2020-07-11\n" });
  chmodSync(join(directory, "old"), 0o755);
  const env = { ...process.env, SMI_VERILATOR: join(directory, name) };
  const { status, stderr } = smi(directory, [...RING, "--rtl"], env);
  expect(status).toBe(1);
  expect(stderr).toMatch(message);
  expect(stderr).toContain("apt-get install verilator");
});

test.each([
  ["--waveform waves", "add --rtl"],
  ["--waveform waves --rtl --explore 2", "explore first"],
  ["--waveform file/waves --rtl", "cannot write file/waves"],
])("%s is refused", (flags, message) => {
  const { status, stderr } = smi(workspace({ file: "" }), [...RING, ...flags.split(" ")]);
  expect(status).toBe(1);
  expect(stderr).toContain(message);
  expect(stderr).not.toContain("verilating");
});
