// Picks the built-in functions that a program calls out of runtime/emulator/builtins (see overloads.cl there).
import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { packagePath } from "../../files/package-path.js";
import { renderTemplate } from "../../files/templates.js";

export const BUILTINS_DIRECTORY = packagePath("runtime", "emulator", "builtins");

/** The macro call that defines all overloads of one name, and the file that has the macro. */
interface Definition {
  readonly file: string;
  readonly macro: string;
  readonly args?: readonly (string | number | boolean)[];
}

const WIDTH = "(2|3|4|8|16)";
const MODE = "(?:_(rte|rtz|rtp|rtn))";
const CONVERSION = new RegExp(
  `^convert_(u?(?:char|short|int|long)|half|float|double)${WIDTH}?(_sat)?${MODE}?$`,
);
const VECTOR_ACCESS = new RegExp(`^v(load|store)${WIDTH}$`);
const HALF_ACCESS = new RegExp(`^v(load|store)(a?)_half${WIDTH}?${MODE}?$`);

function conversion(name: string): Definition | undefined {
  const [, type, width, saturate, mode] = CONVERSION.exec(name) ?? [];
  const isReal = ["half", "float", "double"].includes(type);
  if (!type || (isReal && saturate)) return undefined;
  const options = [saturate !== undefined, `SMI_${mode ?? (isReal ? "rte" : "rtz")}`];
  return width
    ? { file: "convert.cl", macro: "SMI_CONVERT_VECTOR", args: [name, type, width, ...options] }
    : { file: "convert.cl", macro: "SMI_CONVERT_SCALAR", args: [name, type, ...options] };
}

function vectorAccess(name: string): Definition | undefined {
  const [, direction, width] = VECTOR_ACCESS.exec(name) ?? [];
  if (!direction) return undefined;
  return { file: "load-store.cl", macro: `SMI_${direction.toUpperCase()}`, args: [name, width] };
}

function halfAccess(name: string): Definition | undefined {
  const [, direction, aligned, width = "", mode] = HALF_ACCESS.exec(name) ?? [];
  if (!direction || (direction === "load" && mode)) return undefined;
  const lanes = Number(width || 1);
  const args = [name, width, lanes, aligned && lanes === 3 ? 4 : lanes];
  return direction === "load"
    ? { file: "load-store.cl", macro: "SMI_LOAD_HALF", args }
    : { file: "load-store.cl", macro: "SMI_STORE_HALF", args: [...args, `SMI_${mode ?? "rte"}`] };
}

let listed: Map<string, Definition> | undefined;

/** The built-ins whose names follow no pattern. */
export function listedBuiltins(): ReadonlyMap<string, Definition> {
  return (listed ??= new Map(
    readdirSync(BUILTINS_DIRECTORY).flatMap((file) => {
      const macros = readFileSync(join(BUILTINS_DIRECTORY, file), "utf8").matchAll(
        /^#define (SMI_BUILTIN_(\w+))/gm,
      );
      return [...macros].map(([, macro, name]) => [name, { file, macro }] as const);
    }),
  ));
}

function definitionOf(name: string): Definition | undefined {
  return listedBuiltins().get(name) ?? conversion(name) ?? vectorAccess(name) ?? halfAccess(name);
}

const SKIPPED = /"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'|\/\/.*|\/\*[^]*?\*\/|^[ \t]*#.*/;
const CALL = /\b(\w+)\s*\(|\(\s*(\w+)\s*\)\s*(?=\()/;
const TOKEN = new RegExp(`${SKIPPED.source}|[{};]|${CALL.source}`, "gm");

/**
 * A name before a parenthesis is a call inside braces. Outside them it is a definition, if a body follows.
 * Each defined name comes with what stands before it in its declaration.
 */
function functionNames(text: string): { called: Set<string>; defined: Map<string, string> } {
  const [called, defined] = [new Set<string>(), new Map<string, string>()];
  let declared: [name: string, specifiers: string][] = [];
  let [depth, start] = [0, 0];
  for (const { 0: token, 1: plain, 2: parenthesised, index } of text.matchAll(TOKEN)) {
    const name = plain ?? parenthesised;
    if (name && depth > 0) called.add(name);
    else if (name) declared.push([name, text.slice(start, index)]);
    else if (token === "{" && depth++ === 0) for (const each of declared) defined.set(...each);
    else if (token === "}") depth--;
    if (token === "}" || token === ";") [declared, start] = [[], index];
  }
  return { called, defined };
}

/** C's math functions, whose float forms such as `ceilf` OpenCL lacks. */
const C_MATH = new Set(
  `acos acosh asin asinh atan atan2 atanh cbrt ceil copysign cos cosh erf erfc exp exp2 expm1 fabs fdim floor fma
  fmax fmin fmod frexp hypot ilogb ldexp lgamma log log10 log1p log2 logb lrint lround modf nearbyint nextafter
  pow remainder remquo rint round scalbn sin sinh sqrt tan tanh tgamma trunc`.split(/\s+/),
);

/** Whether built-ins or the compiler call a function of this name in the C library. */
function isCLibraryName(name: string): boolean {
  const file = listedBuiltins().get(name)?.file ?? listedBuiltins().get(name.replace(/f$/, ""))?.file;
  return (
    file?.startsWith("math") || /^(free|fclose|fprintf|fputc|open_memstream|mem(cpy|move|set))$/.test(name)
  );
}

/**
 * OpenCL C that defines the built-ins called by a preprocessed program, to be compiled ahead of it.
 * It needs the C math library, and `smi_emulator_print` if the program prints.
 */
export function builtinsPrelude(preprocessed: string): string {
  const { called, defined } = functionNames(preprocessed);
  // A program's own `int min(int, int)` hides the built-in. A kernel named `dot`, or one more overload, does not.
  const isHidden = (name: string): boolean => !/\b(void|overloadable)\b/.test(defined.get(name) ?? "void");
  const definitions = [...called]
    .filter((name) => !isHidden(name))
    .sort()
    .flatMap((name) => definitionOf(name) ?? []);
  const withHalf = /\bcl_khr_fp16\s*:\s*enable\b/.test(preprocessed);
  // Ported C often has `float expf(float x) { return exp(x); }`, which would call itself.
  const clashes = [...defined.keys()]
    .filter(isCLibraryName)
    .map((name) => ({ name, isBuiltin: listedBuiltins().has(name) && !isHidden(name) }));
  const fromC = [...called].filter(
    (name) => name.endsWith("f") && C_MATH.has(name.slice(0, -1)) && !defined.has(name),
  );
  if (definitions.length + clashes.length + fromC.length === 0 && !withHalf) return "";
  const files = new Set([...(withHalf ? ["half.cl"] : []), ...definitions.map(({ file }) => file)]);
  const paths = [...files].map((file) => join(BUILTINS_DIRECTORY, file));
  return renderTemplate("emulator/builtins", { paths, definitions, clashes, fromC });
}

const REFUSALS: readonly { names: RegExp; what: string; cure: string }[] = [
  {
    names: /^(read_image|write_image|get_image_|__translate_sampler_)/,
    what: "images or samplers",
    cure: "keep the data in a __global buffer",
  },
  {
    names:
      /^((work_group_|sub_group_)?(reserve|commit)_)?(read|write)_pipe$|^get_pipe_|^is_valid_reserve_id$/,
    what: "OpenCL 2.0 pipes",
    cure: "use a channel, with read_channel_intel and write_channel_intel",
  },
  {
    names: /^((intel_)?sub_group_|work_group_|get_(max_|enqueued_)?(num_)?sub_group)/,
    what: "work-group and sub-group functions of OpenCL 2.0",
    cure: "share values through __local memory, with barrier() between the steps",
  },
  {
    names:
      /^(enqueue_(kernel|marker)|ndrange_[123]D|get_default_queue|get_kernel_\w+|(retain|release|create_user)_event)$/,
    what: "kernels that start other kernels",
    cure: "start the other kernel from the host or make it autorun, and feed it through a channel",
  },
  {
    names: /^atomic_(init|load|store|exchange|compare_exchange_|fetch_|flag_|work_item_fence)/,
    what: "OpenCL 2.0 atomics",
    cure: "use those of OpenCL 1.2, such as atomic_add and atomic_cmpxchg",
  },
];

/** Why the emulator lacks a function that OpenCL or one of its extensions has. */
export function refusedBuiltin(name: string): { what: string; cure: string } | undefined {
  const refusal = REFUSALS.find(({ names }) => names.test(name));
  return refusal && { what: refusal.what, cure: refusal.cure };
}
