import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { lineCabling } from "../../src/topology/shapes.js";
import { inRepository, SMI, smi, workspace } from "../support/workspace.js";
import { run, start, succeeded, topologyText } from "./support.js";

const BUILD = [
  "build",
  "t.json",
  "--target",
  "hardware",
  "--aoc",
  inRepository("test/deploy/fixtures/slow-aoc"),
];
const WAITING = "waiting for another synthesis of app.aocx";

function project() {
  const folder = workspace({ "t.json": topologyText(lineCabling(1)) });
  const hardware = join(folder, "smi-build/smi-hardware");
  /** Writes the program that stores `value`, and gives the command that synthesises it. */
  const command = (how: string, value: number, ...flags: string[]) => {
    writeFileSync(join(folder, "app.cl"), `kernel void k(global int *o) { *o = ${value}; }\n`);
    if (how === "command") return [process.execPath, SMI, ...BUILD, ...flags];
    return ["sh", "-c", succeeded(smi(folder, [...BUILD, ...flags, "--dry-run"]))];
  };
  return {
    folder,
    hardware,
    command,
    start: (words: string[], env = {}) => start(folder, words, { ...process.env, ...env }),
    held: { GO: join(folder, "go") },
    release: () => writeFileSync(join(folder, "go"), ""),
    /** What a build of `value` says, and what the bitstream then holds. */
    build: (value: number, ...flags: string[]) => [
      /up to date|compiled/.exec(succeeded(run(folder, command("command", value, ...flags))))![0],
      Number(readFileSync(join(hardware, "app.aocx"), "utf8")),
    ],
  };
}

test.for([
  ["command", "line"],
  ["line", "command"],
])(
  "while a %s synthesises, a %s with other sources waits, and its failure costs nothing",
  async ([one, two]) => {
    const { command, start, held, release, build } = project();
    const first = start(command(one, 1), held);
    await first.printed("started");
    const second = start(command(two, 2), { AOC_STATUS: "9" });
    await second.printed(WAITING);
    release();
    succeeded(await first.ended);
    expect((await second.ended).status).not.toBe(0);
    expect(build(2)).toEqual(["compiled", 2]);
  },
);

test("aoc reads the sources of its own build, and a build that has waited does not repeat its work", async () => {
  const { folder, command, start, held, release, build } = project();
  const first = start(command("command", 1), held);
  await first.printed("started");
  const second = start(command("command", 1));
  await second.printed(WAITING);
  command("command", 2);
  succeeded(smi(folder, ["codegen", "t.json"]));
  release();
  expect(succeeded(await first.ended)).toContain("compiled");
  expect(succeeded(await second.ended)).toContain("up to date");
  expect(build(1)).toEqual(["up to date", 1]);
});

test("the lock lasts while aoc outlives its killed build, and no longer", async () => {
  const { hardware, command, start, held, build } = project();
  const first = start(command("command", 1), held);
  await first.printed("started");
  first.child.kill("SIGKILL");
  const second = start(command("command", 2));
  await second.printed(WAITING);
  process.kill(Number(/aoc (\d+)/.exec(first.output.stderr)![1]), "SIGKILL");
  succeeded(await second.ended);
  expect(build(2)).toEqual(["up to date", 2]);
  expect(readdirSync(hardware).sort()).toEqual(["app.aocx", "app.aocx.inputs", "app.aocx.sources"]);
});

test("a lock from another machine holds while its pulse changes", async () => {
  const { folder, hardware, command, start } = project();
  const owner = join(hardware, "app.aocx.lock/node-b+1+77-1-");
  mkdirSync(owner, { recursive: true });
  // This sleep takes no time. For its first 50 seconds, the other machine is alive.
  mkdirSync(join(folder, "bin"));
  const sleep = `#!/bin/sh\n[ -d '${owner}' ] || exec /bin/sleep "$1"\necho >>'${folder}/seconds'
    head -50 '${folder}/seconds' | wc -l >'${owner}/pulse'\n`;
  writeFileSync(join(folder, "bin/sleep"), sleep, { mode: 0o755 });
  const ended = await start(command("line", 1), { PATH: `${folder}/bin:${process.env.PATH}` }).ended;
  expect(ended).toMatchObject({ status: 0, stderr: expect.stringContaining("by process 77 on node-b") });
  expect(readFileSync(join(folder, "seconds")).length).toBe(50 + 30);
});

test("a synthesis that has lost its lock records nothing", async () => {
  const { hardware, command, start, held, release } = project();
  const first = start(command("line", 1), held);
  await first.printed("started");
  rmSync(join(hardware, "app.aocx.lock"), { recursive: true, maxRetries: 3 });
  release();
  expect(await first.ended).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("another took over"),
  });
  expect(existsSync(join(hardware, "app.aocx.inputs"))).toBe(false);
});

test("a library that changes while aoc runs leaves the result out of date", async () => {
  const { folder, command, start, held, release, build } = project();
  const flags = ["--aoc-flag=-l", "--aoc-flag=m.aoclib"];
  const setLibrary = (text: string) => writeFileSync(join(folder, "m.aoclib"), text);
  setLibrary("old");
  const first = start(command("command", 1, ...flags), held);
  await first.printed("started");
  setLibrary("new");
  release();
  expect((await first.ended).stderr).toContain("a library changed while aoc ran");
  setLibrary("old");
  expect(build(1, ...flags)).toEqual(["compiled", 1]);
});

test("files that another command left beside the sources cost no synthesis", () => {
  const { folder, build } = project();
  build(1);
  succeeded(smi(folder, ["codegen", "t.json", "-DDEBUG"]));
  expect(build(1)).toEqual(["up to date", 1]);
});

test.for(["sh", "bash"])(
  "a line without the step `compile`, as release 0.1 printed it, works in %s",
  (shell) => {
    const { folder, command, build } = project();
    const line = command("line", 1)[2].replace(/\S+ \S+ compile app.aocx /, "");
    succeeded(run(folder, [shell, "-c", line.replace("smi-hardware/app.aocx.sources", "app")]));
    expect(build(1)).toEqual(["up to date", 1]);
  },
);
