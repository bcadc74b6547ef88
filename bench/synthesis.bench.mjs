// The area and the clock of the transport and of its core, by Yosys and nextpnr. It takes hours of processor time,
// so results are cached.
//
//   --only PATTERN   only the rows whose names match: "cks_0", "area of ring", "whole ring", "clock of a core"
//   --seeds N        of placement; the median counts (3)
//   --router NAME    router1 finds shorter paths; router2 ends where that one does not
//   --paths          prints each critical path in full
import { parseArgs } from "node:util";
import { median, printTable } from "./measure.mjs";
import { areaOfCore, CORES, HARDER_CORES } from "./synthesis/core.mjs";
import { areaOf } from "./synthesis/flow/area.mjs";
import { netlistOf, placeAndRoute } from "./synthesis/flow/clock.mjs";
import { kernelDesigns, transportOf } from "./synthesis/designs.mjs";
import { remembered } from "./synthesis/remembered.mjs";

const { values: flags } = parseArgs({
  options: {
    only: { type: "string", default: "" },
    seeds: { type: "string", default: "3" },
    router: { type: "string", default: "router1" },
    paths: { type: "boolean", default: false },
  },
});
const isChosen = ({ name }) => new RegExp(flags.only).test(name);
const number = (value) => value.toLocaleString("en-US");

const AREAS = [
  { name: "area of ring, AMD UltraScale+", example: "ring", family: "xcup", target: 18_000 },
  { name: "area of ring, Intel ALM", example: "ring", family: "alm" },
];

async function areaRow({ name, example, family, target }) {
  const { luts, memory, flipFlops, blockRams } = await remembered(areaOf, transportOf(example), family);
  return [name, number(luts), target ? number(target) : "", ...[memory, flipFlops, blockRams].map(number)];
}

const CORE_AREAS = CORES.map((core) => ({ ...core, name: `area of a core, ${core.name}` }));

async function coreAreaRow(core) {
  const { withOnePort, eachFurtherPort } = await areaOfCore(core);
  return [core.name, number(withOnePort), number(eachFurtherPort), 400];
}

async function clockRow({ name, design, target }) {
  const netlist = await remembered(netlistOf, design());
  const results = [];
  for (let seed = 1; seed <= Number(flags.seeds); seed++) {
    results.push(await remembered(placeAndRoute, netlist, { seed, router: flags.router }));
    console.error(`${name}, seed ${seed}: ${results.at(-1).megahertz.toFixed(1)} MHz`);
  }
  const clocks = results.map(({ megahertz }) => megahertz);
  const { megahertz, levels, steps } = results[clocks.indexOf(median(clocks))];
  for (const { nanoseconds, signal, place } of flags.paths ? steps : [])
    console.log(`${nanoseconds.toFixed(2).padStart(6)} ns  at ${place.join(",").padEnd(7)} ${signal}`);
  const path = `${steps[0].signal} to ${steps.at(-1).signal}, ${levels} levels`;
  return [name, Math.round(megahertz), target, clocks.map(Math.round).join(", "), path];
}

async function printRows(headings, cases, measure) {
  const rows = [];
  for (const chosen of cases.filter(isChosen)) rows.push(await measure(chosen));
  if (rows.length > 0) printTable(headings, rows);
}

const CLOCKS = [
  ...kernelDesigns().map((kernel) => ({ ...kernel, target: 110 })),
  ...[...CORES, ...HARDER_CORES].map(({ name, design }) => ({
    name: `clock of a core, ${name}`,
    design: () => design({ withChannels: true }),
    target: 110,
  })),
  { name: "whole ring", design: () => transportOf("ring"), target: 80 },
];
const ROWS = [...AREAS, ...CORE_AREAS, ...CLOCKS];
if (!ROWS.some(isChosen)) {
  console.error(`No row matches. They are:\n${ROWS.map(({ name }) => name).join("\n")}`);
  process.exit(2);
}
await printRows(["Yosys", "LUTs", "Target", "of them memory", "Flip-flops", "Block RAMs"], AREAS, areaRow);
await printRows(
  ["Yosys, UltraScale+ LUTs", "With one port", "Each further port", "Target"],
  CORE_AREAS,
  coreAreaRow,
);
await printRows(
  ["nextpnr, ECP5-85k of speed 8", "MHz", "Target", "Seeds", "Critical path"],
  CLOCKS,
  clockRow,
);
