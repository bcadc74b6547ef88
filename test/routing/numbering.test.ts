import { writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { run } from "../../src/emulator/generate-and-emulate.js";
import { renumberTopology } from "../../src/routing/numbering/renumber.js";
import { routes } from "../../src/routing/routes.js";
import { exportFpgalinks } from "../../src/topology/fpgalink.js";
import { readTopology } from "../../src/topology/read-topology.js";
import { lineCabling, ringCabling, torusCabling } from "../../src/topology/shapes.js";
import { endpointName, formatTopology } from "../../src/topology/topology.js";
import { diagnosed, withoutExcerpts } from "../support/diagnosed.js";
import { smi, workspace } from "../support/workspace.js";
import { cablings, clusterFolder, metadata, topologyText } from "./support/clusters.js";

const ALLREDUCE = metadata([["allreduce", 0]]);
const ON_GROUPS = JSON.stringify({ operations: [{ type: "allreduce", port: 0, args: { groups: true } }] });

test("routes names a long tree, and is content with the topology that it advises", () => {
  const { directory } = clusterFolder(torusCabling(8, 4), { "app.json": ALLREDUCE });
  expect(smi(directory, ["routes", "topology.json"])).toMatchObject({
    status: 0,
    stderr: `warning: as the ranks are numbered, the collectives' tree is 21 cables long, though the cluster's diameter is 6
note: a short broadcast, reduction or barrier takes time in proportion to that length
help: \`smi topology renumber TOPOLOGY -o NEW.json\` makes it 7, with the same cables and bitstreams
`,
  });
  expect(smi(directory, ["topology", "renumber", "topology.json", "-o", "new.json"])).toEqual({
    status: 0,
    stdout: "",
    stderr: "the collectives' tree is 7 cables long, not 21\n",
  });
  expect(smi(directory, ["routes", "new.json"])).toMatchObject({ status: 0, stderr: "" });
});

test.each([
  ["a tall torus", torusCabling(2, 4), ALLREDUCE],
  ["a ring, where no tree is short", ringCabling(16), ALLREDUCE],
  ["operations that use no tree", torusCabling(4, 2), metadata([["gather", 0]])],
  ["a tree over a group", torusCabling(4, 2), ON_GROUPS],
])("nothing is said of %s", async (_, cabling, program) => {
  const folder = clusterFolder(cabling, { "app.json": program });
  expect((await routes(folder.topology, folder)).diagnostics).toEqual([]);
});

test("an allreduce takes as long as the tree says, before and after, and --strict lets the warning pass", async () => {
  const { directory, topology, outputDirectory } = clusterFolder(torusCabling(4, 2), {
    "app.cl": `#include <smi.h>
kernel void app(global int *out, SMI_Comm comm) {
  int rank = SMI_Comm_rank(comm), sum;
  for (int round = 0; round < 5; round++) {
    SMI_AllreduceChannel c = SMI_Open_allreduce_channel(1, SMI_INT, SMI_ADD, 0, comm);
    SMI_Allreduce(&c, &rank, &sum);
  }
  *out = sum;
}`,
  });
  const measure = async (path: string) => {
    const { cycles, ranks, diagnostics } = await run(path, {
      outputDirectory,
      buffers: ["out=1"],
      strict: true,
      cableLatency: 1000,
    });
    expect(ranks.map(({ buffers }) => buffers.out[0])).toEqual(Array(8).fill(28));
    // Up and down, five times.
    return { cables: Math.round(cycles / (2 * 5 * 1000)), codes: diagnostics.map(({ code }) => code) };
  };
  const { file, treeLength } = renumberTopology(topology);
  writeFileSync(join(directory, "new.json"), formatTopology(file));
  expect(treeLength).toEqual({ before: 6, after: 3 });
  expect(await measure(topology)).toEqual({ cables: 6, codes: ["long-tree"] });
  expect(await measure(join(directory, "new.json"))).toEqual({ cables: 3, codes: [] });
});

test("renumbering keeps the cables and each rank's program, and never lengthens the tree", () => {
  const directory = workspace();
  const [before, after] = [join(directory, "before.json"), join(directory, "after.json")];
  const whatStays = (path: string) => {
    const { topology } = readTopology(path);
    return {
      programs: topology.fpgas.map(({ program }) => program),
      cables: topology.cables.map((ends) => ends.map((end) => endpointName(topology, end))),
      flags: exportFpgalinks(topology),
    };
  };
  const property = fc.property(cablings(1, 40), (cabling) => {
    const program = Array.from({ length: cabling.ranks }, (_, rank) => `p${rank % 3}`);
    writeFileSync(before, topologyText(cabling, { program }));
    const { file, treeLength } = renumberTopology(before);
    writeFileSync(after, formatTopology(file));
    expect(whatStays(after)).toEqual(whatStays(before));
    expect(treeLength.after).toBeLessThanOrEqual(treeLength.before);
    expect(renumberTopology(after).treeLength.before).toBe(treeLength.after);
  });
  fc.assert(property, { seed: 1, numRuns: 30 });
});

test.each([
  [["fpga-0001:acl1"], '"ranks" leaves out fpga-0001:acl0'],
  [["fpga-0001:acl1", "fpga-0001:acl1"], "the FPGA fpga-0001:acl1 has two ranks"],
  [["fpga-0001:acl1", "fpga-001:acl0"], '"fpga-001:acl0" is not listed under "fpgas"'],
])("the ranks %j are refused", (ranks, message) => {
  const directory = workspace({
    "t.json": JSON.stringify({ ...JSON.parse(topologyText(lineCabling(2))), ranks }),
  });
  const said = withoutExcerpts(diagnosed(() => readTopology(join(directory, "t.json")), directory));
  expect(said.replace(/^t.json:1:\d+: error: (.*)\nhelp: .*$/, "$1")).toBe(message);
});
