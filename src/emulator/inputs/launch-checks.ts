// What can be wrong with the kernels, arguments and buffers that a run names.
import { type Diagnostic, error } from "../../diagnostics/diagnostic.js";
import { closestWord } from "../../diagnostics/suggest.js";
import { listWords, quote, suggestChoice } from "../../files/json-wording.js";
import type { Assignment, Flag } from "./assignments.js";
import type { CompiledProgram, KernelInfo, ParameterInfo } from "../compile/compile-program.js";
import { isChosen, type KernelChoice } from "./kernel-choices.js";
import { describeRanks } from "../../diagnostics/wording.js";

export const isUsers = ({ autorun, transport }: KernelInfo): boolean => !autorun && !transport;

export const flagFor = ({ kind }: ParameterInfo): Flag => (kind === "value" ? "--arg" : "--buffer");

function userKernelNames(programs: readonly CompiledProgram[]): string[] {
  return [...new Set(programs.flatMap(({ kernels }) => kernels.filter(isUsers).map(({ name }) => name)))];
}

function checkChoice(
  { flag, text, rank, name }: KernelChoice,
  byRank: readonly CompiledProgram[],
  started: readonly KernelChoice[],
): Diagnostic[] {
  const names = userKernelNames(rank === undefined ? [...new Set(byRank)] : [byRank[rank]]);
  if (!names.includes(name)) {
    const where = rank === undefined ? "" : ` on rank ${rank}`;
    return [
      error(
        "unknown-kernel",
        `${flag} names ${quote(name)}, which is not a kernel that the host starts${where}`,
        { cure: names.length > 0 ? suggestChoice(name, names) : "name another rank" },
      ),
    ];
  }
  const isStarted = byRank.some((_, at) => (rank ?? at) === at && isChosen(started, at, name));
  if (isStarted) return [];
  return [
    error("unknown-kernel", `${flag} waits for ${text}, which is not started`, {
      cure: `add --kernel ${text}`,
    }),
  ];
}

export function checkKernelChoices(
  byRank: readonly CompiledProgram[],
  started: readonly KernelChoice[],
  awaited: readonly KernelChoice[],
): Diagnostic[] {
  if (byRank.some(({ kernels }) => kernels.some(isUsers)))
    return [...started, ...awaited].flatMap((choice) => checkChoice(choice, byRank, started));
  return [
    error("no-kernel", "there is no kernel to start", {
      cure: "add a __kernel function that is not autorun; the run ends when those return",
    }),
  ];
}

/** An assignment that reaches no parameter is a slip of the keyboard, never to be ignored. */
export function checkAssignment(assignment: Assignment, byRank: readonly CompiledProgram[]): Diagnostic[] {
  const { text, flag, rank, kernel, name } = assignment;
  const programs = rank === undefined ? [...new Set(byRank)] : [byRank[rank]];
  const where = rank === undefined ? "" : ` on rank ${rank}`;
  const kernels = programs.flatMap((program) =>
    program.kernels.filter((found) => (kernel ?? found.name) === found.name && isUsers(found)),
  );
  if (kernel !== undefined && kernels.length === 0) {
    return [
      error("bad-argument", `${text}: there is no kernel ${kernel}${where}`, {
        cure: suggestChoice(kernel, userKernelNames(programs)),
      }),
    ];
  }
  const named = kernels.flatMap((found) => found.parameters.filter((parameter) => parameter.name === name));
  if (named.some((parameter) => flagFor(parameter) === flag)) return [];
  if (named.length > 0) {
    return [
      error("bad-argument", `${text}: ${name} is ${flag === "--arg" ? "a pointer" : "not a pointer"}`, {
        cure: `set it with ${flagFor(named[0])}`,
      }),
    ];
  }
  const names = [
    ...new Set(
      kernels.flatMap(({ parameters }) =>
        parameters
          .filter((parameter) => flagFor(parameter) === flag && parameter.type !== "SMI_Comm")
          .map((parameter) => parameter.name),
      ),
    ),
  ];
  const closest = closestWord(name, names);
  const cure = closest
    ? `did you mean ${closest}?`
    : names.length > 0
      ? `${flag} can set ${listWords(names)}`
      : "leave it out";
  return [
    error(
      "bad-argument",
      `${text}: ${kernel ? `kernel ${kernel} has no` : "no kernel has a"} parameter ${name}${where}`,
      { cure },
    ),
  ];
}

export interface Missing {
  readonly rank: number;
  readonly program: CompiledProgram;
  readonly kernel: KernelInfo;
  readonly parameter: ParameterInfo;
}

export function describeMissing(
  missing: readonly Missing[],
  byRank: readonly CompiledProgram[],
): Diagnostic[] {
  return [...new Set(missing.map(({ kernel }) => kernel))].map((kernel) => {
    const own = missing.filter((entry) => entry.kernel === kernel);
    const { program } = own[0];
    const parameters = kernel.parameters.filter((parameter) =>
      own.some((entry) => entry.parameter === parameter),
    );
    const needs = parameters.map((parameter) => {
      const ranks = own.filter((entry) => entry.parameter === parameter).map(({ rank }) => rank);
      const isEverywhere = ranks.length === byRank.filter((other) => other === program).length;
      return `${parameter.name} (${parameter.type}${isEverywhere ? "" : `, on ${describeRanks(ranks)}`})`;
    });
    const flags = parameters.map(
      (parameter) =>
        `${flagFor(parameter)} ${parameter.name}=${parameter.kind === "value" ? "VALUE" : parameter.kind === "local" ? "COUNT" : "COUNT|FILE"}`,
    );
    return error("missing-argument", `kernel ${kernel.name} needs ${listWords(needs)}`, {
      location: program.locate(kernel.site),
      cure: `add ${flags.join(" ")}`,
    });
  });
}
