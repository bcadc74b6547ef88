// Makes a program tell the core how many bytes of global memory it touches. It edits LLVM's IR before any
// optimisation, where each access of the source is still one instruction, and keeps to what the IR of every
// supported clang has in common.

/** Part of the cache's key: raise it whenever this file comes to count otherwise. */
export const COUNTING_REVISION = "counts accesses, revision 2";

/** For clang: IR as its front end leaves it, in which `__global` is address space 1. */
export const UNOPTIMISED_IR_FLAGS = [
  ...["-S", "-emit-llvm", "-Xclang", "-disable-llvm-passes"],
  ...["-Xclang", "-ffake-address-space-map", "-Qunused-arguments"],
];

const GLOBAL_POINTER = /^(?:ptr addrspace\(1\)|.* addrspace\(1\)\*) [^*]*$/;
const LOAD = /^ +(%\S+) = load (?:volatile )?(.*)/;
const STORE = /^ +store (?:volatile )?(.*)/;
const COPY = /^ +call void @llvm\.mem(?:cpy|move|set)\.[\w.]+\((.*)\)/;
/** After these the kernel may be elsewhere, or in another cycle. */
const LEAVES = /^ +(?:%\S+ = )?(?:(?:tail )?call (?!.*@llvm\.)|br |switch |ret |unreachable)/;
const ATOMIC_FUNCTION = /^define .*@_ZL?\d+atom(?:ic)?_(?:add|sub|inc|dec|min|max|and|or|xor|xchg|cmpxchg)P/;
const VECTOR = /^<(\d+) x (.+?)>/;
const SCALAR_BYTES: Readonly<Record<string, number>> = { half: 2, float: 4 };

/** What the outermost commas separate. */
function operandsOf(text: string): string[] {
  const operands = [""];
  let depth = 0;
  for (const character of text) {
    depth += Number("([{<".includes(character)) - Number(")]}>".includes(character));
    if (character === "," && depth === 0) operands.push("");
    else operands[operands.length - 1] += character;
  }
  return operands.map((operand) => operand.trim());
}

/** Of the type with which an operand begins. Clang moves only small records whole, as arrays of words. */
function bytesOf(operand: string): number {
  const [, count, element] = /^[<[](\d+) x (.+?)[>\]](?: |$)/.exec(operand) ?? [];
  if (element) return (count === "3" && operand[0] === "<" ? 4 : Number(count)) * bytesOf(element);
  const [, bits] = /^i(\d+)(?: (?!addrspace)|$)/.exec(operand) ?? [];
  return bits ? Math.ceil(Number(bits) / 8) : (SCALAR_BYTES[operand.replace(/ (?!addrspace).*/, "")] ?? 8);
}

/** The lanes that a shuffle takes, numbered through both its vectors. */
function lanesOf(mask: string): Set<number> {
  const lanes = [...mask.replace(VECTOR, "").matchAll(/i32 (\d+)/g)].map(([, lane]) => Number(lane));
  return new Set(mask.endsWith("zeroinitializer") ? [0] : lanes);
}

/** Clang reads a whole vector to get at `v.x` or `v.xy`, and to set them it writes the whole back. */
interface VectorAccess {
  readonly bytes: number;
  /** The value that is written back, if these lanes are being set. */
  readonly update?: string;
}

function vectorAccess(value: string, type: string, following: readonly string[]): VectorAccess {
  const whole = bytesOf(type);
  const [, count, element] = VECTOR.exec(type)!;
  const user = following.findIndex((line) => `${line},`.includes(`${type} ${value},`));
  const [, result, opcode, rest = ""] = /^ +(%\S+) = (\w+) (.*)/.exec(following[user] ?? "") ?? [];
  const [first, , mask] = operandsOf(rest);
  const isWrittenBack = STORE.exec(following[user + 1] ?? "")?.[1].startsWith(`${type} ${result},`);
  // Setting every lane by name leaves the value that was read unused.
  if (user < 0)
    return {
      bytes:
        following[1]?.startsWith(`  store ${type} `) && /= shufflevector /.test(following[0]) ? 0 : whole,
    };
  if (first !== `${type} ${value}`) return { bytes: whole };
  if (opcode === "extractelement") return { bytes: bytesOf(element) };
  if (opcode === "insertelement" && isWrittenBack) return { bytes: bytesOf(element), update: result };
  if (opcode !== "shufflevector") return { bytes: whole };
  const lanes = [...lanesOf(mask)];
  const set = lanes.filter((lane) => lane >= Number(count)).length;
  if (set > 0 && isWrittenBack) return { bytes: set * bytesOf(element), update: result };
  // A vector of three is read as one of four.
  return {
    bytes: set > 0 || (lanes.length === 3 && count === "4") ? whole : lanes.length * bytesOf(element),
  };
}

const charge = (bytes: number | string): string => `  call void @smi_emulator_access(i64 ${bytes})`;

/** Accesses are charged together where control may leave them, so the kernel waits at no new place within `*p += 1`. */
export function countAccesses(ir: string): string {
  const lines = ir.split("\n");
  const output: string[] = [];
  let [pending, isAtomic] = [0, false];
  let update: string | undefined;
  lines.forEach((line, at) => {
    if (line.startsWith("define ")) isAtomic = ATOMIC_FUNCTION.test(line);
    if (pending > 0 && (isAtomic ? line.startsWith("  ret ") : LEAVES.test(line))) {
      output.push(charge(pending));
      pending = 0;
    }
    output.push(line);
    if (!line.includes("addrspace(1)")) return;

    const [, loaded, ofLoad] = LOAD.exec(line) ?? [];
    const [value, pointer] = operandsOf(ofLoad ?? STORE.exec(line)?.[1] ?? "");
    if (pointer && GLOBAL_POINTER.test(pointer)) {
      const access = loaded && VECTOR.test(value) && vectorAccess(loaded, value, lines.slice(at + 1, at + 4));
      if (loaded || !value.endsWith(` ${update}`)) pending += access ? access.bytes : bytesOf(value);
      update = access ? access.update : undefined;
    }
    const [to, from, length] = operandsOf(COPY.exec(line)?.[1] ?? "");
    for (const end of length ? [to, from] : []) {
      if (GLOBAL_POINTER.test(end)) output.push(charge(length.replace(/^i64 /, "")));
    }
  });
  return `${output.join("\n")}\ndeclare void @smi_emulator_access(i64)\n`;
}
