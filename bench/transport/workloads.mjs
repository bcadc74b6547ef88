// Runs the kernels beside this file, and gives their modelled cycles. The tests hold the same runs to the targets.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { inRepository, SMI } from "../measure.mjs";

export const ELEMENTS = 20_000;

/** In the order of the kernel's enum. */
export const PATTERNS = /enum \{([^}]*)/
  .exec(readFileSync(inRepository("bench/transport/patterns.cl"), "utf8"))[1]
  .match(/\w+/g);

const smi = (...args) =>
  execFileSync(process.execPath, [SMI, ...args], { encoding: "utf8", maxBuffer: 1 << 28 });

export function workloadsIn(directory, kernelLatency = 1, packetInterval = 2, moreFlags = []) {
  function cycles(kernel, shape, defines, args) {
    const topology = join(directory, "topology.json");
    smi("topology", ...shape.split(" "), "-o", topology);
    const flags = [
      `--kernel-latency=${kernelLatency}`,
      `--packet-interval=${packetInterval}`,
      ...moreFlags,
      ...defines.map((define) => `-D${define}`),
      ...Object.entries(args).map(([name, value]) => `--arg=${name}=${value}`),
    ];
    const source = inRepository(`bench/transport/${kernel}.cl`);
    const result = JSON.parse(
      smi("run", topology, source, "-o", join(directory, "out"), "--buffer=wrong=1", "--json", ...flags),
    );
    if (result.ranks.some(({ buffers }) => buffers.wrong[0] !== 0))
      throw new Error(`${kernel} received wrong values`);
    return result.cycles;
  }

  const typeDefines = (type) => [
    `TYPE=${type}`,
    `SMI_TYPE=SMI_${type.toUpperCase()}`,
    `LAST_LANE=${type === "float8" ? ".s7" : ""}`,
  ];

  return {
    withPacketInterval: (interval) => workloadsIn(directory, kernelLatency, interval, moreFlags),
    withFlags: (...flags) => workloadsIn(directory, kernelLatency, packetInterval, flags),
    stream({ type = "int", shape = "torus 2x4", n = ELEMENTS, messages = 1, to = 1, ports = 1, degree }) {
      const defines = [...typeDefines(type), `PORTS=${ports}`, ...(degree ? [`DEGREE=${degree}`] : [])];
      return cycles("stream", shape, defines, { n, messages, to });
    },
    pattern: (name, shape, n, rounds) =>
      cycles("patterns", shape, typeDefines("int"), { pattern: PATTERNS.indexOf(name), n, rounds }),
    oneWay: (shape, to = 1, rounds = 100) => cycles("ping-pong", shape, [], { n: rounds, to }) / (2 * rounds),
    collective(name, shape, { type = "int", n = ELEMENTS, messages = 1, row } = {}) {
      const defines = [...typeDefines(type), `RUN_${name}`, ...(row ? [`ROW=${row}`] : [])];
      return cycles("collective", shape, defines, { n, messages });
    },
  };
}
