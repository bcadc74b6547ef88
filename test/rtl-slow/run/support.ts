import { expect } from "vitest";

/** The circuit's cycles may differ from the model's by a hundredth, and by eight for each message. */
export function expectCloseCycles(circuit: number, model: number, messages: number) {
  const allowed = model / 100 + 8 * messages;
  expect(Math.abs(circuit - model), `${circuit} cycles, and ${model} modelled`).toBeLessThanOrEqual(allowed);
}
