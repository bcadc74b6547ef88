import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { followPage } from "../../examples/follow-page.js";
import { inRepository, workspace } from "../../support/workspace.js";

test("the guide leads from app.json to the simulated cluster, and to a hang", () => {
  const commands = followPage("docs/guides/core.md", workspace());
  expect(commands.filter((command) => command.startsWith("smi simulate"))).toHaveLength(2);
});

test("the halo exchange equals the CPU, and would not if a halo went the wrong way", () => {
  const folder = workspace();
  cpSync(inRepository("examples/halo"), join(folder, "examples/halo"), { recursive: true });
  expect(followPage("examples/halo/README.md", folder)).toHaveLength(1);

  const kernel = join(folder, "examples/halo/halo.cpp");
  writeFileSync(kernel, readFileSync(kernel, "utf8").replace("push(old[ROWS][x])", "push(old[1][x])"));
  expect(() => followPage("examples/halo/README.md", folder)).toThrow(
    expect.objectContaining({ actual: expect.stringContaining("differs from the CPU") }),
  );
});
