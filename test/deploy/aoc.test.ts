import { appendFileSync, cpSync, existsSync, readFileSync, realpathSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { lineCabling, ringCabling } from "../../src/topology/shapes.js";
import { inRepository, smi, workspace } from "../support/workspace.js";
import { run, succeeded, topologyText } from "./support.js";

const AOC = inRepository("test/deploy/fixtures/aoc");
const FLAGS = `-I ${inRepository("runtime/include")} -fp-relaxed -no-interleaving=default`;

function project() {
  const fixture = (name: string) => readFileSync(inRepository(`test/deploy/fixtures/${name}`), "utf8");
  const folder = realpathSync(
    workspace({
      "sender.cl": `#include "sizes.h"\n#include "table.inc"\n${fixture("sender.cl")}`,
      "sizes.h": "__constant int SIZE = 1;\n",
      "table.inc": "",
      "other.cl": fixture("other.cl"),
      "topology.json": topologyText(lineCabling(2), ["sender", "other"]),
    }),
  );
  return {
    folder,
    build: (...flags: string[]) => smi(folder, ["build", "topology.json", "--aoc", AOC, ...flags]),
    read: (path: string) => readFileSync(join(folder, path), "utf8"),
  };
}

test("a report and a bitstream get the flags that SMI's users know", () => {
  const { folder, build, read } = project();
  succeeded(build("--target", "report", "--program", "other"));
  succeeded(build("--target", "hardware", "--board", "p520_hpc", "--aoc-flag=-seed=3"));
  expect(read("smi-build/aoc.log").trim().split("\n")).toEqual([
    `${folder}/smi-build/smi-report/other.aocr.sources/other.cl ${FLAGS} -board=p520_max_sg280l -rtl -report -o other.aocr`,
    `${folder}/smi-build/smi-hardware/sender.aocx.sources/sender.cl ${FLAGS} -board=p520_hpc -seed=3 -o sender.aocx`,
    `${folder}/smi-build/smi-hardware/other.aocx.sources/other.cl ${FLAGS} -board=p520_hpc -seed=3 -o other.aocx`,
  ]);
});

test("--dry-run runs nothing, and prints a command that a shell can run", () => {
  const { folder, build, read } = project();
  const output = "it's $(out)";
  const printed = succeeded(build("--target", "hardware", "--dry-run", "-o", output));
  expect(existsSync(join(folder, output, "aoc.log"))).toBe(false);
  succeeded(run(folder, ["sh", "-c", printed]));
  expect(read(`${output}/smi-hardware/other.aocx`)).toBe("2\n");
});

test("only a program whose sources or flags changed is synthesised again", () => {
  const { folder, build } = project();
  const compiled = (...flags: string[]) =>
    succeeded(build("--target", "hardware", ...flags)).match(/(?<=compiled .*\/)\w+(?=\.aocx)/g) ?? [];
  expect(compiled()).toEqual(["sender", "other"]);
  writeFileSync(join(folder, "topology.json"), topologyText(ringCabling(3), ["sender", "other", "other"]));
  expect(compiled()).toEqual([]);
  appendFileSync(join(folder, "sizes.h"), "__constant int OTHER_SIZE = 2;\n");
  expect(compiled()).toEqual(["sender"]);
  appendFileSync(join(folder, "table.inc"), "__constant int TABLE[] = {3};\n");
  expect(compiled()).toEqual(["sender"]);
  expect(compiled("--force", "--program", "other")).toEqual(["other"]);
  expect(compiled("--aoc-flag=-seed=2")).toEqual(["sender", "other"]);
});

test("a failed synthesis keeps the last bitstream", () => {
  const { build, read } = project();
  succeeded(build("--target", "hardware"));
  const { status, stderr } = build("--target", "hardware", "--aoc-flag=-fail");
  expect(status).toBe(1);
  expect(stderr).toContain("aoc failed with status 9 on sender");
  expect(stderr).toContain("the last result is kept as smi-build/smi-hardware/sender.aocx.previous");
  expect(read("smi-build/smi-hardware/sender.aocx.previous")).toBe("1\n");
});

test("under --strict, a warning about the source or the routes ends the build", () => {
  const { folder, build } = project();
  const strictly = ["--target", "sources", "--strict"];
  writeFileSync(
    join(folder, "topology.json"),
    topologyText(ringCabling(6, 1), ["sender", ...Array(5).fill("other")]),
  );
  expect(build(...strictly, "--strategy", "shortest").stderr).toContain("--strict allows no warnings");
  expect(existsSync(join(folder, "smi-build/smi-routes"))).toBe(false);
  succeeded(build(...strictly));

  appendFileSync(join(folder, "sizes.h"), "#warning untuned\n");
  expect(build("--target", "hardware", "--strict").stderr).toContain("--strict allows no warnings");
  expect(existsSync(join(folder, "smi-build/aoc.log"))).toBe(false);
});

test("the default flags can be left out", () => {
  const { build, read } = project();
  succeeded(
    build(
      "--target",
      "hardware",
      "--program",
      "other",
      "--no-default-aoc-flags",
      "--aoc-flag=-ffp-reassociate",
    ),
  );
  expect(read("smi-build/aoc.log")).toMatch(
    /include -board=p520_max_sg280l -ffp-reassociate -o other.aocx\n$/,
  );
});

/** A program whose "bitstream" is its preprocessed text, and so shows what it was made from. */
function tellingProject(name = "app") {
  const folder = workspace({ "t.json": topologyText(lineCabling(1), name) });
  const aoc = inRepository("test/deploy/fixtures/telling-aoc");
  const build = (...flags: string[]) =>
    smi(folder, ["build", "t.json", "--target", "hardware", "--aoc", aoc, ...flags]);
  const image = join(folder, `smi-build/smi-hardware/${name}.aocx`);
  return {
    folder,
    build,
    image,
    edit: (value: number) =>
      writeFileSync(join(folder, `${name}.cl`), `kernel void k(global int *o) { o[0] = ${value}; }\n`),
    verdict: () => /up to date|compiled/.exec(succeeded(build()))![0],
    line: () => succeeded(build("--dry-run")),
    shell: (line: string, env = {}) => run(folder, ["sh", "-c", line], { ...process.env, ...env }),
    madeFrom: (suffix = "") => Number(/o\[0\] = (\d+)/.exec(readFileSync(image + suffix, "utf8"))![1]),
  };
}

test("a line from --dry-run counts as a build: it keeps the last bitstream, and records the new one", () => {
  const { edit, verdict, line, shell, madeFrom } = tellingProject();
  edit(111);
  succeeded(shell(line()));
  expect(verdict()).toBe("up to date");
  edit(222);
  succeeded(shell(line()));
  expect([madeFrom(), madeFrom(".previous")]).toEqual([222, 111]);
  edit(111);
  expect([verdict(), madeFrom(), madeFrom(".previous")]).toEqual(["compiled", 111, 222]);
});

test("a line that waited in a queue records the sources that it found", () => {
  const { folder, edit, verdict, line, shell, madeFrom } = tellingProject();
  edit(111);
  const queued = line();
  edit(222);
  succeeded(smi(folder, ["codegen", "t.json"]));
  succeeded(shell(queued));
  expect([verdict(), madeFrom()]).toEqual(["up to date", 222]);
  edit(111);
  expect([verdict(), madeFrom()]).toEqual(["compiled", 111]);
});

test("a bitstream that something else has replaced is not up to date, and a project that has moved is", () => {
  const { folder, build, image, edit, verdict, madeFrom } = tellingProject();
  edit(111);
  expect(verdict()).toBe("compiled");
  cpSync(join(folder, "smi-build"), join(folder, "moved"), { recursive: true });
  expect(succeeded(build("-o", "moved"))).toContain("up to date");
  writeFileSync(image, "o[0] = 999");
  expect([verdict(), madeFrom(), madeFrom(".previous")]).toEqual(["compiled", 111, 999]);
});

test("what failed runs leave does not push out the last good bitstream", () => {
  const { edit, verdict, line, shell, madeFrom } = tellingProject();
  edit(111);
  verdict();
  edit(222);
  for (let tries = 0; tries < 2; tries++) expect(shell(line(), { AOC_STATUS: "9" }).status).toBe(9);
  expect([verdict(), madeFrom(), madeFrom(".previous")]).toEqual(["compiled", 222, 111]);
});

test("going back after a failed synthesis costs no other", () => {
  const { build, edit, verdict, madeFrom } = tellingProject();
  edit(111);
  verdict();
  edit(222);
  expect(build("--aoc", "false").status).toBe(1);
  edit(111);
  expect([verdict(), madeFrom()]).toEqual(["up to date", 111]);
});

test.for(["kernel", "Verilog", "vhdl", "_first", "a+b", "größe"])(
  "aoc gets another name for the program %s",
  (name) => {
    const { edit, verdict, line, shell, madeFrom } = tellingProject(name);
    edit(111);
    expect([verdict(), madeFrom()]).toEqual(["compiled", 111]);
    edit(222);
    succeeded(shell(line()));
    expect([verdict(), madeFrom(), madeFrom(".previous")]).toEqual(["up to date", 222, 111]);
  },
);

test.for([
  [
    ["--target", "report", "--aoc", "no-such-aoc"],
    "cannot find no-such-aoc, the compiler of the Intel FPGA SDK",
  ],
  [["--target", "report", "--program", "sendr"], 'the topology has no program "sendr"'],
  [["--dry-run"], "--dry-run is about aoc, which the target emulator does not run"],
] as const)("refuses %j", ([flags, message]) => {
  expect(project().build(...flags)).toMatchObject({ status: 1, stderr: expect.stringContaining(message) });
});
