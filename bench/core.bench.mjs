// What a core adds to its transport, by the tools of the synthesis benchmark. Results are cached.
//
//   --only PATTERN   only the rows whose names match
//   --seeds N        of placement; the median counts (3)
import { parseArgs } from "node:util";
import { median, printTable } from "./measure.mjs";
import { coreAlone } from "./synthesis/core.mjs";
import { areaOf } from "./synthesis/flow/area.mjs";
import { netlistOf, placeAndRoute } from "./synthesis/flow/clock.mjs";
import { remembered } from "./synthesis/remembered.mjs";

const { values: flags } = parseArgs({
  options: { only: { type: "string", default: "" }, seeds: { type: "string", default: "3" } },
});
const isChosen = (name) => new RegExp(flags.only).test(name);
const coreWith = (types, ports = [0]) =>
  coreAlone(ports.flatMap((port) => types.map((type) => ({ type, port }))));
const PORTS = [["push", "pop"], ["broadcast"], ["gather"], ["allreduce"], ["alltoall"]];

const areas = [];
for (const types of PORTS.filter((types) => isChosen(`area of ${types.join(" and ")}`))) {
  const one = await remembered(areaOf, coreWith(types), "xcup");
  const three = await remembered(areaOf, coreWith(types, [0, 1, 2]), "xcup");
  areas.push([types.join(" and "), one.luts, Math.round((three.luts - one.luts) / 2)]);
}
if (areas.length > 0)
  printTable(["Yosys, UltraScale+ LUTs", "With one port of ints", "Each further port"], areas);

const clocks = [];
for (const types of PORTS.filter((types) => isChosen(`clock of ${types.join(" and ")}`))) {
  const netlist = await remembered(netlistOf, coreWith(types));
  const results = [];
  for (let seed = 1; seed <= Number(flags.seeds); seed++)
    results.push(await remembered(placeAndRoute, netlist, { seed, router: "router1" }));
  const speeds = results.map(({ megahertz }) => megahertz);
  const { megahertz, steps } = results[speeds.indexOf(median(speeds))];
  clocks.push([
    types.join(" and "),
    Math.round(megahertz),
    110,
    `${steps[0].signal} to ${steps.at(-1).signal}`,
  ]);
}
if (clocks.length > 0) printTable(["nextpnr, ECP5-85k of speed 8", "MHz", "Target", "Critical path"], clocks);
