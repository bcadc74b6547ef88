// Writes a module as Verilog-2005: ports, registers, wires in the order of the source, instances, and clocked blocks.
import type { Instance, Module, Register } from "../circuit/module.js";
import { isOnes, type Word } from "../words/word.js";
import { Names } from "./names.js";
import { range, Wires } from "./wires.js";

const LINE_LENGTH = 110;
const INDENT = "    ";

const indented = (lines: readonly string[]): string[] => lines.map((line) => line && INDENT + line);
const withCommas = (lines: readonly string[]): string[] =>
  lines.map((line, i) => (i < lines.length - 1 ? `${line},` : line));

function wrapped(line: string): string[] {
  const margin = /^ */.exec(line)![0] + INDENT;
  const lines: string[] = [];
  for (let rest = line; ;) {
    const cut = rest.lastIndexOf(" ", LINE_LENGTH);
    if (rest.length <= LINE_LENGTH || cut <= margin.length) return [...lines, rest];
    lines.push(rest.slice(0, cut));
    rest = margin + rest.slice(cut + 1);
  }
}

function instanceLines(
  { module, parameters, inputs, outputs }: Instance,
  name: string,
  wires: Wires,
): string[] {
  const settings = Object.entries(parameters).map(([parameter, value]) => `.${parameter}(${value})`);
  const ports = Object.entries({ ...inputs, ...outputs }).map(
    ([port, word]) => `.${port}(${wires.text(word)})`,
  );
  return [
    `${module} ${settings.length > 0 ? `#(${settings.join(", ")}) ` : ""}${name} (`,
    ...indented(withCommas(ports)),
    ");",
  ];
}

/** For registers that are cleared and enabled together. */
function blockLines(registers: readonly Register[], clock: Word, wires: Wires): string[] {
  const [{ enable, clear }] = registers;
  const assignments = (value: (register: Register) => Word): string[] =>
    indented(registers.map((register) => `${wires.text(register.now)} <= ${wires.text(value(register))};`));
  const guard = isOnes(enable) ? "" : `if (${wires.text(enable)}) `;
  const opening = clear
    ? [
        `if (${wires.text(clear.when)}) begin`,
        ...assignments((register) => register.clear!.value),
        `end else ${guard}begin`,
      ]
    : [`${guard}begin`];
  return [
    `always @(posedge ${wires.text(clock)})`,
    ...indented([...opening, ...assignments(({ next }) => next), "end"]),
  ];
}

export function writeModule(module: Module): string {
  const { clock, inputs, outputs, registers, instances } = module;
  const names = new Names([...inputs.map(({ name }) => name!), ...outputs.keys(), "unused"]);
  const signals = new Map(inputs.map((input) => [input, input.name!]));
  const declare = (kind: string, word: Word): string[] => {
    // An instance may drive an output port directly.
    const port = outputs.get(word.name!) === word && kind === "wire";
    signals.set(word, port ? word.name! : names.fresh(word.name!));
    return port ? [] : [`${kind} ${range(word.bits)}${signals.get(word)};`];
  };
  const declarations = [
    ...registers.flatMap(({ now }) => declare("reg", now)),
    ...instances.flatMap((instance) =>
      Object.values(instance.outputs).flatMap((word) => declare("wire", word)),
    ),
  ];
  const instanceNames = instances.map(({ name }) => names.fresh(name));

  const blocks = new Map<string, Register[]>();
  for (const register of registers) {
    const key = `${register.enable.key} ${register.clear?.when.key}`;
    blocks.set(key, [...(blocks.get(key) ?? []), register]);
  }
  const roots = [
    ...outputs.values(),
    ...instances.flatMap((instance) => Object.values(instance.inputs)),
    ...[...blocks.values()].flatMap(([{ enable, clear }]) => [clock, enable, ...(clear ? [clear.when] : [])]),
    ...registers.flatMap(({ next, clear }) => (clear ? [next, clear.value] : [next])),
  ];
  const wires = new Wires(signals, roots, names);
  const unused = wires.unused();

  const ports = [
    ...inputs.map(({ name, bits }) => `input wire ${range(bits)}${name}`),
    ...[...outputs].map(([name, { bits }]) => `output wire ${range(bits)}${name}`),
  ];
  const sections = [
    declarations,
    wires.lines,
    [...outputs]
      .filter(([name, word]) => wires.text(word) !== name)
      .map(([name, word]) => `assign ${name} = ${wires.text(word)};`),
    ...instances.map((instance, i) => instanceLines(instance, instanceNames[i], wires)),
    ...[...blocks.values()].map((block) => blockLines(block, clock, wires)),
    unused.length > 0 ? [`wire unused = &{1'b0, ${unused.join(", ")}};`] : [],
  ].filter((section) => section.length > 0);
  const body = indented(sections.flatMap((section, i) => (i > 0 ? ["", ...section] : section))).flatMap(
    wrapped,
  );
  const comment = module.comment.map((line) => `// ${line}`.trimEnd());
  return [
    ...comment,
    `module ${module.name} (`,
    ...indented(withCommas(ports)),
    ");",
    ...body,
    "endmodule",
    "",
  ].join("\n");
}
