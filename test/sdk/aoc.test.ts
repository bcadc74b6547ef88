import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { run, succeeded } from "../deploy/support.js";
import { inRepository, workspace } from "../support/workspace.js";
import { sdkShell } from "./support.js";

const tools = mkdtempSync(join(tmpdir(), "smi-test-"));
let env: NodeJS.ProcessEnv;

beforeAll(() => {
  env = { ...sdkShell(), SMI_WERROR: "1" };
  const compile = 'cc -Wall -Wextra -Werror $(aocl compile-config) "$0" $(aocl link-config) -o run-image';
  succeeded(run(tools, ["sh", "-c", compile, inRepository("test/sdk/run-image.c")], env));
});
afterAll(() => rmSync(tools, { recursive: true }));

const aoc = (folder: string, line: string) => run(folder, ["aoc", ...line.split(" ")], env);
const images = (folder: string) => readdirSync(folder).filter((name) => name.endsWith(".aocx"));
const writing = (name: string, body: string) => `kernel void ${name}(global float *out) { ${body} }\n`;

/** What the kernels leave in their buffer, less the zeros at its end. */
function results(files: Record<string, string>, line: string, ...kernels: string[]) {
  const folder = workspace(files);
  expect(aoc(folder, `-march=emulator ${line} -o x.aocx`)).toEqual({ status: 0, stdout: "", stderr: "" });
  const printed = succeeded(run(folder, [join(tools, "run-image"), "x.aocx", ...kernels], env));
  return printed
    .replace(/( 0)* $/, "")
    .split(" ")
    .map(Number);
}

function refusal(files: Record<string, string | Buffer>, line: string) {
  const folder = workspace(files);
  const { status, stderr } = aoc(folder, line);
  expect({ status, images: images(folder) }).toEqual({ status: 1, images: [] });
  return stderr;
}

describe("the command line", () => {
  const files = { "a.cl": writing("a", "*out = 1;"), "src/b.v2.cl": writing("b", "*out = 2;") };

  test.each([
    ["a.cl -march=emulator src/b.v2.cl", "b.v2.aocx"],
    ["-o named.aocx a.cl -march=emulator", "named.aocx"],
    ["-march=emulator a.cl a.cl -o named", "named.aocx"],
  ])("aoc %s writes %s alone", (line, image) => {
    const folder = workspace(files);
    succeeded(aoc(folder, line));
    expect(images(folder)).toEqual([image]);
  });

  test("-I and -D are honoured in each spelling, and a missing folder does no harm", () => {
    const source = `#include <p.h>\n#include "q.h"\n${writing("k", "*(global float4 *)out = (float4)(P, Q, A + B, F(3));")}`;
    const sources = { "k.cl": source, "one/p.h": "#define P 5", "two/q.h": "#define Q 6" };
    const line = "-Ione -I two -Inowhere k.cl -DA -D B=7 -DF(x)=x*x";
    expect(results(sources, line, "k")).toEqual([5, 6, 8, 9]);
  });

  test("the flags that builds pass to Intel's compiler draw no warning", () => {
    const line = `a.cl -board=a10gx --board p520 -fp-relaxed -fpc -no-interleaving=default -fmax=300 -seed=3 -global-ring
      -duplicate-ring -ffp-contract=fast -ffp-reassociate -cl-no-signed-zeros -cl-fast-relaxed-math -v -g
      -emulator-channel-depth-model=strict -cl-std=CL1.2`;
    expect(results(files, line.replace(/\s+/g, " "), "a")).toEqual([1]);
  });

  test("a flag's value may be the next word, as in older scripts, unless that is a file", () => {
    const line = "--no-interleaving default --fmax 300 --seed 3 --util 85 --sw-dimm-partition --profile a.cl";
    expect(results(files, line, "a")).toEqual([1]);
  });

  test.each([
    ["-frobnicate", "does not know aoc's flag -frobnicate"],
    ["-cl-single-precision-constants", "did you mean -cl-single-precision-constant?"],
    ["-cl-std=CL2.0", "compiles OpenCL C 1.2"],
    ["-emulator-channel-depth-model=ignore-depth", "the depth that it is declared with"],
    ["-emulator-channel-depth-model=default", "the depth that it is declared with"],
    ["--frobnicate 3", "does not know aoc's flag --frobnicate 3"],
    ["-report", "ignores -report"],
    ["kernel.cl", "forbids the name of kernel.cl"],
  ])("%s draws a warning", (flag, words) => {
    const { status, stderr } = aoc(workspace({ ...files, "kernel.cl": "" }), `-march=emulator a.cl ${flag}`);
    expect([status, stderr]).toEqual([0, expect.stringMatching(/^warning: /)]);
    expect(stderr).toContain(words);
  });

  test.each([
    ["a.cl -board=a10gx -o a.aocx", "cannot build hardware"],
    ["a.cl -rtl -report", "cannot build a report"],
    ["a.cl -rtl -march=emulator", "cannot build a report"],
    ["a.cl -march=simulator", "cannot build a simulation"],
    ["a.cl -c", "cannot build hardware"],
    ["-march=emulator", "no source file"],
    ["-march=emulator absent.cl", "cannot read absent.cl"],
    ["-march=emulator a.c", "a.c is not an OpenCL source"],
    ["-march=emulator a.cl rtl.aoclib", "links no RTL or object library"],
    ["-march=emulator a.cl -o", "-o has no value"],
  ])("aoc %s is refused", (line, words) => {
    expect(refusal(files, line)).toContain(words);
  });

  test("a pipe is refused at its line", () => {
    const piped = { "p.cl": "kernel void k(read_only pipe int __attribute__((depth(4))) p) {}" };
    expect(refusal(piped, "-march=emulator -c p.cl")).toMatch(/^p\.cl:1:25: error: .*not support pipe/);
  });

  test("a source in UTF-16 is named", () => {
    const wide = { "wide.cl": Buffer.from(`\uFEFF${files["a.cl"]}`, "utf16le") };
    expect(refusal(wide, "-march=emulator wide.cl")).toContain("wide.cl is in UTF-16");
  });

  test("a program that calls SMI is sent to smi build", () => {
    expect(refusal({}, `-march=emulator ${inRepository("examples/ring/ring.cl")}`)).toContain("`smi build`");
  });

  test("a mistake is shown at its line, and the last image stays", () => {
    const folder = workspace({ ...files, "b.cl": `\n${writing("b", "*out = nothing;")}`, "b.aocx": "old" });
    expect(aoc(folder, "-march=emulator a.cl b.cl").stderr).toMatch(/^b\.cl:2:43: error: .*'nothing'/);
    expect(readFileSync(join(folder, "b.aocx"), "utf8")).toBe("old");
  });
});

describe("warnings about a source", () => {
  const files = {
    "both.h": '#warning "W is not set"\n',
    "a.cl": `#include "both.h"\n#define N 1\n#define N 2\n${writing("a", "*out = N;")}`,
    "b.cl": '#include "both.h"\n',
  };
  const warned = (line: string, shell = env) => {
    const { status, stderr } = run(workspace(files), ["aoc", "-march=emulator", ...line.split(" ")], shell);
    return [status, stderr.match(/^.*warning: .*/gm)];
  };

  test("are those of smi run, once each, and -w hides them", () => {
    expect(warned("a.cl b.cl")).toEqual([
      0,
      [expect.stringMatching(/both\.h:1:1: .*W is not set/), expect.stringMatching(/^a\.cl:3:9: .*'N'/)],
    ]);
    expect(warned("a.cl b.cl -w -Werror")).toEqual([0, null]);
  });

  test("fail under -Werror, which leaves warnings about the command as they are", () => {
    expect(refusal(files, "-march=emulator -Werror b.cl")).toMatch(
      /both\.h:1:1: error: .*W is not[^]*-Werror/,
    );
    const shell = { ...env, CL_CONFIG_CHANNEL_DEPTH_EMULATION_MODE: "ignoredepth" };
    expect(warned("-w -Werror a.cl", shell)).toEqual([0, [expect.stringContaining("MODE=ignoredepth")]]);
  });
});

describe("object files", () => {
  const files = {
    "a.cl": `float other(void);\n${writing("a", "out[0] = N; out[1] = sizeof 1.0; out[2] = other();")}`,
    "b.cl": "float other(void) { return sizeof 1.0; }",
  };

  test("keep their own flags, need no source, and link with each other", () => {
    const folder = workspace(files);
    succeeded(aoc(folder, "-c -march=emulator a.cl -DN=7 -cl-single-precision-constant -o first.aoco"));
    succeeded(aoc(folder, "-c -march=emulator b.cl"));
    for (const source of Object.keys(files)) rmSync(join(folder, source));
    expect(readdirSync(folder)).toEqual(["b.aoco", "first.aoco"]);
    succeeded(aoc(folder, "-march=emulator first.aoco b.aoco"));
    expect(succeeded(run(folder, [join(tools, "run-image"), "b.aocx", "a"], env))).toMatch(/^7 4 8 0 /);
  });

  test("are not written if any source has a mistake", () => {
    const folder = workspace(files);
    expect(aoc(folder, "-c -march=emulator b.cl a.cl").stderr).toMatch(/^a\.cl:2:\d+: error: .*'N'/);
    expect(readdirSync(folder)).toEqual(["a.cl", "b.cl"]);
  });

  test.each(["\x7fELF", 'smi emulator object 1\n[{"te', "smi emulator object 1\n[null]"])(
    "are refused if foreign or damaged: %j",
    (content) =>
      expect(refusal({ "a.aoco": content }, "-march=emulator a.aoco")).toContain("a.aoco is damaged"),
  );
});

describe("what a program means", () => {
  const sizes =
    "out[0] = sizeof 1.0 + sizeof 1e1 + sizeof 0x1p1 + sizeof .5 + sizeof M_PI; out[1] = sizeof 0x1e1;";

  test("constants are doubles, or floats under -cl-single-precision-constant", () => {
    const files = { "k.cl": writing("k", `${sizes} out[2] = (0.1 == 0.1f) + 1;`) };
    expect(results(files, "k.cl", "k")).toEqual([40, 4, 1]);
    expect(results(files, "k.cl -cl-single-precision-constant", "k")).toEqual([20, 4, 2]);
  });

  test("that flag leaves the built-ins their precision", () => {
    const files = { "k.cl": writing("k", "*out = 1 + (fabs(sinpi(1 / (double)6) - 0.5) < 1e-15);") };
    expect(results(files, "k.cl -cl-single-precision-constant", "k")).toEqual([2]);
  });

  test("under that flag, a constant still suits a built-in beside a double, and is evaluated as a float", () => {
    const body = `global volatile float *p = out; double two = *p + 2; int calls = 0;
      out[0] = pow(two, 3.0); out[1] = clamp(fmax(-1.0 / 4.0, two + calls++), 0.5, 1.5); out[2] = calls;
      out[3] = sizeof fmin(*p, 0.5); out[4] = sizeof fmin(two, 0.5); out[5] = pow(two, (int)4.5);
      out[6] = fmax((double2)(two), 2.5).y; out[7] = 1 + (fmin(two, 0.1) == (double)0.1f);`;
    const line = "k.cl -cl-single-precision-constant";
    expect(results({ "k.cl": writing("k", body) }, line, "k")).toEqual([8, 1.5, 1, 4, 8, 16, 2.5, 2]);
  });

  test("-cl-fast-relaxed-math defines its macro", () => {
    const files = { "k.cl": writing("k", "*out = __FAST_RELAXED_MATH__;") };
    expect(results(files, "k.cl -cl-fast-relaxed-math", "k")).toEqual([1]);
  });

  test("C's float functions work beside OpenCL's, declared or not", () => {
    const body = `const float x = *out + 2.25f; int exponent;
      out[0] = ceilf(x); out[1] = ceil(x); out[2] = sqrtf(x); out[3] = powf(x, 2);
      out[4] = fmaf(x, 4, 1); out[5] = floorf(9); out[6] = frexpf(x, &exponent); out[7] = exponent;`;
    const files = { "k.cl": `float floorf(float);\n${writing("k", body)}` };
    expect(results(files, "k.cl", "k")).toEqual([3, 3, 1.5, 5.0625, 10, 9, 0.5625, 2]);
  });
});

describe("several sources", () => {
  test("keep their macros, types, constants and helpers to themselves", () => {
    const unit = (n: number, type: string) => `
      #ifdef SEEN
      #error a macro has leaked
      #endif
      #define SEEN
      typedef ${type} T;
      enum { N = ${n} };
      struct Pair { T x, N; };
      constant float x[] = {${n}0};
      static float last(void);
      inline float same(void) { return last() + sizeof(struct Pair); }
      static float last(void) { return N * 100 + x[0] + ((float2)(0)).x; }
      ${writing(`k${n}`, `struct Pair p = {.N = 0}; out[N - 1] = same() + p.N;`)}`;
    const files = { "a.cl": unit(1, "char"), "b.cl": unit(2, "int"), "c.cl": unit(3, "char") };
    expect(results(files, "a.cl b.cl c.cl", "k1", "k2", "k3")).toEqual([112, 228, 332]);
  });

  test("share a header, and call each other's functions", () => {
    const files = {
      "both.h": `#pragma pack(push, 1)\ntypedef struct { char c; int i; } Item;\n#pragma pack(pop)
        float weigh(Item item);\nextern constant int BONUS;\nfloat twice(float x) { return 2 * x; }\n`,
      "a.cl": `#include "both.h"\n${writing("a", "Item item = {1, 2}; out[0] = twice(weigh(item)) + BONUS;")}`,
      "b.cl": `#include "both.h"\nconstant int BONUS = 100;\nstruct Loose { char c; int i; };
        float weigh(Item item) { return item.i + sizeof item + sizeof(struct Loose); }`,
      "c.cl": writing("c", "const int weigh = 3, Item = 4; out[1] = weigh * Item;"),
    };
    expect(results(files, "a.cl b.cl c.cl", "a", "c")).toEqual([130, 12]);
  });

  test("hide a built-in only where they define its name", () => {
    const files = {
      "a.cl": `int min(int a, int b) { return a + b; }\n${writing("a", "out[0] = min(3, 4);")}`,
      "b.cl": writing("b", "out[1] = min(3, 4);"),
    };
    expect(results(files, "a.cl b.cl", "a", "b")).toEqual([7, 3]);
  });

  test.each(["a.cl b.cl", "b.cl a.cl"])("share channels by name, with the greater depth: %s", (order) => {
    const files = {
      "a.cl": `typedef struct { float v; } A;\nchannel A c[2];\nchannel int n __attribute__((depth(1)));
        ${writing("send", "for (int i = 1; i <= 6; i++) write_channel_intel(c[1], (A){i + *out}); write_channel_intel(n, 6);")}`,
      "b.cl": `enum { DEEP = 6 };\ntypedef struct { float w; } B;\nchannel int n;\nchannel B c[2] __attribute__((depth(DEEP)));
        ${writing("take", "for (int i = read_channel_intel(n); i--;) out[i] = read_channel_intel(c[1]).w;")}`,
    };
    expect(results(files, order, "send", "take")).toEqual([6, 5, 4, 3, 2, 1]);
  });

  test.each([
    ["channel int c[2];", /^b\.cl:1:\d+: error: channel c has another type or shape/],
    ["channel float c[3];", /^b\.cl:1:\d+: error: channel c has another type or shape/],
    ["kernel void b(void) {", /^b\.cl:1:21: error: this '\{' is never closed/],
    ["channel float c;", /^b\.cl:1:\d+: error: channel c has another type or shape/],
    [writing("b", "*out = read_channel_intel(c[0]);"), /^b\.cl:1:\d+: error: c is not a channel/],
    [writing("b", "*out = (T)1;"), /^b\.cl:1:44: error: use of undeclared identifier 'T'/],
    [writing("a", "*out = 2;"), /^b\.cl:1:\d+: error: redefinition of 'a'/],
    ["typedef int T;\nconstant T t = {{{}}}.x T;", /^b\.cl:2:(?![^]*smi_unit)/],
  ])("are refused where the second says %s", (second, message) => {
    const first = `typedef float T;\nchannel float c[2];\n${writing("a", "write_channel_intel(c[0], *out);")}`;
    expect(refusal({ "a.cl": first, "b.cl": second }, "-march=emulator a.cl b.cl")).toMatch(message);
  });
});
