// How many cores this process may keep busy. Login nodes and containers often show more than they grant.
import { readFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";

function textOf(path: string): string {
  try {
    return readFileSync(path, "utf8");
  } catch {
    return "";
  }
}

/** In cores, from a control group of either version. */
function quotaOf(folder: string): number {
  const text =
    textOf(join(folder, "cpu.max")) ||
    `${textOf(join(folder, "cpu.cfs_quota_us"))} ${textOf(join(folder, "cpu.cfs_period_us"))}`;
  const [quota, period] = text.trim().split(/\s+/).map(Number);
  return quota > 0 && period > 0 ? quota / period : Infinity;
}

/** The least quota of this process's control groups and those above them. Only tests give another root. */
export function grantedCores(root = "/"): number {
  const memberships = textOf(join(root, "proc/self/cgroup")).matchAll(/^\d+:(.*?):(.*)$/gm);
  const folders = [...memberships].flatMap(([, controllers, group]) => {
    const steps = group.split("/");
    return steps.map((_, depth) => join(root, "sys/fs/cgroup", controllers, ...steps.slice(0, depth + 1)));
  });
  return Math.min(...folders.map(quotaOf));
}

export function usableCores(): number {
  return Math.min(availableParallelism(), Math.ceil(grantedCores()));
}
