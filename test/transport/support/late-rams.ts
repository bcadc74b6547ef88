// Rewrites generated code so that each write to a RAM shows only some iterations later, as `ivdep safelen` lets a
// compiler arrange. A RAM is an array of at least 32 words that such a kernel declares without an initial value.
import { readFileSync, writeFileSync } from "node:fs";

const KERNEL = /^SMI_\w+_KERNEL (\w+)\(.*\{\n[^]*?^\}/gm;
const LOOP = /^#pragma ivdep safelen.*\n.*while \(true\) \{\n/m;
const RAM = /^ {4}(\w+) (\w+)\[(\d+)\];/gm;

/** An index, with brackets of its own up to two deep. */
const INDEX = String.raw`\[((?:[^[\]]|\[(?:[^[\]]|\[[^[\]]*\])*\])*)\]`;
const ASSIGNS = String.raw`\s*=(?!=)`;
const CHANGES = String.raw`\s*(?:[-+*/%&|^]=|<<=|>>=|\+\+|--)`;

/** A line of writes on their way, for one place in the code that writes. */
function delayLine(line: string, type: string, ram: string, distance: number) {
  return {
    declaration: `    struct { ${type} value; uint index; bool is_set; } ${line}[${distance}] = {0};\n`,
    step: `
        if (${line}[${distance - 1}].is_set) ${ram}[${line}[${distance - 1}].index] = ${line}[${distance - 1}].value;
#pragma unroll
        for (int age = ${distance - 1}; age > 0; age--) ${line}[age] = ${line}[age - 1];
        ${line}[0].is_set = false;\n`,
    target: (index: string) =>
      `*(${line}[0].is_set = true, ${line}[0].index = (${index}), &${line}[0].value)`,
  };
}

function delayKernel(text: string, name: string, distance: number): string {
  const loop = LOOP.exec(text)!;
  const head = text.slice(0, loop.index);
  let body = text.slice(loop.index + loop[0].length);
  const lines: ReturnType<typeof delayLine>[] = [];
  for (const [, type, ram] of [...head.matchAll(RAM)].filter(([, , , depth]) => Number(depth) >= 32)) {
    const word = String.raw`(?<![\w.>])${ram}${INDEX}`;
    const partly = new RegExp(String.raw`${word}(?:(?:\.\w+|\[\w+\])+(?:${ASSIGNS}|${CHANGES})|${CHANGES})`);
    const before = lines.length;
    if (partly.test(body)) throw new Error(`${name} must write ${ram} by assigning whole words`);
    body = body.replace(new RegExp(`${word}(?=${ASSIGNS})`, "g"), (_, index) => {
      lines.push(delayLine(`late${lines.length}`, type, ram, distance));
      return lines.at(-1)!.target(index);
    });
    if (lines.length === before) throw new Error(`no write of ${ram} was found in the loop of ${name}`);
  }
  if (lines.length === 0) throw new Error(`no RAM was found in ${name}`);
  const [declarations, steps] = [lines.map(({ declaration }) => declaration), lines.map(({ step }) => step)];
  return [head, ...declarations, loop[0], ...steps, body].join("");
}

/** At a distance of 1, a write shows in the next iteration. Returns the names of the kernels that it changed. */
export function delayRams({ devicePath }: { devicePath: string }, distance: number, kernels = /./): string[] {
  const changed: string[] = [];
  const text = readFileSync(devicePath, "utf8").replace(KERNEL, (kernel, name) => {
    if (!kernel.includes("#pragma ivdep") || !kernels.test(name)) return kernel;
    changed.push(name);
    return delayKernel(kernel, name, distance);
  });
  writeFileSync(devicePath, text);
  return changed;
}
