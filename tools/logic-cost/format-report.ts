import { largest } from "./collections.js";
import type { CostReport, KernelCost } from "./measure.js";
import { type Blocks, type Ram, SHALLOW_DEPTH } from "./rams.js";
import type { Recurrence } from "./timing/mapping.js";

interface Row {
  name: string;
  figures: (string | number)[];
  remark?: string;
  notes?: string[];
}

const MOST_NAMES = 4;

function formatTable(rows: Row[]): string[] {
  const nameWidth = largest(rows.map(({ name }) => name.length));
  return rows.flatMap(({ name, figures, remark = "", notes = [] }) => [
    `${name.padEnd(nameWidth)}${figures.map((figure) => `${figure}`.padStart(12)).join("")}  ${remark}`.trimEnd(),
    ...notes.map((note) => `    ${note}`),
  ]);
}

function ramNotes(ram: Ram): string[] {
  const findings = [
    ram.readFeedsRead && "a read feeds the address or enable of a read",
    ram.readFeedsWrite && "a read feeds a write",
    ram.needsIvdep && "written and read without ivdep",
  ]
    .filter(Boolean)
    .join("; ");
  if (ram.isGlobal) return findings ? [`global memory ${ram.name}: ${findings}`] : [];
  return [
    `RAM ${ram.name} (${ram.depth} x ${ram.width}${ram.count > 1 ? `, ${ram.count} copies` : ""}): ${findings || "no feedback"}`,
  ];
}

function remarkOn({ through, effort }: Recurrence): string {
  return through.slice(0, MOST_NAMES).join(", ") + (effort === "thorough" ? " (thorough)" : "");
}

function figuresOf(cost: KernelCost | CostReport["totals"]): Row["figures"] {
  return [cost.luts, cost.recurrence.toFixed(1)];
}

function describeBlocks(label: string, { count, m20k, shallow, shallowBits }: Blocks): string {
  return `${label}: ${count}, in ${m20k} M20K, leaving out ${shallow} of depth ${SHALLOW_DEPTH} or less (${shallowBits} bits)`;
}

export function formatReport({ kernels, loops, totals, violations }: CostReport): string {
  const kernelRows = kernels.map((kernel) => ({
    name: kernel.name,
    figures: figuresOf(kernel),
    remark: remarkOn(kernel),
    notes: [
      ...kernel.rams.flatMap(ramNotes),
      ...(kernel.innerLoops ? [`inner loops that are not unrolled: ${kernel.innerLoops}`] : []),
    ],
  }));
  const loopRows = loops.map((loop) => ({
    name: `${loop.kernel} at ${loop.location}`,
    figures: [loop.recurrence.toFixed(1)],
    remark: remarkOn(loop),
    notes: loop.rams.flatMap(ramNotes),
  }));
  const kernelHeading = {
    name: "kernel",
    figures: ["LUTs", "recurrence"],
    remark: "through",
  };
  const loopHeading = { name: "finite loop", figures: ["recurrence"], remark: "through" };
  const sections = [
    loops.length > 0 ? formatTable([loopHeading, ...loopRows]) : [],
    kernels.length > 0
      ? formatTable([kernelHeading, ...kernelRows, { name: "total", figures: figuresOf(totals) }])
      : [],
    [
      describeBlocks("channels (whole file)", totals.channels),
      describeBlocks("RAMs", totals.rams),
      `M20K in all: ${totals.m20k}`,
    ],
    violations,
  ];
  return sections
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join("\n"))
    .join("\n\n");
}
