import { execFileSync } from "node:child_process";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { rtl } from "../../src/index.js";
import { DATA_TYPES } from "../../src/program/data-types.js";
import { DEVICE_FILE } from "../../src/program/layout.js";
import { OPERATION_KINDS } from "../../src/program/operations.js";
import { REDUCTIONS } from "../../src/program/reductions.js";
import { translateTransport } from "../../src/rtl/translate.js";
import { lint, writeVerilog } from "../rtl/support/two-ways.js";
import { workspace } from "../support/workspace.js";
import { everyOperation, type Settings } from "../transport/support/every-operation.js";

function transportOf(settings: Settings, kinds = OPERATION_KINDS, only?: (kernel: string) => boolean) {
  const { path, metadata } = everyOperation(settings, kinds);
  return translateTransport({ program: "all", metadata, sources: [join(dirname(path), DEVICE_FILE)], only });
}

const SETTINGS = [
  { element: "char", reduction: "bxor", ranks: 255, everyForm: true },
  { element: "half4", reduction: "prod", ranks: 2, rendezvous: false },
  { element: "double8", reduction: "max", ranks: 255, everyForm: true },
];

test.each(SETTINGS)(
  "every operation on $element gives clean Verilog, which Icarus and Yosys read",
  (settings) => {
    const design = transportOf(settings);
    expect(lint(design)).toEqual({ status: 0, stderr: "" });
    const { directory, names } = writeVerilog(design);
    execFileSync("iverilog", ["-g2005", "-tnull", ...names], { cwd: directory });
    execFileSync("yosys", ["-q", "-e", ".", "-p", `hierarchy -check -top ${design.top}`, ...names], {
      cwd: directory,
    });
    // The host's tables are read once, at the start.
    const inLuts = design.files.flatMap(({ text }) => [...text.matchAll(/smi_lut_ram #.*DEPTH\((\d+)\).*/g)]);
    expect(
      inLuts.filter(([line, depth]) => Number(depth) > 32 && !line.includes("table")).map(([line]) => line),
    ).toEqual([]);
  },
);

test.each(SETTINGS)("every operation on $element gives a clean core", (settings) => {
  const folder = workspace({
    "t.json": JSON.stringify({ fpgas: { "n:0": "all" }, connections: {} }),
    "all.json": JSON.stringify({ operations: everyOperation(settings).metadata.operations }),
  });
  const options = {
    outputDirectory: join(folder, "out"),
    maxRanks: settings.ranks,
    p2pRendezvous: settings.rendezvous,
  };
  const [{ core }] = rtl(join(folder, "t.json"), options).programs;
  expect(lint(core)).toEqual({ status: 0, stderr: "" });
});

test("a program that never communicates has clean Verilog", () => {
  expect(lint(transportOf({ element: "int", reduction: "add", ranks: 1 }, []))).toEqual({
    status: 0,
    stderr: "",
  });
});

test.each(DATA_TYPES.map(({ name }, i) => [name, i]))(
  "streams and reductions of %s are translated",
  (element, i) => {
    const allowed = REDUCTIONS.filter(
      ({ integersOnly }) => !integersOnly || !/^(half|float|double)/.test(element),
    );
    const kinds = OPERATION_KINDS.filter(({ type }) => ["push", "pop", "reduce"].includes(type));
    const settings = { element, reduction: allowed[i % allowed.length].name, ranks: 32 };
    const { streams } = transportOf(settings, kinds, (kernel) => !kernel.startsWith("smi_kernel_ck"));
    expect(streams.map(({ bits }) => bits)).toContain(8 * DATA_TYPES[i].bytes);
  },
);
