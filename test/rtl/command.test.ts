import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { expect, test } from "vitest";
import { rtl } from "../../src/index.js";
import { inRepository, smi, workspace } from "../support/workspace.js";

const RING = inRepository("examples/ring/topology.json");

const contents = (folder: string) =>
  Object.fromEntries(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), "utf8")]));

test("the ring's Verilog is small, clean, read by Icarus, and the same from the library", () => {
  const directory = workspace();
  // With no PATH there is no compiler to lean on.
  const { status, stdout } = smi(directory, ["rtl", RING, "--json"], { PATH: "" });
  expect(status).toBe(0);
  const [{ name, top, files, fileList }] = JSON.parse(stdout).programs;
  const folder = join(directory, "smi-build/ring/rtl");
  const written = contents(folder);
  expect([name, fileList]).toEqual(["ring", "smi-build/ring/rtl/files.f"]);
  expect(written["files.f"].split("\n")).toEqual([...files.map((path) => basename(path)), ""]);
  expect(written[`${top}.v`]).toContain(`module ${top} (`);
  expect(written["smi_kernel_cks_0_ring.v"]).toMatch(/^\/\/ Routes packets/);
  expect(files.reduce((bytes, path) => bytes + statSync(join(directory, path)).size, 0)).toBeLessThan(
    400_000,
  );

  const linted = spawnSync("verilator", ["--lint-only", "-Wall", "-F", fileList], {
    cwd: directory,
    encoding: "utf8",
  });
  expect([linted.status, linted.stderr]).toEqual([0, ""]);
  execFileSync("iverilog", ["-g2005", "-tnull", "-s", top, ...files], { cwd: directory });

  const elsewhere = workspace();
  expect(rtl(RING, { outputDirectory: elsewhere }).programs[0].top).toBe(top);
  expect(contents(join(elsewhere, "ring/rtl"))).toEqual(written);
});

test("a second run drops the modules that are gone, and touches nothing else", () => {
  const outputDirectory = workspace({ "ring/rtl/smi_push9_pack_ring.v": "", "ring/rtl/bench.v": "mine" });
  const [{ files }] = rtl(RING, { outputDirectory }).programs;
  const stale = join(outputDirectory, "ring/rtl/smi_push9_pack_ring.v");
  expect(existsSync(stale)).toBe(false);
  const times = () => files.map((path) => statSync(path).mtimeMs);
  const before = times();
  writeFileSync(stale, "");
  rtl(RING, { outputDirectory });
  expect(times()).toEqual(before);
  expect(readFileSync(join(outputDirectory, "ring/rtl/bench.v"), "utf8")).toBe("mine");
});
