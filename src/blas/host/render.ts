// What is written for the host API: a file of kernels for each entry, and the plans for launching them.
import { renderTemplate } from "../../files/templates.js";
import { connect } from "../channels.js";
import { renderModule } from "../render.js";
import type { Plan, Routine } from "./read-routines.js";

export const PLANS_FILE = "generated_routines.json";

/** Raise this, here and in runtime/include/fblas/plans.hpp, whenever a plan changes its form. */
const PLANS_FORMAT = "smi blas 1";

/** FNV-1a over the values that the kernels depend on, as `Plan` in plans.hpp computes it. */
function checksumOf({ blas_name, type, settings, limits, kernels }: Plan): string {
  const spell = (value: string | number | boolean | object): string =>
    typeof value === "object" ? Object.values(value).map(spell).join("") : `${value};`;
  const bytes = Buffer.from(spell([blas_name, type, settings, limits, kernels]));
  const hash = bytes.reduce((sum, byte) => Math.imul(sum ^ byte, 0x01000193), 0x811c9dc5);
  return (hash >>> 0).toString(16).padStart(8, "0");
}

export function renderRoutine({ plan, modules }: Routine): string {
  if (modules.length === 0) return renderTemplate("blas/host-only.cl", plan);
  const channels = connect(modules);
  const marker = renderTemplate("blas/plan-marker.cl", { name: plan.user_name, checksum: checksumOf(plan) });
  return [...modules.map((module) => renderModule(module, channels, true, "routine")), marker].join("\n");
}

export function renderPlans(routines: readonly Routine[]): string {
  const lines = routines.map(({ plan }) => JSON.stringify(plan));
  return `{"format": "${PLANS_FORMAT}", "hasMarkers": true, "routines": [\n${lines.join(",\n")}\n]}\n`;
}
