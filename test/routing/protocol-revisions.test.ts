import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { codegen } from "../../src/codegen/codegen.js";
import { imageMarker } from "../../src/codegen/host.js";
import { extract } from "../../src/extract/extract.js";
import { PROTOCOL_REVISION } from "../../src/program/metadata.js";
import { readMetadata } from "../../src/program/read-metadata.js";
import { routes } from "../../src/routing/routes.js";
import { lineCabling } from "../../src/topology/shapes.js";
import { smi, workspace } from "../support/workspace.js";
import { metadata, topologyText } from "./support/clusters.js";

const TWO_PROGRAMS = topologyText(lineCabling(2), { program: ["a", "b"] });
const SOURCE = `#include <smi.h>
kernel void app(SMI_Comm comm) { SMI_BarrierChannel c = SMI_Open_barrier_channel(0, comm); SMI_Barrier(&c); }`;
const speaking = (protocol_revision?: number) => metadata([["barrier", 0]], { protocol_revision });

test("a job that mixes two revisions is refused", () => {
  const directory = workspace({ "t.json": TWO_PROGRAMS, "a.json": speaking(3), "b.json": speaking(4) });
  expect(smi(directory, ["routes", "t.json"])).toEqual({
    status: 1,
    stdout: "",
    stderr: `error: the job mixes revisions 3 and 4 of the protocol, whose FPGAs would misread each other
note: a.json records revision 3
note: b.json records revision 4
help: generate and synthesise all of the job's programs with one release of smi
`,
  });
});

test.each([
  ["one revision", { "a.json": speaking(4), "b.json": speaking(4) }, []],
  ["none", { "a.json": speaking(), "b.json": speaking() }, []],
  ["older metadata and a source", { "a.json": speaking(), "b.cl": SOURCE }, []],
  ["a revision and older metadata", { "a.json": speaking(3), "b.json": speaking() }, ["protocol-unknown"]],
  ["a revision and a source", { "a.json": speaking(3), "b.cl": SOURCE }, ["protocol-unknown"]],
  [
    "two revisions that nobody speaks",
    { "a.json": metadata([], { protocol_revision: 3 }), "b.json": metadata([], { protocol_revision: 4 }) },
    [],
  ],
])("a job with %s", async (_, files, codes) => {
  const directory = workspace({ "t.json": TWO_PROGRAMS, ...files });
  const { diagnostics } = await routes(join(directory, "t.json"), {
    outputDirectory: join(directory, "out"),
  });
  expect(diagnostics.map(({ code }) => code)).toEqual(codes);
});

test("only codegen records a revision, and always its own", () => {
  const directory = workspace({
    ...{ "t.json": TWO_PROGRAMS, "a.cl": SOURCE, "b.cl": SOURCE },
    ...{ "out/a.json": speaking(), "out/b.json": speaking(PROTOCOL_REVISION + 1) },
  });
  const recorded = () =>
    ["a", "b"].map((name) => readMetadata(join(directory, `out/${name}.json`)).protocol_revision);
  expect(extract([join(directory, "a.cl")]).metadata).not.toHaveProperty("protocol_revision");
  expect(recorded()).toEqual([undefined, PROTOCOL_REVISION + 1]);
  codegen(join(directory, "t.json"), { outputDirectory: join(directory, "out") });
  expect(recorded()).toEqual([PROTOCOL_REVISION, PROTOCOL_REVISION]);
});

/** Both earlier releases wrote this file, and made these tables and this marker of it. */
const STORED = {
  operations: [
    { type: "push", port: 0, data_type: "float", buffer_size: 10, args: {} },
    { type: "pop", port: 1, data_type: "int", buffer_size: null, args: {} },
    { type: "reduce", port: 2, data_type: "float", buffer_size: null, args: { op_type: "max" } },
  ],
  consecutive_reads: 8,
  max_ranks: 8,
  p2p_rendezvous: true,
};

test.each([undefined, PROTOCOL_REVISION])(
  "stored metadata with the revision %s gives the tables and the marker that its bitstream has",
  async (protocol_revision) => {
    const folder = workspace({
      "t.json": topologyText(lineCabling(2)),
      "app.json": JSON.stringify({ ...STORED, protocol_revision }),
    });
    const { directory, diagnostics } = await routes(join(folder, "t.json"), { outputDirectory: folder });
    const tables = (kind: string) =>
      [0, 1, 2, 3].map((channel) =>
        readFileSync(join(directory, `${kind}-rank0-channel${channel}`)).join(""),
      );
    expect(diagnostics).toEqual([]);
    expect(tables("ckr")).toEqual(["024013", "021043", "041023", "031024"]);
    expect(tables("cks")).toEqual(["12000000", "10000000", "13000000", "13000000"]);
    expect(imageMarker(readMetadata(join(folder, "app.json")))).toBe("smi_image_8_6_6c84f979");
  },
);
