// The migration page, followed on a project that has the habits of the original SMI's programs.
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { followPage } from "../examples/follow-page.js";
import { inRepository, smi, workspace } from "../support/workspace.js";
import { run, succeeded } from "./support.js";

// With the trailing comma of the published example, and programs named as files.
const TOPOLOGY = `{
  "fpgas": {
    "fpga-0001:acl0": "first.json",
    "fpga-0001:acl1": "second.cl",
    "fpga-0002:acl0": "second",
    "fpga-0002:acl1": "second",
  },
  "connections": {
    "fpga-0001:acl0:ch2": "fpga-0001:acl1:ch3",
    "fpga-0001:acl1:ch0": "fpga-0002:acl0:ch1",
    "fpga-0002:acl0:ch2": "fpga-0002:acl1:ch3"
  }
}`;
const UNIFORM = `{
  "fpgas": { "fpga-0001:acl0": "second", "fpga-0001:acl1": "second" },
  "connections": { "fpga-0001:acl0:ch0": "fpga-0001:acl1:ch0" }
}`;

test("the page's steps are all that a project of the original needs", () => {
  const folder = workspace({ "topology.json": TOPOLOGY, "uniform.json": UNIFORM });
  cpSync(inRepository("test/deploy/migration"), folder, { recursive: true });

  const page = readFileSync(inRepository("docs/guides/migrating.md"), "utf8");
  const edit = /```diff\n(.*?)```/s.exec(page)![1];
  const [removed, added] = [/^-(.*\n)/gm, /^\+(.*\n)/gm].map((lines) =>
    Array.from(edit.matchAll(lines), ([, line]) => line).join(""),
  );
  const lists = join(folder, "CMakeLists.txt");
  const launchedTest = /```cmake\n(.*?)```/s.exec(page)![1];
  writeFileSync(lists, readFileSync(lists, "utf8").replace(removed, added) + launchedTest);

  vi.stubEnv("CXXFLAGS", "-Wall -Wextra -Werror -DOMPI_SKIP_MPICXX");
  expect(followPage("docs/guides/migrating.md", folder).at(-1)).toContain("ctest");
  vi.unstubAllEnvs();

  const launch = (topology: string, target: string, ...args: string[]) =>
    succeeded(smi(folder, ["launch", topology, "-C", `build/${target}`, "--", `./${target}_host`, ...args]));
  expect(launch("topology.json", "app")).toBe("4 ranks, 0 wrong\n");
  expect(succeeded(run(folder, ["ctest", "--test-dir", "build", "-V", "-R", "^app$"]))).toContain(
    "4 ranks, 0 wrong",
  );
  succeeded(
    run(folder, ["cmake", "--build", "build", "--target", "manual_host", "manual_emulator", "timer"]),
  );
  succeeded(run(folder, ["build/timer"]));
  expect(launch("uniform.json", "manual", "emulator_0/second.aocx")).toBe("2 ranks, 0 wrong\n");
});
