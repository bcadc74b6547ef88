import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { inRepository, smi, workspace } from "../support/workspace.js";

test("--version gives the package's version", () => {
  const { version } = JSON.parse(readFileSync(inRepository("package.json"), "utf8"));
  expect(smi(workspace(), ["--version"])).toEqual({ status: 0, stdout: `${version}\n`, stderr: "" });
});

test("the help of every command has an example", () => {
  const directory = workspace();
  const listing = smi(directory, ["--help"]).stdout.split("Commands:")[1].split("Example")[0];
  const commands = [...listing.matchAll(/^ {2}(\w+)/gm)]
    .map(([, name]) => name)
    .filter((name) => name !== "help");
  expect(commands).toEqual(expect.arrayContaining(["extract", "codegen", "routes", "run"]));
  for (const name of commands) {
    expect(smi(directory, [name, "--help"]).stdout).toMatch(new RegExp(`Examples?:\n(.*\n)*.*smi ${name}`));
  }
});

test.each([[[]], [["frobnicate"]], [["codegen"]], [["codegen", "t.json", "--max-ranks", "256"]]])(
  "bad usage exits with 2: smi %j",
  (args) => {
    const { status, stdout, stderr } = smi(workspace(), args);
    expect([status, stdout]).toEqual([2, ""]);
    expect(stderr).toMatch(/usage/i);
  },
);

const ROUTINES = { "r.json": '{"routine": {"blas_name": "nrm2", "user_name": "n", "type": "float"}}' };

test.each([
  ["blas r.json --host -output_dir=gen", "gen"],
  ["blas r.json --host -output-dir gen", "PATH"],
  ["topology ring 4 -o=t.json", "t.json"],
  ["topology import --fpgalink=pair -N 1 -out t.json", "PATH"],
])("a long name with one dash is not taken for -o: smi %s", (line, path) => {
  const directory = workspace(ROUTINES);
  const { status, stderr } = smi(directory, line.split(" "));
  expect([status, stderr.split("\n")[1]]).toEqual([2, `help: to name the output, write -o ${path}`]);
  expect(readdirSync(directory)).toEqual(["r.json"]);
});

test.each([
  ["-ooutput", "output"],
  ["-o utput=1", "utput=1"],
])("%s still names the output", (flag, folder) => {
  const directory = workspace(ROUTINES);
  expect(smi(directory, ["blas", "r.json", "--host", ...flag.split(" ")]).status).toBe(0);
  expect(readdirSync(join(directory, folder))).toContain("n.cl");
});
