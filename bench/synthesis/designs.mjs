// The designs that the synthesis benchmark measures: a whole transport, or one kernel with its FIFOs.
import { mkdtempSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { planCode } from "../../dist/lib/codegen/codegen.js";
import { renderDevice } from "../../dist/lib/codegen/device.js";
import { DEVICE_FILE } from "../../dist/lib/program/layout.js";
import { translateTransport } from "../../dist/lib/rtl/translate.js";
import { inRepository, scratchDirectory } from "../measure.mjs";

const scratch = scratchDirectory();

function exampleProgram(example) {
  const { generated, filesOf } = planCode(inRepository(`examples/${example}/topology.json`));
  const [program] = generated.programs;
  return { ...program, text: filesOf(program).find(({ path }) => basename(path) === DEVICE_FILE).content };
}

/** A program with one operation, and the ring's settings. */
function programWith(ring, type, element, args = {}) {
  const operations = [{ type, port: 0, data_type: element, buffer_size: null, args }];
  const metadata = { ...ring.metadata, operations };
  return { name: "app", metadata, text: renderDevice(metadata).text };
}

function translated({ name, metadata, text }, only) {
  const path = join(mkdtempSync(join(scratch, "program-")), DEVICE_FILE);
  writeFileSync(path, text);
  const { top, files } = translateTransport({ program: name, metadata, sources: [path], only });
  return { top, files };
}

export const transportOf = (example) => translated(exampleProgram(example));

/** The first kernel of each kind, in the ring and then in other operations; and every form that does arithmetic. */
export function kernelDesigns() {
  const ring = exampleProgram("ring");
  const programs = [
    ring,
    programWith(ring, "pop", "int", { any_source: true }),
    ...["broadcast", "scatter", "gather", "barrier", "allgather", "alltoall"].map((type) =>
      programWith(ring, type, "int"),
    ),
    ...["reduce", "allreduce", "reduce_scatter"].map((type) =>
      programWith(ring, type, "int", { op_type: "add" }),
    ),
  ];
  const kernelsOf = ({ text }) =>
    [...text.matchAll(/^SMI_\w+_KERNEL (smi_(?!image_)\w+)/gm)].map(([, name]) => name);
  const row = (program, kernel, name) => ({
    name,
    design: () => translated(program, (other) => other === kernel),
  });

  const kinds = new Map();
  for (const program of programs) {
    for (const kernel of kernelsOf(program)) {
      const kind = kernel.replace(/^smi_(kernel_|[a-z_]+\d+_(up_|down_)?)|_\d+$/g, "");
      if (!kinds.has(kind)) kinds.set(kind, row(program, kernel, kernel));
    }
  }
  const arithmetic = ["float add", "float max", "double add", "double prod", "long prod"].map((form) => {
    const [element, op_type] = form.split(" ");
    const kernel = "smi_kernel_reduce_0";
    return row(programWith(ring, "reduce", element, { op_type }), kernel, `${kernel}, ${form}`);
  });
  return [...kinds.values(), ...arithmetic];
}
