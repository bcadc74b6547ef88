// Holds OpenCL to the rules of Intel's programming and best-practice guides, since aoc itself cannot be had.
import { unique } from "../collections.js";
import { buildHardware, type Hardware } from "../hardware.js";
import { compile } from "../ir/compile.js";
import { checkCallChains } from "./call-chains.js";
import { checkCallOrder } from "./call-order.js";
import { checkCalls, checkCallSites, checkEnds, checkOwnChannels, findEnds } from "./channels.js";
import { checkFlatLoop, checkFloatRecurrences, checkMemories } from "./loops.js";
import { formatViolation, type Violation } from "./violation.js";

export interface AocOptions {
  /** For clang: `-I` and `-D`. */
  flags?: string[];
  /** The kernels that may call a channel from one place only. By default those of the transport. */
  needsOneCallSite?: (kernel: string) => boolean;
  /** The kernels in which no chain of calls may feed back at once. By default those of the transport. */
  needsShortChains?: (kernel: string) => boolean;
  /** The kernels that must be one loop, without inner loops or dividers. By default all. */
  needsFlatLoop?: (kernel: string) => boolean;
}

const isTransport = (kernel: string): boolean => kernel.startsWith("smi_");

/** What would slow any kernel, whatever its shape. */
export function checkSpeedRules(hardware: Hardware): Violation[] {
  return [...checkMemories(hardware), ...checkOwnChannels(hardware), ...checkFloatRecurrences(hardware)];
}

/** Checks a whole program, and maps nothing. Each violation reads `file:line: rule: kernel what it does`. */
export function checkAocRules(
  path: string,
  options: AocOptions = {},
): { violations: string[]; kernels: string[] } {
  const {
    flags,
    needsOneCallSite = isTransport,
    needsShortChains = isTransport,
    needsFlatLoop = () => true,
  } = options;
  const module = compile(path, flags);
  const kernels = module.kernelNames.map((name) => buildHardware(module, name));
  const ends = findEnds(kernels);
  const inKernels = kernels.flatMap((hardware) => [
    ...checkCalls(hardware),
    ...checkCallOrder(hardware, ends),
    ...(needsOneCallSite(hardware.kernel.name) ? checkCallSites(hardware) : []),
    ...(needsShortChains(hardware.kernel.name) ? checkCallChains(hardware) : []),
    ...(needsFlatLoop(hardware.kernel.name) ? checkFlatLoop(hardware) : []),
    ...checkSpeedRules(hardware),
  ]);
  return {
    violations: unique([...checkEnds(ends), ...inKernels].map(formatViolation)),
    kernels: module.kernelNames,
  };
}
