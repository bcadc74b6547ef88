import { describe, expect, test } from "vitest";
import { program, project } from "../support.js";

describe("Intel's dialect", () => {
  const run = async (kernel: string, buffers: string[], args: string[] = [], ranks = 1) =>
    (await project(program("dialect"), ranks)).finish({ kernels: [kernel], buffers, args });

  test("channels of any type, declared in any way", async () => {
    expect((await run("channel_types", ["out=3"])).out).toEqual([9 + 0.25 + 1.5 + 7, 100, 4]);
  });

  test("autorun compute units, arrays of channels, and channels as arguments", async () => {
    const { out, profile } = await run("systolic", ["out=2"]);
    expect(out).toEqual([1_00_01_02, 1_10_11_12]);
    expect(profile.kernels.map(({ name }) => name)).toContain("cell[1][2]");
  });

  test("__local memory is each rank's own, and private arrays may be large", async () => {
    const { ranks } = await run("memory", ["out=3", "scratch=12"], ["0:base=100", "1:base=1000"], 2);
    expect(ranks.map(({ buffers }) => buffers)).toEqual([
      { out: [1266, 1266, 104] },
      { out: [12066, 12066, 1004] },
    ]);
  });

  test("unroll factors in loops without braces", async () => {
    expect(await run("nested_factors", ["out=1"])).toMatchObject({ out: [4 * 3], cycles: 4 * 3 });
  });

  test("a buffer of scalars read as vectors", async () => {
    expect((await run("unaligned", ["out=5"])).out).toEqual([1, 2, 3, 4, 0]);
  });

  test("a product is rounded before it is added to", async () => {
    const a = Math.fround(1 + 2 ** -13);
    expect((await run("unfused", ["out=1"], [`a=${a}`])).out).toEqual([Math.fround(a * a) - 1]);
  });

  test("printf gives whole lines, tagged by rank", async () => {
    expect((await run("say", [], ["0:base=7", "1:base=8"], 2)).printed).toEqual([
      { rank: 0, text: 'for (;;) "channel" 7 é' },
      { rank: 1, text: 'for (;;) "channel" 8 é' },
      { rank: 0, text: "unfinished" },
      { rank: 1, text: "unfinished" },
    ]);
  });
});

describe("what cannot be compiled", () => {
  const refusal = async (source: string, more = {}, strictWarnings = false) =>
    (await project(source, 1, more)).refusal({ strictWarnings });

  test("errors point at the user's own file, line and column", async () => {
    const source = `#include <smi.h>
#include "helpers/twice.h"
#define ONE 1
channel float4 c;
kernel void k(SMI_Comm comm) {
    SMI_Channel to = SMI_Open_send_channel(1, SMI_INT, 0, 0, comm);
    for (int i = 0; i < ONE; i++) { SMI_Push(&to, &i); i += missing; }
    int wrong = read_channel_intel(c);
    float x = max(1.0f, 0.5);
}`;
    expect(await refusal(source, { "helpers/twice.h": "\nint twice(int x) { return x.y; }\n" }))
      .toMatchInlineSnapshot(`
        "app.cl:6:22: warning: port 0 is pushed, but no program pops it
            6 |     SMI_Channel to = SMI_Open_send_channel(1, SMI_INT, 0, 0, comm);
              |                      ^~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~
        help: check the port's number at both ends
        helpers/twice.h:2:28: error: member reference base type 'int' is not a structure or union
            2 | int twice(int x) { return x.y; }
              |                            ^
        help: the OpenCL compiler refuses this line; correct it and run again
        app.cl:7:61: error: use of undeclared identifier 'missing'
            7 |     for (int i = 0; i < ONE; i++) { SMI_Push(&to, &i); i += missing; }
              |                                                             ^~~~~~~
        help: the OpenCL compiler refuses this line; correct it and run again
        app.cl:8:9: error: initializing 'int' with an expression of incompatible type 'float4'
            8 |     int wrong = read_channel_intel(c);
              |         ^~~~~
        help: the OpenCL compiler refuses this line; correct it and run again
        app.cl:9:15: error: call to 'max' is ambiguous
            9 |     float x = max(1.0f, 0.5);
              |               ^~~
        help: give the arguments one type: write 0.5f for a float, or cast
        "
      `);
  });

  test("warnings are errors only when asked", async () => {
    const source = "kernel void k(void) { int idle; }";
    expect(await refusal(source, {}, true)).toContain("app.cl:1:27: error: unused variable 'idle'");
    expect((await (await project(source)).run()).status).toBe("ok");
  });

  test.each([
    [
      "kernel void k(read_only image2d_t picture) {}",
      "1:25: error: the emulator does not support image2d_t parameters",
    ],
    [
      "kernel void k(global int *a) { *a = work_group_reduce_add(1); }",
      "1:37: error: the emulator does not support work_group_reduce_add",
    ],
    [
      "int from_rtl(int);\nkernel void k(global int *a) { *a = from_rtl(1); }",
      "2:37: error: the emulator has no definition of from_rtl",
    ],
    [
      '#include "ihc_apint.h"\nkernel void k(void) {}',
      "1:1: error: the emulator does not support Intel's arbitrary-precision types (ihc_apint.h)",
    ],
    [
      'channel int c[2] __attribute__((io("x")));',
      "1:13: error: the emulator does not support an array of io channels",
    ],
    ["channel int c;\nchannel int c;", "2:13: error: channel c is declared twice"],
    ["kernel void k(void) { read_channel_intel(c); }", "1:42: error: c is not a channel"],
    [
      "channel int c[2];\nkernel void k(void) { read_channel_intel(c); }",
      "2:42: error: this does not name one channel of c",
    ],
    [
      "channel int c;\nkernel void k(void) { read_channel_nb_intel(c); }",
      "2:23: error: read_channel_nb_intel takes 2 arguments, not 1",
    ],
    ["__attribute__((autorun)) kernel void k(int n) {}", "1:38: error: autorun kernel k has parameters"],
    [
      "__attribute__((reqd_work_group_size(8, 8, 1))) kernel void k(void) {}",
      "1:60: error: kernel k needs a range, in work-groups of 8x8",
    ],
    ["int alone(void) { return 0; }", "error: there is no kernel to start"],
  ])("%s", async (source, message) => {
    expect(await refusal(source)).toContain(message);
  });

  test("a kernel that asks for its work-item runs as one, with a warning", async () => {
    const { finish } = await project("kernel void k(global int *out) { out[get_global_id(0)] = 1; }");
    const { out, warnings } = await finish({ buffers: ["out=2"] });
    expect(out).toEqual([1, 0]);
    expect(warnings).toContain("app.cl:1:13: warning: kernel k runs as one work-item");
  });
});
