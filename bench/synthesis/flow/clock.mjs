// The clock that a design reaches on a Lattice ECP5-85k of speed 8, the largest part that open tools can route.
import { withFewPins } from "./pins.mjs";
import { runOn, yosys } from "./tools.mjs";

const PART = ["--85k", "--speed", "8", "--package", "CABGA381"];

export function netlistOf(design) {
  return yosys(withFewPins(design), ["synth_ecp5 -nowidelut -top pins -json result.json"]);
}

/** Yosys names what it makes after the nearest signal of the source, with a tail of cell types. */
const signalOf = (name) =>
  name.replace(/^it\./, "").replace(/(_(LUT4|TRELLIS|CCU2C|PFUMX|L6MUX|DP16|MULT18)|\$).*/, "");

export function placeAndRoute(netlist, { seed, router }) {
  const flags = ["--json", "netlist.json", "--freq", "200", "--timing-allow-fail", "--report", "report.json"];
  const args = [...PART, ...flags, "--seed", `${seed}`, "--router", router, "-q"];
  const report = JSON.parse(
    runOn([{ name: "netlist.json", text: netlist }], "nextpnr-ecp5", args, "report.json"),
  );
  const { path } = report.critical_paths.find(({ from, to }) => from === to && from !== "<async>");
  const steps = [];
  let nanoseconds = 0;
  for (const { type, delay, net, to } of path) {
    nanoseconds += delay;
    // A carry chain's own wires take no time, so the chain counts as one level.
    if (type === "routing" && delay > 0) steps.push({ nanoseconds, signal: signalOf(net), place: to.loc });
  }
  return {
    megahertz: Object.values(report.fmax)[0].achieved,
    levels: steps.length - 1,
    steps: [...steps, { nanoseconds, signal: signalOf(path.at(-1).to.cell), place: path.at(-1).to.loc }],
  };
}
