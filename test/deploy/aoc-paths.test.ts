import { cpSync, readFileSync, realpathSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { inRepository, smi, workspace } from "../support/workspace.js";
import { succeeded } from "./support.js";

function project() {
  const files = ["lib/m.aoclib", "here.aoclib", "inc/x.h", "bsp/board.xml", "groups.txt", "default/x", "3"];
  return realpathSync(
    workspace({
      "t.json": '{"fpgas": {"a:acl0": "app"}}',
      "app.cl": "kernel void k() {}",
      ...Object.fromEntries(files.map((file) => [file, "1"])),
    }),
  );
}

function build(folder: string, flags: string) {
  const aoc = [
    "--aoc",
    inRepository("test/deploy/fixtures/aoc"),
    ...flags.split(" ").map((f) => `--aoc-flag=${f}`),
  ];
  return smi(folder, ["build", "t.json", "--target", "hardware", "--depfile", "dep.d", ...aoc]);
}

test("aoc gets paths that hold in its own folder, and other values as they are", () => {
  const folder = project();
  const pairs = [
    ["-L lib -l m.aoclib -Llib -Iinc -I absent", "-L @/lib -l m.aoclib -L@/lib -I@/inc -I @/absent"],
    ["-l here.aoclib -l=lib/m.aoclib here.aoclib", "-l @/here.aoclib -l=@/lib/m.aoclib @/here.aoclib"],
    [
      "-board-package=bsp -incremental-grouping=groups.txt",
      "-board-package=@/bsp -incremental-grouping=@/groups.txt",
    ],
    ["-L ../../bsp", "-L @/bsp"],
    ...["-D lib -DX=lib -no-interleaving=default -seed=3 -novel=3 -novel=word"].map((same) => [same, same]),
  ];
  succeeded(build(folder, pairs.map(([given]) => given).join(" ")));
  expect(readFileSync(join(folder, "smi-build/aoc.log"), "utf8").replaceAll(folder, "@")).toContain(
    ` ${pairs.map(([, passed]) => passed).join(" ")} -o `,
  );
});

test.for([
  ["-L lib -l m.aoclib", "lib/m.aoclib"],
  ["-l here", "here.aoclib"],
  ["-incremental-grouping=groups.txt", "groups.txt"],
])("with %s, a change to %s costs a synthesis, and a move does not", ([flags, file]) => {
  const [folder, moved] = [project(), workspace()];
  succeeded(build(folder, flags));
  expect(readFileSync(join(folder, "dep.d"), "utf8")).toContain(join(folder, file));
  cpSync(folder, moved, { recursive: true });
  expect(succeeded(build(moved, flags))).toContain("up to date");
  writeFileSync(join(moved, file), "2");
  expect(succeeded(build(moved, flags))).toContain("compiled");
});

test("a library that is nowhere draws a warning", () => {
  expect(build(project(), "-l m.aoclib").stderr).toContain("warning: cannot find the library m.aoclib");
});
