import { expect, test } from "vitest";
import { areaOfCore, CORES } from "../../bench/synthesis/core.mjs";
import { transportOf } from "../../bench/synthesis/designs.mjs";
import { areaOf } from "../../bench/synthesis/flow/area.mjs";
import { remembered } from "../../bench/synthesis/remembered.mjs";

test("the ring's transport fits in 18,000 LUTs of an UltraScale+, with its FIFOs", async () => {
  const { luts, blockRams } = await remembered(areaOf, transportOf("ring"), "xcup");
  expect(luts).toBeLessThanOrEqual(18_000);
  // Nor may it get there by losing logic, or by moving its shallow FIFOs to block RAM.
  expect(luts).toBeGreaterThan(8000);
  expect(blockRams).toBeGreaterThan(0);
  expect(blockRams).toBeLessThanOrEqual(16);
});

// The most common port, and the one with the most logic.
test.each(["push and pop", "alltoall"])(
  "a core adds at most 400 LUTs to a port of ints: %s",
  async (name) => {
    const { eachFurtherPort } = await areaOfCore(CORES.find((core) => core.name === name));
    expect(eachFurtherPort).toBeLessThanOrEqual(400);
    expect(eachFurtherPort).toBeGreaterThan(200);
  },
);
