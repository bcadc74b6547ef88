import { expect, test } from "vitest";
import { analyzed } from "../../extract/support.js";

const HEADER =
  "#ifndef SHARED_H\n#define SHARED_H\n#ifndef WIDTH\n#define WIDTH 8\n#endif\nint twice(int n) { return 2 * n; }\n#endif\n";
const both = (a: string, b: string) =>
  analyzed({ "a.cl": a, "b.cl": b, "shared.h": HEADER }, { files: ["a.cl", "b.cl"], defines: ["FLAG=1"] });
const using = (value: string) => `\nkernel void b(global float *y) { *y = ${value}; }\n`;

test("a default that an earlier file overrules draws a warning", () => {
  expect(both("#define SCALE 2\n", `#ifndef SCALE\n#define SCALE 5\n#endif${using("SCALE")}`).report)
    .toMatchInlineSnapshot(`
    "b.cl:1:9: warning: an earlier file defines the macro 'SCALE', which changes the meaning of this one
        1 | #ifndef SCALE
          |         ^~~~~
    a.cl:1:9: note: it is defined here
        1 | #define SCALE 2
          |         ^~~~~
    help: a program's files are compiled as one text: #undef it at the end of that file, or share it through a header that both include
    "
  `);
});

test.each([
  ["a switch", "#define FAST", "#ifdef FAST\n#endif"],
  ["a value in a condition", "#define N 4", "#define M (N + 1)\n#if M > 2\n#endif"],
  ["a query", "#define N 4", "#if 0\n#elif defined(N)\n#endif"],
  ["a type", "#define float double", using("1")],
  ["a built-in function", "#define sqrt(x) native_sqrt(x)", using("sqrt(2.0f)")],
  ["a variable", "#define size count", "kernel void b(int size) {}"],
  ["a header's default", '#define WIDTH 16\n#include "shared.h"', `#include "shared.h"${using("WIDTH")}`],
  ["a flag that is changed", "#undef FLAG\n#define FLAG 2", using("FLAG")],
  ["a flag that is removed", "#undef FLAG", "#ifdef FLAG\n#endif"],
])("so does %s", (_, a, b) => {
  expect(both(a, b).codes).toEqual(["leaked-macro"]);
});

test.each([
  ["a shared header", '#include "shared.h"\n#define n 3', `#include "shared.h"${using("WIDTH")}`],
  ["the same default", "#define N 4", `#ifndef N\n#define N 4\n#endif${using("N")}`],
  ["a macro that is removed again", "#define N 4\n#undef N", "#ifdef N\n#endif"],
  [
    "a macro that the later file replaces",
    "#define N 4",
    "#ifdef N\n#undef N\n#endif\n#define N 5\n#if N\n#endif",
  ],
  [
    "a macro that the later file needs",
    "#define N 4\n#define REAL float",
    `kernel void c(const REAL x) {}${using("N")}`,
  ],
  ["one that it insists on", "#define N 4", "#ifndef N\n#error give N\n#endif"],
  ["SMI's own macros", "#include <smi.h>", "#ifndef MAX\n#define MAX(x, y) max(x, y)\n#endif"],
])("%s draws none", (_, a, b) => {
  expect(both(a, b).codes).toEqual([]);
});
