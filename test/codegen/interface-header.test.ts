import { expect, test } from "vitest";
import { renderInterfaceHeader } from "../../src/codegen/device.js";
import { inRepository } from "../support/workspace.js";

// `npm run headers` runs this test with --update, which rewrites the header.
test("the shipped header matches the tables of types and operations", async () => {
  await expect(renderInterfaceHeader()).toMatchFileSnapshot(
    inRepository("runtime/include/smi/device/interface.h"),
  );
});
