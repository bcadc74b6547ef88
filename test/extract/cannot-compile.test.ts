import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { inRepository } from "../support/workspace.js";
import { analyzed, receive, send } from "./support.js";

const program = (body: string, before = "") => `#include <smi.h>
${before}
kernel void app(global int *out, local int *near, constant int *table, SMI_Comm comm, int n) {
  int x = 0; SMI_Channel c = ${send(0)}, r = ${receive(0)}; SMI_Push(&c, &x); SMI_Pop(&r, &x);
${body}
}`;
const reopen = (count: string, destination = "0", comm = "comm") =>
  `c = SMI_Open_send_channel(${count}, SMI_INT, ${destination}, 0, ${comm});`;

function compiles(source: string): boolean {
  const flags = [
    "-x",
    "cl",
    "-cl-std=CL1.2",
    "-fsyntax-only",
    "-Werror=int-conversion",
    "-Werror=incompatible-pointer-types",
  ];
  return (
    spawnSync("clang", [...flags, "-I", inRepository("runtime/include"), "-"], { input: source }).status === 0
  );
}

test("the messages", () => {
  const body = [
    "SMI_BChannel b = SMI_Open_bcast_channel(4, SMI_INT, 1, undeclared_root, comm);",
    "SMI_Bcast(&b, &out[n]);",
    "int2 v; SMI_Pop(&r, &v.x);",
    "while (!SMI_Push(&c, &x)) {}",
    "SMI_Comm row = SMI_Comm_group(comm, 0, 1, 2);",
    "x = SMI_Comm_rank(&comm);",
  ];
  expect(analyzed(program(body.join("\n"))).report).toMatchInlineSnapshot(`
    "app.cl:5:56: warning: 'undeclared_root' is not declared
        5 | SMI_BChannel b = SMI_Open_bcast_channel(4, SMI_INT, 1, undeclared_root, comm);
          |                                                        ^~~~~~~~~~~~~~~
    help: check its spelling, declare it, or define it with -D
    app.cl:6:15: warning: '&out[n]' points into __global memory, but SMI's calls take pointers to private memory
        6 | SMI_Bcast(&b, &out[n]);
          |               ^~~~~~~
    help: pass the address of a private variable, and copy the element to or from that
    app.cl:7:22: warning: 'v.x' is a component of a vector, and has no address
        7 | int2 v; SMI_Pop(&r, &v.x);
          |                      ^~~
    help: pass the address of a variable, and copy the value to or from that
    app.cl:8:9: warning: SMI_Push returns no value
        8 | while (!SMI_Push(&c, &x)) {}
          |         ^~~~~~~~~~~~~~~~
    help: SMI_Push_nb says whether the element moved
    app.cl:9:16: warning: 'row' is SMI_Comm, but is given SMI_Group
        9 | SMI_Comm row = SMI_Comm_group(comm, 0, 1, 2);
          |                ^~~~~~~~~~~~~~~~~~~~~~~~~~~~~
    help: declare it as SMI_Group
    app.cl:10:19: warning: the comm of SMI_Comm_rank must be an SMI_Comm, but '&comm' is char2 *
       10 | x = SMI_Comm_rank(&comm);
          |                   ^~~~~
    help: the arguments are (comm)
    "
  `);
});

test.each([
  ["not-private", "SMI_Push(&c, out);"],
  ["not-private", "SMI_Pop(&r, (void *)(out + n));"],
  ["not-private", "SMI_Pop(&r, &near[n]);"],
  ["not-private", "SMI_Push(&c, table);"],
  ["not-private", "__local int tile[4][4]; SMI_Pop(&r, &tile[n][0]);"],
  ["not-private", "int local one; SMI_Pop(&r, &one);"],
  ["not-private", "SMI_Push(&c, &LIMIT);", "constant int LIMIT = 3;"],
  ["not-private", "global int *p = out; p++; SMI_Push(&c, p);"],
  ["not-private", "SMI_Push(&c, &((global pair *)out)->b);", "typedef struct { int a, b; } pair;"],
  ["not-private", "put(&c, &out[n]);", "void put(SMI_Channel *c, global int *p) { SMI_Push(c, p); }"],
  ["not-private", "put(&c, &out[n]);", "void put(SMI_Channel *c, void *p) { SMI_Push(c, p); }"],
  ["not-private", "SMI_Push(&c, at(out));", "global int *at(global int *p) { return p + 1; }"],
  ["not-private", "local SMI_Channel d; d = c; SMI_Push(&d, &x);"],
  ["undeclared-name", reopen("2 * cuont")],
  ["undeclared-name", reopen("1", "neighbour(n)")],
  ["undeclared-name", reopen("1", "0", "com")],
  ["undeclared-name", "{ int y; } SMI_Push(&c, &y);"],
  ["undeclared-name", "SMI_Push_flush(&c, &x, last);"],
  ["undeclared-name", "struct { int a; } s; SMI_Push(&c, &s.b);"],
  ["undeclared-name", reopen("SMI_Comm_size(com)")],
  ["undeclared-name", "", "int me(SMI_Comm comm) { return SMI_Comm_rank(com); }"],
  ["no-address", "int4 v; SMI_Push(&c, &v.s0);"],
  ["no-address", "int4 v; SMI_Push(&c, &v[1]);"],
  ["no-address", "SMI_Push(&c, &N);", "#define N 5"],
  ["no-address", "SMI_Push(&c, &N);", "enum { N };"],
  ["no-address", "SMI_Push(&c, &(x + 1));"],
  ["wrong-type", reopen("out")],
  ["wrong-type", reopen("1", "comm")],
  ["wrong-type", reopen("1", "0", "&comm")],
  ["wrong-type", reopen("1", "0", "(int2)(0, 2)")],
  ["wrong-type", "SMI_Push_flush(&c, &x, c);"],
  ["wrong-type", "x = SMI_Pop(&r, &x);"],
  ["wrong-type", "if (SMI_Pop(&r, &x)) n++;"],
  ["wrong-type", "do n++; while (SMI_Pop(&r, &x));"],
  ["wrong-type", "SMI_Channel b = SMI_Open_bcast_channel(1, SMI_INT, 1, 0, comm); SMI_Bcast(&b, &x);"],
  ["wrong-type", `SMI_Chanel d = ${send(0)}; SMI_Push(&d, &x);`],
  ["wrong-type", "open(comm);", `SMI_BChannel open(SMI_Comm comm) { return ${send(0)}; }`],
  ["wrong-type", "take(c);", "void take(SMI_BChannel b) {}"],
  ["data-is-const", "const int y = 0; SMI_Pop(&r, &y);"],
])("%s, as clang agrees: %s", (code, body, before?: string) => {
  const source = program(body, before);
  expect(analyzed(source).codes).toEqual([code]);
  expect(compiles(source)).toBe(false);
});

test.each([
  "x = SMI_Group_rank(comm);",
  "x = SMI_Comm_size(SMI_Comm_group(comm, 0, 1, 2));",
  "x = SMI_Source(r);",
  reopen("1", "SMI_Comm_group(comm, 0, 1, 2)"),
  "SMI_Group g = comm;",
  "meet(SMI_Comm_group(comm, 0, 1, 2));",
])("a group is no communicator and no number: %s", (body) => {
  expect(analyzed(program(body, "void meet(SMI_Comm among) {}")).codes).toEqual(["wrong-type"]);
});

test("what compiles draws no warning", () => {
  const source = program(
    `int y = out[n], *p = &y; global int *q = out; local int tile[2]; int copy[2]; copy[0] = tile[0];
     SMI_Push(&c, p); SMI_Push(&c, copy); y = *q; SMI_Push(&c, &copy[table[0]]); SMI_Push(&c, &*p);
     ${reopen("min(n, INT_MAX) + sizeof(event_t) + (int)M_PI_F + next(LIMIT)", "get_global_size(0) + comm[0]", "*&comm")}
     n ? SMI_Push(&c, &x) : SMI_Pop(&r, &x); (void)SMI_Push(&c, &x); for (;; SMI_Push(&c, &x)) put(&c);`,
    "constant int LIMIT = 3;\nint next(int n) { return n + 1; }\nvoid put(SMI_Channel *c) { int x = 0; return SMI_Push(c, &x); }",
  );
  expect(analyzed(source).report).toBe("");
  expect(compiles(source)).toBe(true);
});

test("a function that only asks for its rank may be deeper than the limit", () => {
  const before = `int deep(SMI_Comm comm, int n) { return SMI_Comm_rank(comm)${" + n".repeat(1500)}; }`;
  expect(analyzed(program("x = deep(comm, n);", before)).codes).toEqual([]);
});

test("a missing header may declare any name", () => {
  expect(analyzed(program(reopen("COUNT"), '#include "sizes.h"')).codes).toEqual(["missing-header"]);
});
