import { join } from "node:path";
import { expect, test } from "vitest";
import { project } from "../support.js";
import { bytesOf, floats, npy, read } from "./buffer-support.js";

const PARTICLE = "typedef struct { int id; float mass; } S;";
const GAP = "typedef struct { char tag; double x; } S;";
const PACKED = "typedef struct __attribute__((packed)) { char tag; double x; } S;";
const ALIGNED = "typedef struct { int a; int b __attribute__((aligned(8))); } S;";
const NESTED = "struct V { float x, y; }; typedef struct { struct V at, speed; float3 c; } S;";

/** The warnings, or the error, for one record. */
function judge(source: string, bytes: number, descr: string, shape = "(1,)") {
  try {
    return read("S", bytes, npy(descr, shape, new Uint8Array(bytes)), "a.npy", source).warnings.join();
  } catch (failure) {
    return failure.message.replace(/^.*a\.npy /, "error: ");
  }
}

test.each([
  [PARTICLE, 8, "[('id', '<i4'), ('mass', '<f4')]", ""],
  [PARTICLE, 8, "[('f0', '>u4'), ('f1', '>f4')]", ""],
  [PARTICLE, 8, "[('mass', '<f4'), ('id', '<i4')]", "error: has <f4 mass at byte 0, where S has int id"],
  [PARTICLE, 8, "[('id', '<f4'), ('mass', '<f4')]", "error: has <f4 id at byte 0, where S has int id"],
  [PARTICLE, 8, "[('id', '<i2', (2,)), ('mass', '<f4')]", "error: has <i2 id at byte 0, where S has int id"],
  [PARTICLE, 8, "[('id', '<i4'), ('', '|V4')]", "has padding at byte 4, where S has float mass"],
  [GAP, 16, "[('tag', '|S1'), ('', '|V7'), ('x', '<f8')]", ""],
  [
    GAP,
    16,
    "[('tag', '|i1'), ('x', '<f8'), ('pad', '|i1', (7,))]",
    "error: has <f8 x at byte 8, where S has double x",
  ],
  [PACKED, 9, "[('tag', '|i1'), ('x', '<f8')]", ""],
  [PACKED, 9, "[('x', '<f8'), ('tag', '|i1')]", "error: has <f8 x at byte 0, where S has char tag"],
  [ALIGNED, 16, "[('a', '<i4'), ('', '|V4'), ('b', '<i4'), ('', '|V4')]", ""],
  [
    ALIGNED,
    16,
    "[('a', '<f4'), ('', '|V4'), ('b', '<i4'), ('', '|V4')]",
    "has <f4 a at byte 0, where S has int a",
  ],
  [NESTED, 32, "[('at', '<c8'), ('speed', '<f4', (2,)), ('c', '<f4', (4,))]", ""],
  [
    NESTED,
    32,
    "[('Speed', '<c8'), ('at', '<c8'), ('c', '<f4', (4,))]",
    "error: has <c8 Speed at byte 0, where S has float at.x",
  ],
  [
    NESTED,
    32,
    "[('at', [('y', '<f4'), ('x', '<f4')]), ('v', '<f4', (6,))]",
    "error: has <f4 at.y at byte 0, where S has float at.x",
  ],
  ["typedef struct { union { int i; float f; }; int n; } S;", 8, "[('f', '<f4'), ('n', '<i4')]", ""],
  ["typedef struct { int a : 3; float b; } S;", 8, "[('a', '<i4'), ('b', '<f4')]", ""],
])("%s of %d bytes, given %s", (source, bytes, descr, verdict) => {
  expect(judge(source, bytes, descr)).toBe(verdict);
});

test("rows of plain numbers are doubted unless every member has their type", () => {
  expect(judge(PARTICLE, 8, "<f4", "(1, 2)")).toBe("has <f4 numbers at byte 0, where S has int id");
  expect(judge(NESTED, 32, "<f4", "(1, 8)")).toBe("");
  expect(judge(PARTICLE, 8, "|u1", "(1, 8)")).toBe("");
});

test("a table must have the struct's columns", () => {
  const table = (text: string) => () => read("S", 8, text, "a.csv", PARTICLE);
  expect(table("mass,id\n2,7\n")).toThrow('a.csv:1:1: column 1 is "mass", but S has id there');
  expect(table("7,2.5,1\n")).toThrow("this row has 3 cells, but S holds 2 numbers");
  expect(table("7.5,2\n")).toThrow("int cannot hold 7.5");
});

test("a kernel finds each member where a table or a record put it", async () => {
  const source = `struct P { char tag; double x; float3 v; };
typedef struct { float x; int id; } Q;
kernel void app(global const struct P *p, global const Q *q, global double *out) {
  out[0] = p[1].tag; out[1] = p[1].x; out[2] = p[1].v.z; out[3] = q->x; out[4] = q->id;
}`;
  const record = Buffer.concat([floats(2.5), bytesOf(Int32Array.of(7))]);
  const { finish, refusal, directory } = await project(source, 1, {
    "p.csv": "tag,x,vx,vy,vz\n1,2,3,4,5\n-6,0.1,8,9,10.5\n",
    "q.npy": npy("[('x', '<f4'), ('id', '<i4')]", "(1,)", record),
    "swapped.npy": npy("[('id', '<i4'), ('x', '<f4')]", "(1,)", record),
  });
  const given = (q: string) => ({
    buffers: [`p=${join(directory, "p.csv")}`, `q=${join(directory, q)}`, "out=5"],
  });
  expect(await finish(given("q.npy"))).toMatchObject({ out: [-6, 0.1, 10.5, 2.5, 7], warnings: "" });
  expect(await refusal(given("swapped.npy"))).toContain(
    "swapped.npy has <i4 id at byte 0, where Q has float x",
  );
});
