// What a core adds to its transport: the adapters with their FIFOs, the AXI streams' registers, and the register block.
import { mkdtempSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { OPERATION_KINDS, isCollective } from "../../dist/lib/program/operations.js";
import { rtl } from "../../dist/lib/rtl/rtl.js";
import { scratchDirectory } from "../measure.mjs";
import { areaOf } from "./flow/area.mjs";
import { yosys } from "./flow/tools.mjs";
import { remembered } from "./remembered.mjs";

const scratch = scratchDirectory();

const ADAPTERS = "c:*_adapter";
const ADAPTERS_AND_THEIR_FIFOS = `${ADAPTERS} %x2:-[clk,reset,comm]`;

/**
 * A core with one cable, from which Yosys cuts the transport's own kernels and FIFOs. `withChannels` keeps the FIFOs
 * that the primitives call: they belong to the transport's area, but the adapters' paths run through them.
 */
function coreAlone(operations, withChannels) {
  const folder = mkdtempSync(join(scratch, "core-"));
  const topology = { fpgas: { "n:0": "app", "n:1": "app" }, connections: { "n:0:ch0": "n:1:ch0" } };
  writeFileSync(join(folder, "topology.json"), JSON.stringify(topology));
  writeFileSync(join(folder, "app.json"), JSON.stringify({ operations }));
  const options = { outputDirectory: join(folder, "out"), cables: 1 };
  const [{ core }] = rtl(join(folder, "topology.json"), options).programs;
  const text = yosys(core.files, [
    `hierarchy -top ${core.top}; proc; opt_clean -purge; cd ${core.top}_transport`,
    // Cut as one block, or each of the tens of thousands of wires between its parts would become two ports.
    `submod -name cut c:smi_* ${withChannels ? ADAPTERS_AND_THEIR_FIFOS : ADAPTERS} %d`,
    "setattr -set keep_hierarchy 1 t:cut; cd; flatten",
    `expose -evert -sep _pin_ ${core.top}/t:cut`,
    `delete -port w:*_pin_clk; hierarchy -top ${core.top}; opt -purge`,
    "write_verilog -noattr result.json",
  ]);
  return { top: core.top, files: [{ name: "core.v", text }] };
}

const COLLECTIVES = OPERATION_KINDS.map(({ type }) => type).filter(isCollective);

function row({ name, types, ports: usualPorts = 1, ...operation }) {
  const onPort = (_, port) => types.map((type) => ({ type, port, ...operation }));
  const design = ({ ports = usualPorts, withChannels = false }) =>
    coreAlone(Array.from({ length: ports }, onPort).flat(), withChannels);
  return { name, design };
}

/** Each kind of port, with ints. `design` gives a core with any number of such ports. */
export const CORES = [
  { name: "push and pop", types: ["push", "pop"] },
  ...COLLECTIVES.map((type) => ({ name: type, types: [type] })),
  { name: "pop from any source", types: ["pop"], args: { any_source: true } },
  { name: "push and pop in groups", types: ["push", "pop"], args: { groups: true } },
  { name: "alltoall in groups", types: ["alltoall"], args: { groups: true } },
].map(row);

/** Those whose paths may be longer: a root's arithmetic is in its adapter, and all ports share the registers. */
export const HARDER_CORES = [
  { name: "reduce, double add", types: ["reduce"], data_type: "double", args: { op_type: "add" } },
  { name: "reduce, long prod", types: ["reduce"], data_type: "long", args: { op_type: "prod" } },
  { name: "reduce, long max", types: ["reduce"], data_type: "long", args: { op_type: "max" } },
  { name: "four ports of push and pop", types: ["push", "pop"], ports: 4 },
].map(row);

/** UltraScale+ LUTs. What the first port takes beyond a further one is the register block and the cable's share. */
export async function areaOfCore({ design }) {
  const one = await remembered(areaOf, design({ ports: 1 }), "xcup");
  const three = await remembered(areaOf, design({ ports: 3 }), "xcup");
  return { withOnePort: one.luts, eachFurtherPort: Math.round((three.luts - one.luts) / 2) };
}
