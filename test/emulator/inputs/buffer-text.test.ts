import fc from "fast-check";
import { expect, test } from "vitest";
import { bytesOf, floats, read, silently } from "./buffer-support.js";

const utf16 = (text: string) => Buffer.from(text, "utf16le");
const utf32 = (text: string) => bytesOf(Uint32Array.from(text, (character) => character.codePointAt(0)));
const PLAIN = "1.5 -2\n3 1250.25\n";

test.each([
  ["numpy.savetxt", "a.txt", "# x y\n1.500000e+00 -2.000000e+00\n3.000000e+00 1.250250e+03\n# end\n"],
  ["a one-line list", "a", "1.5, -2, 3, 1250.25,"],
  ["one column under a name", "a.dat", "x\n1.5\n-2\n3\n1250.25\n\n\n"],
  ["Excel", "a.csv", '\uFEFFResults,,\r\n,,\r\n"mass, kg",x2,\r\n1.5,-2,\r\n"3",1250.25,\r\n,,\r\n'],
  ["a German spreadsheet", "a.csv", Buffer.from("sep=;\rGröße;Maß\r1,5;-2\r3;1250,25\r", "latin1")],
  ["quoted decimal commas", "a.csv", '"1,5",-2\n3,"1250,25"\n'],
  ["Excel's Unicode text", "a.txt", utf16("\uFEFF質量\tx y\r\n1.5\t\u22122\r\n3\t1250.25\r\n")],
  ["UTF-16 without a mark", "a.dat", utf16(PLAIN).swap16()],
  ["UTF-32", "a.dat", utf32(`\uFEFF${PLAIN}`)],
  ["Fortran", "fort.10", "   0.15D+01  -0.2D+01  # first\n   3.         0.125025D+04\n"],
  ["a long preamble", "a.out", `${"% a remark\n".repeat(1000)}${PLAIN}`],
  ["text padded with zeros", "a.dat", `${PLAIN}\0\0\0`],
  ["JSON under another name", "a.txt", "[[1.5, -2], [3, 1250.25]]"],
])("a table is read from %s", (_, name, content) => {
  expect(read("float", 4, content, name)).toEqual(silently(floats(1.5, -2, 3, 1250.25)));
});

test("its cells take the kernel's type", () => {
  expect(read("long", 8, "9007199254740993,1.000e+00\n", "a.csv").data).toEqual(
    bytesOf(BigInt64Array.of(2n ** 53n + 1n, 1n)),
  );
  expect(read("float3", 16, "1 2 3\n4 nan -inf\n", "a.txt").data).toEqual(
    floats(1, 2, 3, 0, 4, NaN, -Infinity, 0),
  );
  expect(() => read("int", 4, "1 2\n3 4.5\n", "a.txt")).toThrow("a.txt:2:3: int cannot hold 4.5");
});

test("two whole numbers a row are two columns wherever something shows it", () => {
  expect(read("int", 4, "1,5\n2,5\n", "a.csv").data).toEqual(bytesOf(Int32Array.of(1, 5, 2, 5)));
  expect(read("float2", 8, "1,5\n2,5\n", "a.csv").data).toEqual(floats(1, 5, 2, 5));
  for (const text of ["x,y\n1,5\n2,5\n", "# x,y\n1,5\n2,5\n", "1, 5\n2, 5\n"])
    expect(read("float", 4, text, "a.csv").data).toEqual(floats(1, 5, 2, 5));
});

test.each([
  ["x\n1,5\n2,5\n", ':2:1: "1,5" may be two numbers, or one with a decimal comma'],
  ["1;1,234\n", ':1:3: the comma in "1,234" may not be a decimal comma'],
  ["1,5;2.5\n", ':1:1: the comma in "1,5" may not be a decimal comma'],
  ["1 234,5\n", ':1:3: the comma in "234,5" may not be a decimal comma'],
  ["1,,3\n", ":1:3: this cell is empty"],
  ['""\n1\n', ":1:1: this cell is empty"],
  ["1.5,2\n3,\n", ":2:1: this row has 1 cell, but that of line 1 has 2"],
  ["1.5\n#N/A\n", ':2:1: "#N/A" is not a number'],
  ["NA\n1.5\n", ':1:1: "NA" is not a number'],
  ["O.5 1\n2 3\n", ':1:1: "O.5" is not a number'],
  ["x,y\n1.5,2\nTotal,2\n", ':3:1: "Total" is not a number'],
  [",x,y\n0,1.5,2\n", ":2:1: the first column has no name in the header"],
  ['"x" "y"\n"1" 1.5 2\n', ":2:2: the first column has no name in the header"],
  ["x,y,z\n1.5,2,\n", ":1:5: this column has a name, but no numbers"],
  ["no numbers here\n", " is text, but holds no row of numbers"],
])("%j is refused", (text, message) => {
  expect(() => read("float", 4, text, "a.dat")).toThrow(`a.dat${message}`);
});

test.each([
  ["0,1,2\n1.5,2,3\n", "begins with a row that is read as data, but may be a header"],
  ["1.5\n\n2\n", "has an empty line within its one column, which is skipped"],
  ["1.234;2\n", 'has "1.234", whose point is read as a decimal point'],
])("%j is doubted", (text, warning) => {
  expect(read("float", 4, text, "a.csv").warnings).toEqual([warning]);
});

test("text that may be raw is refused", () => {
  expect(() => read("float", 4, "1.5 2.5\n", "a.bin")).toThrow("looks like text, not raw float elements");
  expect(() => read("short", 2, utf16("1 2\n3 4\n"), "a.dat")).toThrow("looks like text");
});

test("raw numbers stay raw, even where their bytes are printable", () => {
  const expectRaw = (type: string, array: Float32Array | Int32Array | Int16Array) =>
    expect(read(type, array.BYTES_PER_ELEMENT, bytesOf(array), "a.dat")).toEqual(silently(bytesOf(array)));
  for (const value of [0.1, 1 / 3, Math.PI, 12.078431, 1e6])
    expectRaw("float", new Float32Array(50).fill(value));
  expectRaw("int", Int32Array.of(10, 50));
  expectRaw("int", Int32Array.of(50));
  expectRaw("short", Int16Array.of(-257, 1000, 2000));
  const inRange = (min: number, max: number) =>
    fc.array(fc.noBias(fc.integer({ min, max })), { minLength: 2, maxLength: 40 });
  const property = fc.property(inRange(32, 100), inRange(-1e6, 1e6), (small, large) => {
    expectRaw("int", Int32Array.from(small));
    expectRaw("short", Int16Array.from(small));
    expectRaw(
      "float",
      Float32Array.from(large, (value) => value / 1000),
    );
  });
  fc.assert(property, { seed: 1, numRuns: 100 });
});
