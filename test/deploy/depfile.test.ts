import { readFileSync, rmSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { writeDepfile } from "../../src/deploy/depfile.js";
import { smi, workspace } from "../support/workspace.js";
import { run, succeeded } from "./support.js";

const NAMES = [
  "run-12:30",
  "p%",
  "n=4;x",
  "a b#c$d",
  "a|b",
  "v[1]*?",
  'it\'s (1) & "2"',
  "a\\b",
  "a\\ b",
  "a\\b*",
  "größe",
];

test.for(NAMES)("Make follows a rule for files in %s", (name) => {
  const folder = workspace({ [`${name}/app.cl`]: "", Makefile: "%.d:\n\t@echo again\n" });
  const [source, depfile] = ["app.cl", "dep.d"].map((file) => join(folder, name, file));
  writeDepfile(depfile, [source]);
  writeFileSync(join(folder, "rules"), readFileSync(depfile));
  const make = () =>
    succeeded(run(folder, ["make", "-f", "rules", "-f", "Makefile", ...(name === "p%" ? [depfile] : [])]));
  utimesSync(source, 1000, 1000);
  expect(make()).not.toContain("again");
  utimesSync(depfile, 500, 500);
  expect(make()).toBe("again\n");
  utimesSync(depfile, 2000, 2000);
  rmSync(source);
  expect(make()).toBe("again\n");
});

test("the command writes a rule that Make can start from, or one for CMake", () => {
  const files = { "p%=/t.json": '{"fpgas": {"a:acl0": "app"}}', "p%=/app.cl": "kernel void k() {}" };
  const folder = join(workspace(files), "p%=");
  const build = ["build", "t.json", "--target", "sources", "--depfile", "dep.d"];
  succeeded(smi(folder, build));
  expect(succeeded(run(folder, ["make", "-f", "dep.d"]))).toContain("dep.d");
  succeeded(smi(folder, [...build, "--depfile-format", "cmake"]));
  expect(readFileSync(join(folder, "dep.d"), "utf8")).toContain("/p%=/app.cl");
});

test("a name that no rule can hold is refused", () => {
  expect(() => writeDepfile(join(workspace(), "dep.d"), ["a\nb"])).toThrow("a Make rule cannot name");
});
