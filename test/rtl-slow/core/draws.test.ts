// Every operation in random groups, through the adapters of five Verilated cores. draws.cpp checks each element.
import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { buildSimulation } from "../../../src/index.js";
import { inRepository, workspace } from "../../support/workspace.js";

const here = (name: string) => inRepository(`test/rtl-slow/core/${name}`);

test.each([
  { draw: 1, cableLatency: 163 },
  { draw: 2, cableLatency: 5, seed: 1 },
  { draw: 3, cableLatency: 40, packetInterval: 1, seed: 2 },
])("200 random messages arrive, with wrong openings between them: %j", async ({ draw, ...timing }) => {
  const { executable } = await buildSimulation(here("cluster/topology.json"), {
    files: [here("draws/app.json"), here("draws/draws.cpp")],
    outputDirectory: workspace(),
    cables: 2,
    ...timing,
  });
  const { status, stdout, stderr } = spawnSync(executable, [`${draw}`, "200"], { encoding: "utf8" });
  expect(stderr).toMatch(/^(warning: .*: wrong use: an opening's group left the job.*\n)+$/);
  // The elements that were checked on each of the ten ports.
  expect(stdout).toMatch(/^([1-9]\d*\n){10}$/);
  expect(status).toBe(0);
});
