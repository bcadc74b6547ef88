// One image with every routine, and one C++11 host, both built as FBLAS's Makefiles build theirs.
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { blas } from "../../../src/blas/blas.js";
import { HOST_ROUTINES } from "../../../src/blas/host/table.js";
import { sdkEnvironment } from "../../../src/sdk/folder.js";
import { inRepository, workspace } from "../../support/workspace.js";
import { routine } from "../support/modules.js";
import { ENTRIES } from "./entries.js";

const NAMED = [
  routine("axpy", "add", {}),
  routine("scal", "scale", {}),
  routine("swap", "exchange", {}),
  routine("dot", "inner", {}),
  routine("trsv", "solve", { order: "rowmajor", uplo: "l", trans: "n", "max size": 2 }),
  routine("trmv", "times", { order: "rowmajor", uplo: "l", trans: "n" }),
  routine("ger", "repeats", { order: "rowmajor", incx: 0, "tile N size": 8, "tile M size": 8 }),
  routine("scal", "left_out", {}),
  routine("scal", "older", {}),
];

const LINES = ENTRIES.map(({ user_name, blas_name, type, incx = 1, incy = 1, ...keys }) => {
  const letters = [keys.trans ?? keys.transa, keys.transb, keys.uplo, keys.side];
  return [
    user_name,
    blas_name,
    type,
    incx,
    incy,
    ...letters.map((word) => `${word ?? "-"}`[0].toUpperCase()),
  ].join(" ");
}).join("\n");

const directory = mkdtempSync(join(tmpdir(), "smi-test-"));
let env: NodeJS.ProcessEnv;

function shell(command: string, input = "") {
  const { status, stdout, stderr } = spawnSync("sh", ["-ec", command], {
    cwd: directory,
    env,
    input,
    encoding: "utf8",
  });
  return { status, stdout, stderr };
}

const play = (scene: string, input = "") => shell(`./host all.aocx generated_routines.json ${scene}`, input);

beforeAll(async () => {
  env = { ...process.env, ...(await sdkEnvironment()), SMI_WERROR: "1" };
  writeFileSync(join(directory, "routines.json"), JSON.stringify({ routine: [...ENTRIES, ...NAMED] }));
  const { diagnostics } = blas(join(directory, "routines.json"), { host: true, outputDirectory: directory });
  expect(diagnostics.map(({ code }) => code)).toEqual(["zero-stride"]);
  const source = inRepository("test/blas/host-api/host.cpp");
  const built = shell(`rm left_out.cl
    grep -v older_plan_ older.cl > unmarked.cl && rm older.cl
    aoc -march=emulator -board=p520_max_sg280l *.cl -o all.aocx
    c++ -std=c++11 -Wall -Wextra -Wpedantic -Werror '${source}' $(aocl compile-config) $(aocl link-config) -lblas -pthread -o host`);
  expect(built.status, built.stderr).toBe(0);
});

afterAll(() => rmSync(directory, { recursive: true, force: true }));

test("every routine, precision and option agrees with the reference BLAS, call after call", () => {
  expect(new Set(ENTRIES.map((entry) => entry.blas_name))).toEqual(new Set(Object.keys(HOST_ROUTINES)));
  expect(Object.keys(HOST_ROUTINES)).toHaveLength(23);
  expect(play("compare", LINES)).toEqual({
    status: 0,
    stderr: "",
    stdout: ENTRIES.map(({ user_name }) => `${user_name} agrees 10 times\n`).join(""),
  });
});

test("calls wait for events, give events, and come from any thread", () => {
  // y + 3 x is 13 26 39, and its product with x is 182.
  expect(play("events")).toEqual({
    status: 0,
    stderr: "",
    stdout: `another entry meanwhile: 5
y while it waits: 10 20 30
x: 13 26 39
dot: 182
y after two threads: 101 2 3
dot after two threads: 282
`,
  });
});

test("a call that cannot be made computes nothing, and says why", () => {
  const { status, stdout, stderr } = play("mistakes");
  expect([status, stdout]).toEqual([0, "x: 1 2 3 4\nc, s: 9 9\n"]);
  expect(stderr).toMatchInlineSnapshot(`
    "error: sscal("unknown") computes nothing: no entry has that user_name
    help: add one to the routine file, and generate and compile it again
    error: dscal("scale") computes nothing: that entry is a float scal
    help: name an entry with "blas_name": "scal" and "type": "double"
    error: srotg("scale") computes nothing: that entry is a float scal
    help: name an entry with "blas_name": "rotg" and "type": "float"
    error: sscal("scale") computes nothing: the call's incx is -2, but the entry's is 1
    help: it is fixed in the hardware, so each value needs an entry of its own
    error: strsv("solve") computes nothing: the call's uplo is U, but the entry's is L
    help: it is fixed in the hardware, so each value needs an entry of its own
    error: strsv("solve") computes nothing: the call's trans is undefined, but the entry's is N
    help: it is fixed in the hardware, so each value needs an entry of its own
    error: strsv("solve") computes nothing: N is 3, but the entry has room for 2
    help: raise its "max size"
    error: strsv("solve") computes nothing: A needs a buffer of size 5, but has 4, counted in elements
    help: check the sizes, the strides and the leading dimensions; N counts rows, and M columns
    error: strsv("solve") computes nothing: lda is 1, but must be at least 2
    help: A is stored by rows, so lda is the distance between two of them, and each has N elements
    error: strsv("solve") computes nothing: lda is 0, but must be at least 1
    help: A is stored by rows, so lda is the distance between two of them, and each has N elements
    error: strmv("times") computes nothing: the call's diag is U, but the diagonal is always read
    help: pass FBLAS_NO_UNIT; for a unit diagonal, store its ones in A
    error: strmv("times") computes nothing: the call's diag is undefined, but the diagonal is always read
    help: pass FBLAS_NO_UNIT; for a unit diagonal, store its ones in A
    error: sger("repeats") computes nothing: incx is 0, which BLAS does not allow beside a matrix
    help: give the entry another stride, and pass a vector of the full length
    error: sscal("scale") computes nothing: N is 4294967295, which is more than an int holds
    help: check whether a negative number was passed
    error: sscal("left_out") computes nothing: all.aocx has no kernel left_out_scal
    help: compile left_out.cl into the image
    error: sscal("scale") computes nothing: this FBLASEnvironment has no image
    help: assign it one that was constructed with two paths
    "
  `);
});

test("a leading dimension is refused exactly where CBLAS refuses it", () => {
  const { status, stderr } = play("pitches", LINES);
  const verdicts = stderr
    .replace(/^error: .*: ld[abc] is \d, but must be at least \d\nhelp: .*\n/gm, "we refuse, ")
    .trimEnd()
    .split("\n");
  expect(status).toBe(0);
  expect(new Set(verdicts)).toEqual(new Set(["CBLAS accepts", "we refuse, CBLAS refuses"]));
});

/** As release 0.1.0 wrote the plan of a float scal. */
const storedPlan = (name: string, incx: number) => `{"format": "smi blas 1", "routines": [
{"user_name":"${name}","blas_name":"scal","type":"float","settings":{"incx":${incx}},"limits":{},
"extents":[{"buffer":"x","rows":"N","columns":1,"pitch":${incx}},{"buffer":"x","rows":"N","columns":1,"pitch":${incx}}],
"kernels":[{"name":"${name}_scal","arguments":["N","alpha"]},
{"name":"${name}_read_x","arguments":["x","N",8,1]},
{"name":"${name}_write_result","arguments":["x","N",8],"stores":true}]}
]}`;

test("a plan is refused beside an image of other settings, whichever release wrote it", () => {
  const changed = workspace({ "r.json": JSON.stringify({ routine: routine("scal", "scale", { incx: 2 }) }) });
  const { routines } = blas(join(changed, "r.json"), { host: true, outputDirectory: changed });
  for (const plans of [readFileSync(routines!, "utf8"), storedPlan("scale", 2)]) {
    writeFileSync(join(directory, "other.json"), plans);
    expect(shell("./host all.aocx other.json scale scale 2")).toEqual({
      status: 0,
      stdout: "x: 1 2 3\n",
      stderr:
        `error: sscal("scale") computes nothing: all.aocx was compiled for other settings of this entry than other.json has
help: compile scale.cl again, or use the plans that were generated with the image
`.repeat(2),
    });
  }
});

test("plans and images of release 0.1.0 still load, with each other and with today's", () => {
  const scaled = { status: 0, stdout: "x: 9 18 3\n", stderr: "" };
  for (const name of ["older", "scale"]) {
    writeFileSync(join(directory, "stored.json"), storedPlan(name, 1));
    expect(shell(`./host all.aocx stored.json scale ${name} 1`)).toEqual(scaled);
  }
  expect(play("scale older 1")).toEqual({
    ...scaled,
    stderr: `warning: all.aocx comes from an earlier release of smi, so nothing shows that generated_routines.json belongs to it
help: if the routine file has changed since, compile the image again
`,
  });
});

test("a wrong JSON file is an exception, and a missing image ends the process", () => {
  const plans = readFileSync(join(directory, "generated_routines.json"), "utf8");
  writeFileSync(join(directory, "cut.json"), plans.slice(0, 1000));
  const causes = ["absent.json", "routines.json", "cut.json", "all.aocx", "."].map(
    (file) => shell(`./host all.aocx ${file} events`).stdout.split("\n")[0],
  );
  expect(causes).toEqual([
    "thrown: cannot read absent.json: No such file or directory",
    "thrown: cannot read routines.json: this version of smi did not write it",
    "thrown: cannot read cut.json: it is malformed",
    expect.stringContaining("thrown: cannot read all.aocx: "),
    expect.stringContaining("thrown: cannot read .: "),
  ]);
  expect(shell("./host absent.aocx generated_routines.json events")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("cannot read the image absent.aocx"),
  });
});
