// What a core adds to its transport: the adapters with their FIFOs, the AXI streams' registers, and the register block.
import { mkdtempSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { rtl } from "../../dist/lib/rtl/rtl.js";
import { scratchDirectory } from "../measure.mjs";
import { yosys } from "./flow/tools.mjs";

const scratch = scratchDirectory();

/** A core with one cable, from which Yosys cuts the transport's own kernels and FIFOs. Their pins become ports. */
export function coreAlone(operations) {
  const folder = mkdtempSync(join(scratch, "core-"));
  const topology = { fpgas: { "n:0": "app", "n:1": "app" }, connections: { "n:0:ch0": "n:1:ch0" } };
  writeFileSync(join(folder, "topology.json"), JSON.stringify(topology));
  writeFileSync(join(folder, "app.json"), JSON.stringify({ operations }));
  const options = { outputDirectory: join(folder, "out"), cables: 1 };
  const [{ core }] = rtl(join(folder, "topology.json"), options).programs;
  const text = yosys(core.files, [
    `hierarchy -top ${core.top}`,
    "setattr -set keep_hierarchy 1 smi_app_transport/c:smi_* smi_app_transport/c:*_adapter %d",
    "proc; flatten",
    `expose -evert -sep _pin_ ${core.top}/a:keep_hierarchy`,
    `hierarchy -top ${core.top}; opt -purge`,
    "write_verilog -noattr result.json",
  ]);
  return { top: core.top, files: [{ name: "core.v", text }] };
}
