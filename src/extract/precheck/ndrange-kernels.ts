// Each work-item of an NDRange kernel would open a message of its own on a port that carries one at a time.
import type { Reporter } from "../../opencl/reporter.js";
import { argumentOf } from "../../opencl/rewrite/shared-channels.js";
import { at, quote } from "../../opencl/token.js";
import type { FunctionDefinition } from "../../opencl/translation-unit.js";

const REASON = "a port carries one message at a time, and each work-item would open its own";
const CURE = "call SMI in a single work-item kernel, and join the two kernels with a channel";

export const asksForWorkItem = ({ names }: FunctionDefinition): boolean =>
  ["get_global_id", "get_local_id", "get_group_id"].some((name) => names.has(name));

/** A size that takes arithmetic to work out is left for the launch to refuse. */
function requiresWorkGroup({ item }: FunctionDefinition): boolean {
  const sizes = item.attributes.flatMap(({ tokens }) => argumentOf("reqd_work_group_size", tokens) ?? []);
  const isPlain = sizes.every(({ kind, text }) => kind === "number" || "(,)".includes(text));
  return isPlain && sizes.some(({ text }) => parseInt(text) > 1);
}

/** One that only asks for its id may still be launched as a task. */
export function checkNdRangeKernels(
  usingSmi: ReadonlySet<FunctionDefinition>,
  askingForWorkItem: ReadonlySet<FunctionDefinition>,
  reporter: Reporter,
): void {
  for (const kernel of [...usingSmi].filter(({ isKernel }) => isKernel)) {
    const start = `the kernel ${quote(kernel.name.text)} calls SMI`;
    const details = at(kernel.name, kernel.name, CURE);
    if (requiresWorkGroup(kernel))
      reporter.error("smi-in-ndrange", `${start}, but requires a work-group: ${REASON}`, details);
    else if (askingForWorkItem.has(kernel))
      reporter.warning("smi-in-ndrange", `${start}, so it can only be work-item 0 of 1: ${REASON}`, details);
  }
}
