import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { codegen, emulate, readTopology, routes, run } from "../../src/index.js";
import { lineCabling, ringCabling, topologyFile, torusCabling, upTo } from "../../src/topology/shapes.js";
import { formatTopology } from "../../src/topology/topology.js";
import { inRepository, smi, workspace } from "../support/workspace.js";
import { cluster } from "../transport/support/cluster.js";
import { OPERATION_NAMES, scriptProgram } from "../transport/support/script-program.js";

const RING = readFileSync(inRepository("examples/ring/ring.cl"), "utf8");
const topologyText = (cabling) => formatTopology(topologyFile(cabling));
const project = (files = {}) =>
  workspace({ "app.cl": RING, "topology.json": topologyText(lineCabling(3)), ...files });

/** Every file under a folder, with its content and time stamp. */
function snapshot(directory: string) {
  return Object.fromEntries(
    readdirSync(directory, { recursive: true, encoding: "utf8" })
      .filter((name) => statSync(join(directory, name)).isFile())
      .map((name) => [
        name,
        [readFileSync(join(directory, name), "latin1"), statSync(join(directory, name)).mtimeMs],
      ]),
  );
}

test("writes each program's files, and says what its FIFOs cost", () => {
  const directory = project();
  const flags = ["--max-ranks", "8", "--consecutive-read-limit", "4", "--p2p-rendezvous", "off"];
  const { status, stdout } = smi(directory, ["codegen", "topology.json", ...flags]);
  expect(status).toBe(0);
  expect(stdout).toBe(
    "app: 2 operations, 10 kernels, 38 KiB of FIFO memory, 6 M20K blocks, in smi-build/app/app.cl\nhost code in smi-build/smi_generated_host.c\n",
  );
  const files = snapshot(join(directory, "smi-build"));
  expect(Object.keys(files).sort()).toEqual([
    "app.json",
    "app/app.cl",
    "app/smi_emulated_cables.h",
    "app/smi_generated_device.cl",
    "smi_generated_host.c",
  ]);
  expect(JSON.parse(files["app.json"][0])).toMatchObject({
    consecutive_reads: 4,
    max_ranks: 8,
    p2p_rendezvous: false,
  });
});

test("the FIFO memory is what a compiler makes of the declarations", async () => {
  const types = ["char", "short2", "double", "float8", "ulong8"];
  const ports = OPERATION_NAMES.map((operation, i) => ({
    operation,
    type: types[i % 5],
    degree: i % 2 ? 100 : 70_000,
  }));
  const { generated, devicePath } = await cluster(scriptProgram(ports), lineCabling(2));
  const device = readFileSync(devicePath, "utf8");
  const fifos = device.matchAll(/^channel (\w+) .*?depth\((\d+)\)/gm);
  // A switch has a copy of its table for each look-up.
  const rams = device.split(/^SMI_\w+_KERNEL /m).flatMap((kernel) => {
    const copies = kernel.match(/\(packet, routes, /g) ?? [0];
    return copies.flatMap(() => [...kernel.matchAll(/^ {4}(\w+) \w+\[(32|\d{3,})\];/gm)]);
  });
  const total = [...fifos, ...rams].map(([, type, depth]) => `sizeof(${type}) * ${depth}`).join(" + ");
  const input = [
    "#include <smi/device/stream.h>",
    "#include <smi/device/tree.h>",
    ...device.match(/^typedef struct [^]*?^\} \w+;/gm)!,
    `__constant ulong total = ${total};`,
  ].join("\n");
  const flags = ["-x", "cl", "-S", "-emit-llvm", "-I", inRepository("runtime/include"), "-o", "-", "-"];
  expect(execFileSync("clang", flags, { input, encoding: "utf8" })).toContain(
    `i64 ${generated.programs[0].fifoBytes},`,
  );
});

test("a pop's degree enlarges the push of another program, which must keep a window in flight", () => {
  const memoryOfSender = (degree: number) => {
    const kernel = (opening: string, call: string) =>
      `#include <smi.h>\nkernel void app(SMI_Comm comm) { int x = 0; SMI_Channel c = ${opening}; ${call}(&c, &x); }`;
    const directory = workspace({
      "topology.json": JSON.stringify({
        fpgas: { "a:acl0": "from", "a:acl1": "to" },
        connections: { "a:acl0:ch0": "a:acl1:ch0" },
      }),
      "from.cl": kernel("SMI_Open_send_channel(1, SMI_INT, 1, 0, comm)", "SMI_Push"),
      "to.cl": kernel(`SMI_Open_receive_channel_ad(1, SMI_INT, 0, 0, comm, ${degree})`, "SMI_Pop"),
    });
    return codegen(join(directory, "topology.json"), { outputDirectory: join(directory, "out") }).programs[0]
      .fifoBytes;
  };
  expect(memoryOfSender(16_384) - memoryOfSender(1)).toBeGreaterThanOrEqual(4 * (16_384 - 2048));
});

test("nothing is generated for operations that a program does not use", async () => {
  const { devicePath } = await cluster(
    scriptProgram([{ operation: "broadcast", type: "int" }]),
    lineCabling(2),
  );
  const kernels = [...readFileSync(devicePath, "utf8").matchAll(/^SMI_\w+_KERNEL (\w+)/gm)].map(
    ([, name]) => name,
  );
  expect(kernels.filter((name) => !/^smi_(image|kernel_ck[sr])_/.test(name))).toEqual([
    "smi_broadcast0_unpack",
    "smi_broadcast0_plan",
    "smi_kernel_bcast_0",
    "smi_broadcast0_admit",
    "smi_broadcast0_pack",
  ]);
});

test("new cabling needs new routes only, and changes nothing that is synthesised", async () => {
  const directory = project({ "topology.json": topologyText(lineCabling(5)) });
  const [topology, outputDirectory] = [join(directory, "topology.json"), join(directory, "out")];
  const generated = codegen(topology, { outputDirectory });
  const before = snapshot(outputDirectory);

  for (const cabling of [lineCabling(5), ringCabling(7, 1), torusCabling(3, 4)]) {
    writeFileSync(topology, topologyText(cabling));
    await routes(topology, { outputDirectory });
    const recabled = { ...generated, topology: readTopology(topology).topology };
    const { ranks } = await emulate(recabled, { buffers: ["out=1"] });
    const totals = upTo(cabling.ranks)
      .map((rank) => rank || cabling.ranks)
      .map((n) => [(n * (n + 1)) / 2]);
    expect(ranks.map(({ buffers }) => buffers.out)).toEqual(totals);
  }
  expect(snapshot(outputDirectory)).toMatchObject(before);

  codegen(topology, { outputDirectory });
  const after = snapshot(outputDirectory);
  expect(Object.keys(before).filter((name) => before[name][1] !== after[name][1])).toEqual([
    "app/smi_emulated_cables.h",
  ]);
});

test("the cables have the board's names, or for Intel's emulator those of their two ends", () => {
  const fpgas = { "n0:acl0": "app", "n1:acl0": "app" };
  const directory = project({
    "topology.json": JSON.stringify({ fpgas, connections: { "n0:acl0:ch2": "n1:acl0:ch3" } }),
  });
  const [{ kernelPath }] = codegen(join(directory, "topology.json"), {
    outputDirectory: join(directory, "out"),
  }).programs;
  const names = (...flags: string[]) => {
    const text = execFileSync("clang", [
      "-x",
      "cl",
      "-E",
      "-I",
      inRepository("runtime/include"),
      ...flags,
      kernelPath,
    ]);
    return [...String(text).matchAll(/io\("(\w+)"\)/g)].map(([, name]) => name);
  };
  expect(names()).toEqual(upTo(4).flatMap((c) => [`kernel_output_ch${c}`, `kernel_input_ch${c}`]));
  expect(names("-DSMI_EMULATION_RANK=0").slice(4)).toEqual([
    "emulated_channel_r0c2_r1c3",
    "emulated_channel_r1c3_r0c2",
    "emulated_channel_r0c3_unconnected",
    "emulated_channel_unconnected_r0c3",
  ]);
});

test("a program's own macros leave the generated code alone", async () => {
  const { run } = await cluster(
    `#define size 100
    #define index(x) (x + 20)
    #include <smi.h>
    __kernel void app(__global int *out, SMI_Comm comm) {
        SMI_BChannel c = SMI_Open_bcast_channel(1, SMI_INT, 0, 1, comm);
        int x = size * SMI_Comm_size(comm) + index(depth) + SMI_Comm_rank(comm);
        SMI_Bcast(&c, &x);
        *out = x;
    }`,
    lineCabling(2),
    { defines: ["depth=3"] },
  );
  expect((await run({ buffers: ["out=1"] })).ranks.map(({ buffers }) => buffers.out)).toEqual([[224], [224]]);
});

test("push and pop work with rendezvous off", async () => {
  const directory = project();
  const options = {
    outputDirectory: join(directory, "out"),
    buffers: ["out=1"],
    p2pRendezvous: false,
    strictWarnings: true,
  };
  const { ranks } = await run(join(directory, "topology.json"), options);
  expect(ranks.map(({ buffers }) => buffers.out)).toEqual([[6], [1], [3]]);
});

describe("bad input names its place, exits with 1 and changes no output", () => {
  const apart = JSON.stringify({ fpgas: { "a:acl0": "app", "b:acl0": "app" }, connections: {} }, null, 1);
  test.each([
    [
      "a syntax error",
      { "app.cl": RING.replace("int received = 0;", "int received = ;") },
      [],
      /^app\.cl:12:\d+: error/,
    ],
    [
      "a port that is not constant",
      { "app.cl": RING.replace("TOTAL_PORT 0", "TOTAL_PORT rank") },
      [],
      /^app\.cl:\d+:\d+: error: .*port/,
    ],
    [
      "a missing program",
      { "topology.json": topologyText(lineCabling(3)).replace('"app"', '"gone"') },
      [],
      /^topology\.json:3:\d+: error: .*gone/,
    ],
    ["a malformed topology", { "topology.json": '{\n"fpgas": [' }, [], /^topology\.json:2:\d+: error/],
    ["a disconnected topology", { "topology.json": apart }, [], /^topology\.json:\d+:\d+: error/],
    [
      "too few ranks",
      {},
      ["--max-ranks", "2"],
      /^topology\.json:5:\d+: error: topology\.json has 3 FPGAs, but --max-ranks is 2/,
    ],
  ])("%s", (_, files, flags, message) => {
    const directory = project();
    expect(smi(directory, ["codegen", "topology.json"]).status).toBe(0);
    const before = snapshot(join(directory, "smi-build"));
    for (const [name, text] of Object.entries<string>(files)) writeFileSync(join(directory, name), text);
    const { status, stdout, stderr } = smi(directory, ["codegen", "topology.json", ...flags]);
    expect(stderr).toMatch(message);
    expect([status, stdout]).toEqual([1, ""]);
    expect(snapshot(join(directory, "smi-build"))).toEqual(before);
  });
});

test("refuses an output folder in which the rewritten kernel would replace its source", () => {
  const directory = project({ "app/app.cl": RING });
  const { status, stderr } = smi(directory, ["codegen", "topology.json", "app/app.cl", "-o", "."]);
  expect([status, stderr.split("\n")[0]]).toEqual([1, "error: writing app/app.cl would overwrite an input"]);
  expect(readFileSync(join(directory, "app/app.cl"), "utf8")).toBe(RING);
});
