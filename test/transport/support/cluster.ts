import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { codegen } from "../../../src/codegen/codegen.js";
import { emulate } from "../../../src/emulator/emulate.js";
import { routes } from "../../../src/routing/routes.js";
import { type Cabling, topologyFile } from "../../../src/topology/shapes.js";
import { formatTopology } from "../../../src/topology/topology.js";
import { workspace } from "../../support/workspace.js";

/** Generates code and routes for one program on a cabling. `run` may then be called many times. */
export async function cluster(source: string, cabling: Cabling, options = {}) {
  const directory = workspace({ "app.cl": source });
  const topology = join(directory, "topology.json");
  const outputDirectory = join(directory, "out");
  writeFileSync(topology, formatTopology(topologyFile(cabling)));
  const generated = codegen(topology, { outputDirectory, ...options });
  await routes(topology, { outputDirectory });
  return {
    directory,
    generated,
    devicePath: join(outputDirectory, "app/smi_generated_device.cl"),
    run: (runOptions = {}) => emulate(generated, { strictWarnings: true, ...runOptions }),
  };
}

/** Cuts a mechanism out of the generated code, to show that a test depends on it. */
export function sabotage({ devicePath }: { devicePath: string }, pattern: RegExp, replacement: string) {
  const text = readFileSync(devicePath, "utf8");
  expect(text.search(pattern), `${pattern} is in the generated code`).not.toBe(-1);
  writeFileSync(devicePath, text.replace(pattern, replacement));
}

export const outputs = ({ ranks }) => ranks.map(({ buffers }) => buffers.out);
