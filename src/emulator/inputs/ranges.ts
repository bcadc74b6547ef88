// The text of `--range`, [RANK:][KERNEL=]GLOBAL[/LOCAL], and the range that each started kernel gets.
import { type Diagnostic, error, fail, warning } from "../../diagnostics/diagnostic.js";
import { withCommas } from "../../diagnostics/wording.js";
import { quote, suggestChoice } from "../../files/json-wording.js";
import type { CompiledProgram, KernelInfo } from "../compile/compile-program.js";
import { parseRank } from "./assignments.js";

/** For each dimension. With no local size, the emulator chooses one. */
export type Range = readonly { readonly global: number; readonly local?: number }[];

export const TASK: Range = [{ global: 1, local: 1 }];

/** As in runtime/emulator/core/engine/range.hpp. */
const MAX_WORK_GROUP_SIZE = 1 << 20;

interface RangeChoice {
  /** The whole of it, for messages. */
  readonly text: string;
  readonly rank?: number;
  readonly kernel?: string;
  readonly range: Range;
}

const SIZES = "[1-9]\\d*(?:[x,][1-9]\\d*){0,2}";
const RANGE = new RegExp(`^(?:(\\d+):)?(?:([A-Za-z_]\\w*)=)?(${SIZES})(?:/(${SIZES}))?$`);

const product = (sizes: readonly number[]): number => sizes.reduce((a, b) => a * b, 1);

function parseRange(given: string, ranks: number): RangeChoice {
  const text = `--range ${given}`;
  const [, rank, kernel, ...parts] = RANGE.exec(given) ?? [];
  const [global, local] = parts.map((part) => part?.split(/[x,]/).map(Number));
  if (!global || !Number.isSafeInteger(product(global)) || (local && local.length !== global.length)) {
    fail("bad-range", `cannot read --range ${quote(given)}`, {
      cure: "write [RANK:][KERNEL=]GLOBAL[/LOCAL], both with the same one to three sizes, such as 1024 or k=64x64/8x8",
    });
  }
  const range = global.map((size, i) => ({ global: size, local: local?.[i] }));
  return { text, rank: parseRank(text, rank, ranks), kernel, range };
}

const requiresGroup = ({ range }: KernelInfo): boolean => product(range.required) > 1;

const isNdRange = (kernel: KernelInfo): boolean =>
  !kernel.range.isTask && (kernel.range.asksId || requiresGroup(kernel));

/** A range that names no kernel is for the NDRange kernels, or else for the only kernel that starts. */
function isMeantFor(
  choice: RangeChoice,
  rank: number,
  kernel: KernelInfo,
  started: readonly KernelInfo[],
): boolean {
  if ((choice.rank ?? rank) !== rank) return false;
  return choice.kernel ? choice.kernel === kernel.name : isNdRange(kernel) || started.length === 1;
}

/** A named kernel outranks a named rank, which outranks neither. Among equals the last one wins. */
function closestChoice(choices: readonly RangeChoice[]): RangeChoice | undefined {
  const weight = ({ kernel, rank }: RangeChoice): number => 2 * Number(!!kernel) + Number(rank !== undefined);
  return choices.toSorted((a, b) => weight(a) - weight(b)).at(-1);
}

/** With the kernel's required local size, where none is given. */
function completeRange({ range }: RangeChoice, { range: { required } }: KernelInfo): Range {
  return range.map(({ global, local }, i) => ({ global, local: local ?? (required[i] || undefined) }));
}

type Objection = [message: string, cure: string];

function objectionTo(choice: RangeChoice | undefined, kernel: KernelInfo): Objection | undefined {
  const { name, range: info } = kernel;
  const range = choice ? completeRange(choice, kernel) : TASK;
  const hasSeveral = range.some(({ global }) => global > 1);
  const required = info.required.join("x").replace(/(x1)+$/, "");
  if (info.callsSmi && (hasSeveral || requiresGroup(kernel))) {
    return [
      `kernel ${name} calls SMI, so it must be a single work-item: a port carries one message at a time, and each work-item would open its own`,
      "call SMI in a single work-item kernel, and join the two kernels with a channel",
    ];
  }
  if (!choice) {
    const cure = `add --range ${name}=GLOBAL, or start only the other kernels with --kernel`;
    return requiresGroup(kernel)
      ? [`kernel ${name} needs a range, in work-groups of ${required}`, cure]
      : undefined;
  }
  const local = [0, 1, 2].map((i) => range[i]?.local ?? 1);
  const largest = Math.min(info.largest || Infinity, MAX_WORK_GROUP_SIZE);
  const uneven = range.find(({ global, local = 1 }) => global % local !== 0);
  const because = (reason: string, cure: string): Objection => [`${choice.text}: ${reason}`, cure];
  if (info.isTask && hasSeveral)
    return because(`kernel ${name} has max_global_work_dim(0)`, "remove that attribute, or the range");
  if (info.required[0] > 0 && local.some((size, i) => size !== info.required[i]))
    return because(
      `kernel ${name} requires work-groups of ${required}`,
      "give that many dimensions, and no local size",
    );
  if (uneven)
    return because(
      `the local size ${uneven.local} does not divide ${uneven.global}`,
      "give a global size that is a multiple of it",
    );
  if (product(local) > largest)
    return because(
      `a work-group of kernel ${name} has at most ${withCommas(largest)} work-items`,
      "give a smaller local size",
    );
  return undefined;
}

function checkRange(
  choice: RangeChoice | undefined,
  kernel: KernelInfo,
  program: CompiledProgram,
): Diagnostic[] {
  const location = program.locate(kernel.site);
  const [message, cure] = objectionTo(choice, kernel) ?? [];
  if (message) return [error("bad-range", message, { location, cure })];
  // Extraction has warned of a kernel that calls SMI.
  if (choice || !isNdRange(kernel) || kernel.range.callsSmi) return [];
  return [
    warning("one-work-item", `kernel ${kernel.name} runs as one work-item, since it is given no range`, {
      location,
      cure: `add --range ${kernel.name}=GLOBAL[/LOCAL]`,
    }),
  ];
}

/** A range that reaches no kernel is a slip of the keyboard, never to be ignored. */
function checkReach(choice: RangeChoice, startedOn: readonly (readonly KernelInfo[])[]): Diagnostic[] {
  const reaches = (started: readonly KernelInfo[], rank: number): boolean =>
    started.some((kernel) => isMeantFor(choice, rank, kernel, started));
  if (startedOn.some(reaches)) return [];
  const names = [
    ...new Set(
      (choice.rank === undefined ? startedOn.flat() : startedOn[choice.rank]).map(({ name }) => name),
    ),
  ];
  if (choice.kernel) {
    const cure = names.length > 0 ? suggestChoice(choice.kernel, names) : "name another rank";
    return [error("bad-range", `${choice.text}: no kernel ${choice.kernel} is started`, { cure })];
  }
  const message = `${choice.text}: no kernel that is started asks for its work-item's id`;
  return [error("bad-range", message, { cure: "name the kernel: --range KERNEL=GLOBAL" })];
}

export interface RangePlan {
  /** By rank; a kernel that has none is a task. */
  readonly ranges: readonly ReadonlyMap<KernelInfo, Range>[];
  readonly diagnostics: readonly Diagnostic[];
}

export function planRanges(
  texts: readonly string[],
  byRank: readonly CompiledProgram[],
  startedOn: readonly (readonly KernelInfo[])[],
): RangePlan {
  const choices = texts.map((text) => parseRange(text, byRank.length));
  const found = choices.flatMap((choice) => checkReach(choice, startedOn));
  const ranges = startedOn.map((started, rank) => {
    const own = new Map<KernelInfo, Range>();
    for (const kernel of started) {
      const choice = closestChoice(choices.filter((each) => isMeantFor(each, rank, kernel, started)));
      found.push(...checkRange(choice, kernel, byRank[rank]));
      if (choice) own.set(kernel, completeRange(choice, kernel));
    }
    return own;
  });
  // Ranks that run one program would each say the same.
  return { ranges, diagnostics: [...new Map(found.map((each) => [JSON.stringify(each), each])).values()] };
}
