import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { planCode } from "../../src/codegen/codegen.js";
import { diagnosed, withoutExcerpts } from "../support/diagnosed.js";
import { workspace } from "../support/workspace.js";

const topologyOf = (a: string, b = a) =>
  JSON.stringify({ fpgas: { "n:0": a, "n:1": b }, connections: { "n:0:ch0": "n:1:ch0" } });
/** Each operation and each setting has a line of its own. */
function listing(operations: object[], settings = {}) {
  const keys = Object.entries(settings).map(([key, value]) => `,\n"${key}": ${value}`);
  return `{"operations": [\n${operations.map((each) => JSON.stringify(each)).join(",\n")}\n]${keys.join("")}}`;
}

const STREAM = [
  { type: "push", port: 0 },
  { type: "pop", port: 0 },
];

function plan(files: Record<string, string>, options = {}, listed: string[] = []) {
  const folder = workspace({ "t.json": topologyOf("a"), ...files });
  const all = { outputDirectory: join(folder, "out"), files: listed.map((file) => join(folder, file)) };
  const planned = () => planCode(join(folder, "t.json"), { ...all, ...options }, true);
  const messages = () => withoutExcerpts(diagnosed(() => planned().generated, folder));
  return { folder, planned, messages };
}

test("metadata gives the transport that the kernel which it describes gives", () => {
  const kernel = `#include <smi.h>
    __kernel void k(const SMI_Comm comm) {
      float x = 1;
      SMI_AllreduceChannel c = SMI_Open_allreduce_channel(1, SMI_FLOAT, SMI_ADD, 3, comm);
      SMI_Allreduce(&c, &x, &x);
    }`;
  const described = listing([{ type: "allreduce", port: 3, data_type: "float" }]);
  const [fromKernel, fromMetadata] = [{ "a.cl": kernel }, { "a.json": described }].map((files) => {
    const { folder, planned } = plan(files);
    planned().write();
    const read = (file: string) => readFileSync(join(folder, "out", file), "utf8");
    return [read("a.json"), read("a/smi_generated_device.cl"), existsSync(join(folder, "out/a/a.cl"))];
  });
  expect(fromMetadata).toEqual([fromKernel[0], fromKernel[1], false]);
});

test("metadata in the output folder is read, and left as it is", () => {
  const { folder, planned } = plan({ "out/a.json": listing(STREAM) }, {}, ["out/a.json"]);
  planned().write();
  expect(readFileSync(join(folder, "out/a.json"), "utf8")).toBe(listing(STREAM));
  expect(existsSync(join(folder, "out/a/smi_generated_device.cl"))).toBe(true);
});

test("the settings that metadata states are those of the hardware", () => {
  const { planned } = plan({ "a.json": listing(STREAM, { max_ranks: 256, p2p_rendezvous: false }) });
  expect(planned().generated.programs[0].metadata).toMatchObject({ max_ranks: 255, p2p_rendezvous: false });
});

test.each([
  [
    { type: "reduce", port: 0, data_type: "float", args: { op_type: "bor" } },
    /a.json:2:\d+: error: .*for integers/,
  ],
  [{ type: "gather", port: 0, args: { op_type: "add" } }, /a.json:2:\d+: error: .*reduces nothing/],
  [{ type: "push", port: 0, args: { any_source: true } }, /a.json:2:\d+: error: only a pop/],
  [{ type: "push", port: 0, buffer_size: 1e9 }, /a.json:2:\d+: error: .*\nhelp: give at most 149797 for int/],
  [{ type: "puhs", port: 0 }, /a.json:2:\d+: error: unknown operation/],
])("%j is refused at its place", (operation, message) => {
  expect(plan({ "a.json": listing([operation]) }).messages()).toMatch(message);
});

test("programs are checked against each other, and against the flags", () => {
  const two = (a: string, b: string) => plan({ "t.json": topologyOf("a", "b"), "a.json": a, "b.json": b });
  expect(two(listing([STREAM[0]]), listing([{ ...STREAM[1], data_type: "float" }])).messages()).toMatch(
    /b.json:2:\d+: error: port 0 is popped as float/,
  );
  expect(two(listing(STREAM, { max_ranks: 8 }), listing(STREAM, { max_ranks: 9 })).messages()).toMatch(
    /b.json:5:\d+: error: "max_ranks" is 9 here, but 8 is in a.json/,
  );
  const flooding = listing(STREAM, { p2p_rendezvous: false });
  expect(plan({ "a.json": flooding }, { p2pRendezvous: true }).messages()).toMatch(/but true was asked for/);
  const anyone = listing([STREAM[0], { ...STREAM[1], args: { any_source: true } }], {
    p2p_rendezvous: false,
  });
  expect(plan({ "a.json": anyone }).messages()).toMatch(/a.json:3:\d+: error: .*needs rendezvous/);
  expect(plan({ "a.json": flooding, "a.cl": "" }, {}, ["a.json", "a.cl"]).messages()).toMatch(
    /for one program/,
  );
});
