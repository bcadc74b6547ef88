import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { program, project } from "../support.js";
import { bytesOf, floats, npy, read, silently } from "./buffer-support.js";

describe("a buffer's file", () => {
  const files = {
    "same.npy": npy("<i8", "(2,)", bytesOf(BigInt64Array.of(-1n, 2n ** 62n + 1n))),
    "doubles.npy": npy("<f8", "(2, 1)", bytesOf(Float64Array.of(-1, 7))),
    "big-endian.npy": npy(">i2", "(2,)", Uint8Array.of(255, 254, 1, 0)),
    "halves.npy": npy("<f2", "(1,)", bytesOf(Uint16Array.of(0xc500))),
    "nested.json": '\uFEFF[[9007199254740993, "-2"], // comment\r\n [3e2,],]',
    "raw.bin": bytesOf(BigInt64Array.of(5n)),
    "fraction.npy": npy("<f8", "(2,)", bytesOf(Float64Array.of(1, 2.5))),
    "fortran.npy": npy("<i8", "(2, 2)", new Uint8Array(32), "True"),
    "cut.npy": npy("<i8", "(3,)", new Uint8Array(8)),
    "complex.npy": npy("<c8", "(1,)", new Uint8Array(8)),
    "text.npy": "1 2 3",
    "odd.bin": new Uint8Array(9),
    "fraction.json": "[1,\n 2.5]",
    "object.json": '{"longs": [1]}',
    "open.json": "[1, 2",
  };
  const keep = (path: string) => ({ kernels: ["keep"], buffers: [`longs=${path}`, "bytes=0", "pairs=1"] });

  test("may be .npy of any numeric type, JSON or raw", async () => {
    const { finish, directory } = await project(program("arguments"), 1, files);
    const read = async (name: string) => (await finish(keep(join(directory, name)))).ranks[0].buffers.longs;
    expect(await read("same.npy")).toEqual([-1n, 2n ** 62n + 1n]);
    expect(await read("doubles.npy")).toEqual([-1n, 7n]);
    expect(await read("big-endian.npy")).toEqual([-2n, 256n]);
    expect(await read("halves.npy")).toEqual([-5n]);
    expect(await read("nested.json")).toEqual([9007199254740993n, -2n, 300n]);
    expect(await read("raw.bin")).toEqual([5n]);
  });

  test("is refused if any of it would be lost or misread", async () => {
    const { refusal, directory } = await project(program("arguments"), 1, files);
    let messages = "";
    for (const name of [...Object.keys(files).slice(6), "absent.npy"])
      messages += await refusal(keep(join(directory, name)));
    expect(messages).toMatchInlineSnapshot(`
      "error: fraction.npy has 2.5 at index 1, which long cannot hold
      help: each value must be a whole number from -9223372036854775808 to 9223372036854775807
      error: fortran.npy is in Fortran order, so its layout is ambiguous
      help: save numpy.ascontiguousarray(a), or a.ravel(order='F') to keep its columns together
      error: cut.npy has 8 bytes of data where its header promises 24
      help: write it again
      error: complex.npy holds complex numbers, but long has no place for their two parts
      help: declare the parameter a float2 pointer, or save a.view(a.real.dtype), which has each real part and then its imaginary part
      error: text.npy is not a .npy file
      help: write it with numpy.save; a raw file needs another extension
      error: odd.bin gives 9 bytes, which is not a whole number of long elements of 8 bytes
      help: check that the file was written for this parameter's type, or pad it
      fraction.json:2:2: error: long cannot hold 2.5
          2 |  2.5]
            |  ^~~
      help: give a whole number from -9223372036854775808 to 9223372036854775807
      object.json:1:1: error: unexpected {"longs":
          1 | {"longs": [1]}
            | ^~~~~~~~~
      help: write one array of numbers, such as [1, 2, 3]; nested arrays are flattened
      open.json:1:6: error: the file ends before its array does
          1 | [1, 2
            |      ^
      help: write one array of numbers, such as [1, 2, 3]; nested arrays are flattened
      error: cannot read absent.npy: there is no such file
      help: give --buffer a count of elements, or the path of a .npy, .json, text or raw file
      "
    `);
  });

  test("is saved as NumPy would, and never over an input", async () => {
    const { finish, refusal, directory } = await project(program("arguments"), 1, files);
    const saveDirectory = join(directory, "saved");
    await finish({ ...keep(join(directory, "same.npy")), saveDirectory });
    expect(readdirSync(saveDirectory)).toEqual(["bytes.rank0.npy", "longs.rank0.npy", "pairs.rank0.npy"]);
    expect(readFileSync(join(saveDirectory, "longs.rank0.npy"))).toEqual(files["same.npy"]);
    expect(readFileSync(join(saveDirectory, "pairs.rank0.npy"))).toEqual(
      npy("|u1", "(1, 4)", new Uint8Array(4)),
    );
    expect(await refusal({ ...keep(join(saveDirectory, "longs.rank0.npy")), saveDirectory })).toContain(
      "would overwrite an input",
    );
  });
});

const countTo = (length: number) => Array.from({ length }, (_, i) => i + 1);

describe("for vectors", () => {
  const padded = floats(1, 2, 3, 0, 4, 5, 6, 0, 7, 8, 9, 0, 10, 11, 12, 0);

  test("rows of three are padded, from any type of number and from JSON", () => {
    expect(read("float3", 16, npy("<f4", "(4, 3)", floats(...countTo(12))))).toEqual(silently(padded));
    expect(read("float3", 16, npy("|i1", "(2, 2, 3)", Uint8Array.from(countTo(12))))).toEqual(
      silently(padded),
    );
    expect(read("float3", 16, "[[[1,2,3],[4,5,6]],[[7,8,9],[10,11,12]]]", "a.json")).toEqual(
      silently(padded),
    );
    expect(read("float3", 16, "[1,2,3]", "a.json")).toEqual(silently(floats(1, 2, 3, 0)));
  });

  test("what is padded already stays as it is", () => {
    const full = floats(...countTo(12));
    expect(read("float3", 16, npy("<f4", "(3, 4)", full))).toEqual(silently(full));
    expect(read("float3", 16, npy("<f4", "(12,)", padded.subarray(0, 48)))).toEqual(
      silently(padded.subarray(0, 48)),
    );
  });

  test("a flat array that may be packed is refused, and rows that straddle vectors are doubted", () => {
    for (const length of [6, 12])
      expect(() => read("float3", 16, JSON.stringify(countTo(length)), "a.json")).toThrow(
        "does not show where each float3 ends",
      );
    expect(read("float4", 16, npy("<f4", "(4, 3)", floats(...countTo(12)))).warnings).toEqual([
      "has rows of 3, which run on across the 4 lanes of float4",
    ]);
    expect(read("float4", 16, npy("<f4", "(2, 8)", floats(...countTo(16)))).warnings).toEqual([]);
  });

  test("complex numbers keep both parts", () => {
    const bigEndian = Buffer.from(bytesOf(Float64Array.of(1, -2, 3, -4))).swap64();
    expect(read("float2", 8, npy(">c16", "(2,)", bigEndian))).toEqual(silently(floats(1, -2, 3, -4)));
    expect(() => read("float", 4, npy("<c8", "(1,)", floats(1, 2)))).toThrow("no place for their two parts");
  });
});

describe("for structs", () => {
  const record = Buffer.from([1, 0, 2, 0, 3, 0, 0, 0]);

  test("records of the same size are taken, in either byte order", () => {
    expect(read("S", 8, npy("[('a', '<i2', (2,)), ('b', '<i4')]", "(1,)", record))).toEqual(silently(record));
    const nested = `[("it's", [('x', '>i2')], (2,)), ('b', '>i4')]`;
    expect(read("S", 8, npy(nested, "(1,)", Uint8Array.of(0, 1, 0, 2, 0, 0, 0, 3)))).toEqual(
      silently(record),
    );
    expect(read("S", 8, npy(">f4", "(1, 2)", floats(1, 2).swap32()))).toEqual(silently(floats(1, 2)));
    expect(read("S", 8, npy("|u1", "(8,)", record))).toEqual(silently(record));
  });

  test.each([
    ["[('a', '<i8'), ('b', '<f8')]", "(1,)", 16, "has records of 16 bytes, but S has 8"],
    ["[('a', '<i2'), ('b', '<i2')]", "(2,)", 8, "has records of 4 bytes, but S has 8"],
    ["[('a', '<i4'), ('b', '<f4')]", "(2,)", 8, "has 8 bytes of data where its header promises 16"],
    ["[('a', '|O')]", "(1,)", 8, "holds Python objects"],
    ["<c16", "(1,)", 16, "has <c16 items of 16 bytes, but S has 8"],
    ["<f4", "(2, 3)", 24, "has rows of 12 bytes, but S has 8"],
  ])("%s of shape %s is refused", (descr, shape, bytes, problem) => {
    expect(() => read("S", 8, npy(descr, shape, new Uint8Array(bytes)))).toThrow(problem);
  });

  test("numbers whose shape does not show the struct are doubted", () => {
    expect(read("S", 8, npy("<f8", "(1, 2)", new Uint8Array(16))).warnings).toEqual([
      "holds <f8 numbers, whose bytes fill each S with no conversion",
    ]);
  });
});

test("a file of another format is not taken for raw numbers, unless the kernel takes bytes", () => {
  const archive = Buffer.concat([Buffer.from("PK\x03\x04"), Buffer.alloc(26), Buffer.from("xy.npy")]);
  for (const name of ["a.npz", "a.npy", "a.bin"])
    expect(() => read("uchar", 1, archive, name)).toThrow("is an .npz archive of arrays");
  expect(() => read("float", 4, gzipSync(floats(1)), "a.bin.gz")).toThrow("is a compressed file");
  expect(() => read("float", 4, Buffer.from("\x89HDF\r\n\x1a\n", "latin1"), "a.dat")).toThrow(
    "is an HDF5 file",
  );
  expect(() => read("float", 4, "PK\x03\x04", "a.xlsx")).toThrow("is a workbook");
  expect(read("char4", 4, "1.5 2.5\n", "a.txt").data.toString()).toBe("1.5 2.5\n");
});
