// Turns a list of steps into each rank's script and input, runs them, and compares every byte of output.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import type { Cabling } from "../../../src/topology/shapes.js";
import { cluster } from "./cluster.js";
import { seededRandom } from "./random.js";
import { bytesOf, type Part, partsOf, type Step } from "./reference.js";
import { kernelCount, kernelIndex, type PortSpec, scriptProgram } from "./script-program.js";

const ALIGNMENT = 128;
const padded = (bytes: Buffer) =>
  Buffer.concat([bytes], (Math.floor(bytes.length / ALIGNMENT) + 1) * ALIGNMENT);

interface Action extends Part {
  step: Step;
}

function layOut(ports: PortSpec[], actions: Action[], ranks: number) {
  const rows = Array.from({ length: kernelCount(ports) }, (): number[] => []);
  const offsets: number[] = [];
  let words = 0;
  for (const { step, side, peer, given, rank, messages } of actions) {
    const calls = messages ? step.count : given.length / bytesOf(ports[step.port].type);
    const { first, stride, size } = step.group ?? { first: 0, stride: 0, size: ranks };
    const delay = step.delay?.(rank) ?? 0;
    const row = rows[kernelIndex(ports[step.port], side)];
    row.push(step.port, step.count, peer, calls, words, words, delay);
    row.push(messages ?? 1, Number(step.polls?.includes(side) ?? false), first, stride, size);
    row.push(step.pause?.after ?? 0, side === "take" ? (step.pause?.cycles ?? 0) : 0);
    offsets.push(4 * words);
    words += padded(given).length / 4;
  }
  const starts = rows.map((_, kernel) => rows.length + kernel + rows.slice(0, kernel).flat().length);
  return {
    offsets,
    script: Int32Array.from([...starts, ...rows.flatMap((row) => [...row, -1])]),
    input: padded(Buffer.concat(actions.map(({ given }) => padded(given)))),
  };
}

export async function scriptedCluster(ports: PortSpec[], cabling: Cabling, options = {}) {
  const built = await cluster(scriptProgram(ports), cabling, options);

  /** Runs the steps, and lists those whose output is wrong on some rank. */
  async function attempt(steps: Step[], runOptions: { seed?: number; kernelLatency?: number } = {}) {
    const random = seededRandom(runOptions.seed ?? 0);
    const actions = steps.flatMap((step) => {
      const { first = 0, stride = 1, size = cabling.ranks } = step.group ?? {};
      const parts = partsOf(ports[step.port], step, size, random);
      return parts.map((part) => ({ ...part, step, rank: first + part.rank * stride }));
    });
    const plans = Array.from({ length: cabling.ranks }, (_, rank) => {
      const own = actions.filter((action) => action.rank === rank);
      return { own, ...layOut(ports, own, cabling.ranks) };
    });
    const buffers = plans.flatMap(({ script, input }, rank) => {
      const file = (name: string) => join(built.directory, `${name}${rank}.bin`);
      writeFileSync(file("script"), script);
      writeFileSync(file("in"), input);
      return [
        `${rank}:script=${file("script")}`,
        `${rank}:in=${file("in")}`,
        `${rank}:out=${input.length / 4}`,
      ];
    });
    const result = await built.run({ buffers, ...runOptions });
    const wrong = plans.flatMap(({ own, offsets }, rank) => {
      const output = Buffer.from(Uint32Array.from(result.ranks[rank].buffers.out as number[]).buffer);
      return own
        .filter(
          ({ expected }, i) => !expected.equals(output.subarray(offsets[i], offsets[i] + expected.length)),
        )
        .map(({ step }) => `rank ${rank}: ${JSON.stringify({ ...ports[step.port], ...step })}`);
    });
    return { ...result, wrong };
  }

  async function check(steps: Step[], runOptions = {}) {
    const result = await attempt(steps, runOptions);
    expect(result.status, result.explanation).toBe("ok");
    expect(result.wrong).toEqual([]);
    expect(result.diagnostics.filter(({ location }) => location?.file.endsWith(".cl"))).toEqual([]);
    return result;
  }

  return { ...built, attempt, check };
}
