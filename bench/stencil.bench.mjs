// The stencil's speed-up on a plate of fixed size, in modelled cycles.
import { printTable, runExample, scratchDirectory } from "./measure.mjs";

const SWEEPS = 4;
const CLUSTERS = [
  { topology: "topology-1.json", down: 1, across: 1 },
  { topology: "topology-4.json", down: 2, across: 2 },
  { topology: "topology.json", down: 4, across: 2 },
];
const MEMORY_BANDWIDTH = 4;
const cwd = scratchDirectory();

function cyclesPerSweep(side, { topology, down, across }, more) {
  const [rows, columns] = [side / down, side / across];
  const { cycles, ranks } = runExample(`stencil/${topology}`, {
    args: { rows, columns, across, max_sweeps: SWEEPS, tolerance: 0 },
    buffers: { tile: rows * columns, sweeps: 1, residual: 1 },
    cwd,
    more,
  });
  return cycles / ranks[0].buffers.sweeps[0];
}

console.log(`Modelled cycles a sweep, over ${SWEEPS} sweeps. The aim for 8 ranks is a speed-up of 7.\n`);
printTable(
  ["Plate", "Memory, bytes a cycle", "1 rank", "4 ranks", "8 ranks", "Speed-up on 4", "Speed-up on 8"],
  [[256], [512], [1024], [256, MEMORY_BANDWIDTH], [512, MEMORY_BANDWIDTH], [1024, MEMORY_BANDWIDTH]].map(
    ([side, limit]) => {
      const more = limit ? [`--memory-bandwidth=${limit}`] : [];
      const cycles = CLUSTERS.map((cluster) => cyclesPerSweep(side, cluster, more));
      return [
        `${side} x ${side}`,
        limit ?? "no limit",
        ...cycles.map((count) => Math.round(count).toLocaleString("en")),
        ...cycles.slice(1).map((count) => (cycles[0] / count).toFixed(2)),
      ];
    },
  ),
);
