// Decides which kernels start on each rank, and with what: the transport's tables, the user's values and buffers.
import { constants } from "node:buffer";
import { readFileSync } from "node:fs";
import { totalmem } from "node:os";
import { basename, join } from "node:path";
import { type Diagnostic, fail, throwIfErrors } from "../../diagnostics/diagnostic.js";
import { describeSystemError } from "../../files/system-error.js";
import { type Assignment, Assignments, parseAssignment } from "./assignments.js";
import { BufferFile } from "../buffers/buffer-file.js";
import { readBufferFile } from "../buffers/read-buffer.js";
import type { CompiledProgram, KernelInfo, ParameterInfo } from "../compile/compile-program.js";
import { describeRange, type Element, elementOf, encode, parseNumber } from "../buffers/elements.js";
import { isChosen, type KernelChoice, parseKernelChoice } from "./kernel-choices.js";
import {
  checkAssignment,
  checkKernelChoices,
  describeMissing,
  flagFor,
  isUsers,
  type Missing,
} from "./launch-checks.js";
import { planRanges, type Range } from "./ranges.js";

export interface LaunchOptions {
  /** Values of scalar and vector parameters: `[RANK:][KERNEL.]NAME=VALUE`. */
  readonly args?: readonly string[];
  /** Buffers of pointer parameters: `[RANK:][KERNEL.]NAME=COUNT|FILE`. */
  readonly buffers?: readonly string[];
  /** The kernels to start, as `[RANK:]NAME`; all of the user's by default. */
  readonly kernels?: readonly string[];
  /** The kernels whose return ends the run, as `[RANK:]NAME`; all that start by default. */
  readonly until?: readonly string[];
  /** The ranges of NDRange kernels: `[RANK:][KERNEL=]GLOBAL[/LOCAL]`. Any other kernel is one work-item. */
  readonly ranges?: readonly string[];
}

export interface PlannedBuffer {
  readonly rank: number;
  /** As the result names it: `NAME` or `KERNEL.NAME`, or a routing table's file. */
  readonly name: string;
  readonly element: Element;
  readonly bytes: number;
  readonly content?: Uint8Array;
  readonly isTable: boolean;
}

export type PlannedArgument =
  { readonly value: Uint8Array } | { readonly buffer: number } | { readonly localBytes: number };

export interface Launch {
  readonly rank: number;
  readonly kernel: string;
  readonly isAwaited: boolean;
  readonly range?: Range;
  readonly arguments: readonly PlannedArgument[];
}

export interface LaunchPlan {
  readonly launches: readonly Launch[];
  readonly buffers: readonly PlannedBuffer[];
  /** The user's files that buffers were read from. */
  readonly inputs: readonly string[];
  readonly warnings: readonly Diagnostic[];
}

const HOST_STARTED = /^smi_kernel_(\w+)_(\d+)$/;

const valueOn = (rank: number, { value }: Assignment): string => value.replaceAll("{rank}", String(rank));

function encodeValue(rank: number, assignment: Assignment, parameter: ParameterInfo): Uint8Array {
  const { scalar, slots, lanes, isOpaque } = elementOf(parameter);
  const given = valueOn(rank, assignment).split(",").map(parseNumber);
  const values = given.length === 1 && !isOpaque ? Array<(typeof given)[0]>(lanes).fill(given[0]) : given;
  const bytes =
    values.length === lanes ? encode([...values, ...Array<number>(slots - lanes).fill(0)], scalar) : 0;
  if (typeof bytes !== "number") return bytes;
  const range = describeRange(scalar);
  fail("bad-argument", `${assignment.text} is not a value of type ${parameter.type}`, {
    cure: isOpaque
      ? `give its ${lanes} bytes with commas between, each ${range}`
      : `give ${range}${lanes > 1 ? `, or ${lanes} of them with commas between` : ""}`,
  });
}

function countedBytes({ text, value }: Assignment, { bytes }: Element): number | undefined {
  const count = /^[-+\d.\s]/.test(value) ? parseNumber(value) : undefined;
  if (count === undefined) return undefined;
  const most = Math.floor(Math.min(totalmem(), constants.MAX_LENGTH) / bytes);
  if (Number.isInteger(Number(count)) && count >= 0 && count <= most) return Number(count) * bytes;
  fail("bad-argument", `${text} is not a count of elements that fits in memory`, {
    cure: `give a whole number from 0 to ${most}`,
  });
}

function localBytes(assignment: Assignment, parameter: ParameterInfo): number {
  return (
    countedBytes(assignment, elementOf(parameter)) ??
    fail("bad-argument", `${assignment.text}: __local memory has no initial content`, {
      cure: "give a count of elements",
    })
  );
}

/** SMI_Comm is a char2, under whatever name the user's own typedef gives it. */
const isCommunicator = ({ kind, element, type }: ParameterInfo): boolean =>
  kind === "value" && element === "char2" && type !== "char2";

class Planner {
  readonly launches: Launch[] = [];
  readonly buffers: PlannedBuffer[] = [];
  readonly missing: Missing[] = [];
  readonly warnings: Diagnostic[] = [];
  readonly inputs = new Set<string>();
  private readonly files = new Map<string, Uint8Array>();

  constructor(
    private readonly byRank: readonly CompiledProgram[],
    private readonly assignments: Assignments,
    private readonly tables?: ReadonlyMap<string, Uint8Array>,
  ) {}

  planTransport(rank: number, { name, parameters }: KernelInfo, routesDirectory: string): void {
    const [, kind, channel] = HOST_STARTED.exec(name) ?? [];
    if (!kind) return;
    const argumentFor = (parameter: ParameterInfo): PlannedArgument => {
      if (parameter.kind === "value")
        return { value: Uint8Array.of(kind === "ckr" ? rank : this.byRank.length) };
      const path = join(routesDirectory, `${kind}-rank${rank}-channel${channel}`);
      const content = this.tables?.get(basename(path)) ?? readTable(path);
      return {
        buffer:
          this.buffers.push({
            rank,
            name: path,
            element: elementOf(parameter),
            bytes: content.length,
            content,
            isTable: true,
          }) - 1,
      };
    };
    this.launches.push({ rank, kernel: name, isAwaited: false, arguments: parameters.map(argumentFor) });
  }

  planUsers(
    rank: number,
    kernels: readonly KernelInfo[],
    until: readonly KernelChoice[],
    ranges: ReadonlyMap<KernelInfo, Range>,
  ): void {
    const assignmentOf = (kernel: KernelInfo, parameter: ParameterInfo): Assignment | undefined =>
      this.assignments.find(flagFor(parameter), rank, kernel.name, parameter.name);

    // Kernels may see one buffer through different types; a count is of the largest.
    const largestViews = new Map<Assignment, ParameterInfo>();
    for (const kernel of kernels) {
      for (const view of kernel.parameters.filter(({ kind }) => kind === "global" || kind === "constant")) {
        const assignment = assignmentOf(kernel, view);
        if (assignment && view.bytes > (largestViews.get(assignment)?.bytes ?? -1))
          largestViews.set(assignment, view);
      }
    }
    const buffers = new Map(
      [...largestViews].map(([assignment, view]) => [assignment, this.addBuffer(rank, assignment, view)]),
    );

    const argumentFor = (kernel: KernelInfo, parameter: ParameterInfo): PlannedArgument[] => {
      const assignment = assignmentOf(kernel, parameter);
      if (assignment && parameter.kind === "value")
        return [{ value: encodeValue(rank, assignment, parameter) }];
      if (assignment && parameter.kind === "local")
        return [{ localBytes: localBytes(assignment, parameter) }];
      if (assignment) return [{ buffer: buffers.get(assignment)! }];
      if (isCommunicator(parameter)) return [{ value: Uint8Array.of(rank, this.byRank.length) }];
      this.missing.push({ rank, program: this.byRank[rank], kernel, parameter });
      return [];
    };
    for (const kernel of kernels) {
      const isAwaited = isChosen(until, rank, kernel.name);
      this.launches.push({
        rank,
        kernel: kernel.name,
        isAwaited,
        range: ranges.get(kernel),
        arguments: kernel.parameters.flatMap((parameter) => argumentFor(kernel, parameter)),
      });
    }
  }

  private addBuffer(rank: number, assignment: Assignment, parameter: ParameterInfo): number {
    const element = elementOf(parameter);
    const name = assignment.kernel ? `${assignment.kernel}.${assignment.name}` : assignment.name;
    const bytes = countedBytes(assignment, element);
    if (bytes !== undefined) return this.buffers.push({ rank, name, element, bytes, isTable: false }) - 1;
    const path = valueOn(rank, assignment);
    const { name: program, structs } = this.byRank[rank];
    const typeName = parameter.type.slice(0, -1);
    const key = `${parameter.element || `${program} ${typeName}`} ${parameter.bytes} ${path}`;
    const file = new BufferFile(path, element, typeName, structs?.get(typeName));
    const content = this.files.get(key) ?? readBufferFile(file);
    this.warnings.push(...file.warnings);
    this.files.set(key, content);
    this.inputs.add(path);
    return this.buffers.push({ rank, name, element, bytes: content.length, content, isTable: false }) - 1;
  }
}

function readTable(path: string): Uint8Array {
  try {
    return readFileSync(path);
  } catch (cause) {
    fail("unreadable-file", `cannot read ${path}: ${describeSystemError(cause)}`, {
      cure: "run `smi routes` for this topology first",
    });
  }
}

/** `tables`, by name, take the place of the files in `routesDirectory`. */
export function planLaunches(
  byRank: readonly CompiledProgram[],
  routesDirectory: string,
  options: LaunchOptions,
  tables?: ReadonlyMap<string, Uint8Array>,
): LaunchPlan {
  const { args = [], buffers = [], kernels = [], until = [] } = options;
  const started = kernels.map((text) => parseKernelChoice("--kernel", text, byRank.length));
  const awaited = until.map((text) => parseKernelChoice("--until", text, byRank.length));
  const assignments = [
    ...args.map((text) => parseAssignment("--arg", text, byRank.length)),
    ...buffers.map((text) => parseAssignment("--buffer", text, byRank.length)),
  ];
  throwIfErrors([
    ...checkKernelChoices(byRank, started, awaited),
    ...assignments.flatMap((assignment) => checkAssignment(assignment, byRank)),
  ]);

  const startedOn = byRank.map((program, rank) =>
    program.kernels.filter((kernel) => isUsers(kernel) && isChosen(started, rank, kernel.name)),
  );
  const { ranges, diagnostics } = planRanges(options.ranges ?? [], byRank, startedOn);
  const planner = new Planner(byRank, new Assignments(assignments), tables);
  byRank.forEach((program, rank) => {
    for (const kernel of program.kernels) {
      if (kernel.transport && !kernel.autorun) planner.planTransport(rank, kernel, routesDirectory);
    }
    planner.planUsers(rank, startedOn[rank], awaited, ranges[rank]);
  });
  const warnings = [...diagnostics, ...planner.warnings];
  throwIfErrors([...warnings, ...describeMissing(planner.missing, byRank)]);
  return { launches: planner.launches, buffers: planner.buffers, inputs: [...planner.inputs], warnings };
}
