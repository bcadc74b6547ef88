// cocotbext-axi judges two cores from outside, under Icarus Verilog. The tests themselves are in axi/bench.py.
import { spawnSync } from "node:child_process";
import { delimiter } from "node:path";
import { expect, test } from "vitest";
import { pythonEnvironment } from "../../../scripts/python-environment.mjs";
import { routes, rtl } from "../../../src/index.js";
import { inRepository, workspace } from "../../support/workspace.js";

const inBench = (name: string) => inRepository(`test/rtl-slow/core/axi/${name}`);

test("two cores keep AXI's rules through every operation, a reset and wrong use", async () => {
  const outputDirectory = workspace();
  const [{ files }] = rtl(inBench("topology.json"), { outputDirectory, cables: 2 }).programs;
  await routes(inBench("topology.json"), { outputDirectory });
  const bin = pythonEnvironment("cocotb", [inBench("requirements.txt")]);
  const { status, stdout, stderr } = spawnSync("python", [inBench("run.py"), outputDirectory, ...files], {
    env: {
      ...process.env,
      PATH: bin + delimiter + process.env.PATH,
      PYTHONDONTWRITEBYTECODE: "1",
      PYTHONWARNINGS: "ignore",
    },
    encoding: "utf8",
  });
  expect(stdout + stderr).toContain("TESTS=3 PASS=3");
  expect(status).toBe(0);
});
