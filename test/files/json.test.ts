import { join } from "node:path";
import { expect, test } from "vitest";
import { readJson } from "../../src/files/json.js";
import { diagnosed, withoutExcerpts } from "../support/diagnosed.js";
import { workspace } from "../support/workspace.js";

const PLAIN = '{\n  "fpgas": {"a:acl0": "app"}\n}\n';
const utf16 = (text: string) => Buffer.from(text, "utf16le");

function read(content: string | Uint8Array, schema = "topology") {
  return readJson(join(workspace({ "t.json": content }), "t.json"), schema);
}

function complaints(content: string, schema = "topology") {
  const directory = workspace({ "t.json": content });
  return diagnosed(() => readJson(join(directory, "t.json"), schema), directory);
}

test.each([
  ["a byte-order mark", `\uFEFF${PLAIN}`],
  ["UTF-16", utf16(`\uFEFF${PLAIN}`)],
  ["big-endian UTF-16 with no mark", utf16(PLAIN).swap16()],
  ["a Latin-1 comment", Buffer.from(`// M\u00FCller\n${PLAIN}`, "latin1")],
  ["CRLF", PLAIN.replaceAll("\n", "\r\n")],
  ["comments", '/* a */ {"fpgas": // b\n{"a:acl0": "app"}} // c'],
  ["trailing commas", '{"fpgas": {"a:acl0": "app",},}'],
  ["stray spaces", '{" fpgas":\u00A0{"a:acl0 ": "\tapp\u00A0"}}'],
])("a file with %s reads the same", (_, content) => {
  expect(read(content).value).toEqual({ fpgas: { "a:acl0": "app" } });
});

test("keys and values know their places", () => {
  const { locate } = read('{"operations": [\n  {"type": "pop", "port": 12}]}', "metadata");
  expect(locate(["operations", 0, "port"])).toMatchObject({ line: 2, column: 27, length: 2 });
  expect(locate(["operations", 0, "port"], "key")).toMatchObject({ line: 2, column: 19, length: 6 });
  expect(locate(["operations", 0, "absent"])).toMatchObject({ line: 2, column: 3 });
});

test("a duplicate key names both places, and comes with the other errors", () => {
  expect(complaints('{"fpgas": {\n"a:0": "x",\n"a:0": "y"},\n"conections": {}}')).toBe(`\
t.json:3:1: error: the key "a:0" appears twice
    3 | "a:0": "y"},
      | ^~~~~
t.json:2:1: note: it first appears here
    2 | "a:0": "x",
      | ^~~~~
help: remove or rename one of the two
t.json:4:1: error: unknown key "conections"
    4 | "conections": {}}
      | ^~~~~~~~~~~~
help: did you mean "connections"?
`);
});

const QUOTES = 'write keys and text between plain double quotes: "like this"';
const BRACKETS = "check that every { and [ before this place is closed once";
const FPGAS = 'the program of each FPGA, as in {"fpga-0001:acl0": "app"}';

test.each([
  [" // nothing\n", "1:1: error: the file is empty", "give a file that holds JSON"],
  ["{fpgas: {}}", '1:2: error: "fpgas" is not JSON', QUOTES],
  ["{'fpgas': {}}", `1:2: error: "'fpgas'" is not JSON`, QUOTES],
  [
    "```json\n{}\n```",
    '1:1: error: "```json" is not JSON',
    "remove the Markdown fence before and after the JSON",
  ],
  ["# mine\n{}", '1:1: error: "#" is not JSON', "begin a comment with //"],
  ['{"a": True}', '1:7: error: "True" is not JSON', "write true, false or null"],
  ['{"a": NaN}', '1:7: error: "NaN" is not JSON', "write a number such as 16"],
  ['{"a": 1\n"b": 2}', "2:1: error: expected a comma before this", "put a comma after the previous entry"],
  ['{"a" 1}', "1:6: error: expected a colon after the key", 'write each entry as "key": value'],
  ['{"a": "b}', "1:7: error: this text never ends", "close it with a double quote on the same line"],
  ['{"a": "C:\\x"}', "1:7: error: this text has an unknown escape", "write a backslash as \\\\"],
  ['{"a": {}', "1:9: error: expected a closing }", BRACKETS],
  ["{}}", "1:3: error: text follows the end of the JSON value", BRACKETS],
  [
    "[]",
    "1:1: error: the file must be an object, not a list",
    'give an object with the keys "fpgas" and "connections"',
  ],
  ["{}", '1:1: error: the file lacks the key "fpgas"', `add it, with ${FPGAS}`],
  ['{"FPGAs": {}}', '1:2: error: unknown key "FPGAs"', 'did you mean "fpgas"?'],
  ['{"fpgas": {}}', '1:11: error: "fpgas" is empty', `give ${FPGAS}`],
  [
    '{"fpgas": {"a/b:0": 3}}',
    '1:21: error: "a/b:0" must be text, not 3',
    'give the name of a program, such as "app" for app.cl',
  ],
  [
    '{"fpgas": {"a:0": "x"}, "__proto__": {}}',
    '1:25: error: unknown key "__proto__"',
    'use "fpgas", "ranks" or "connections"',
  ],
])("%j is refused", (content, message, cure) => {
  expect(withoutExcerpts(complaints(content))).toBe(`t.json:${message}\nhelp: ${cure}`);
});

test("nesting, size and the number of errors are bounded", () => {
  expect(complaints("[".repeat(1e6))).toContain(
    "1:65: error: the file passes the limit of 64 levels of nesting",
  );
  expect(complaints(`[${"0,".repeat(1e6)}]`)).toContain("error: the file passes the limit of 100000 values");
  expect(complaints(`{"operations": [${"0,".repeat(5000)}]}`, "metadata").match(/error:/g)).toHaveLength(50);
});
