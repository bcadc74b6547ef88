import { expect, test } from "vitest";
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
