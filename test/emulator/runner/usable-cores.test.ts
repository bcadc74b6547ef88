import { expect, test } from "vitest";
import { grantedCores } from "../../../src/emulator/runner/usable-cores.js";
import { workspace } from "../../support/workspace.js";

test.each([
  ["no control groups", {}, Infinity],
  [
    "version 2, limited above the process's own group",
    {
      "proc/self/cgroup": "0::/user.slice/session\n",
      "sys/fs/cgroup/user.slice/cpu.max": "400000 100000\n",
      "sys/fs/cgroup/user.slice/session/cpu.max": "max 100000\n",
    },
    4,
  ],
  [
    "version 1, in a container that sees only its own group",
    {
      "proc/self/cgroup": "5:memory:/box\n4:cpu,cpuacct:/box\n",
      "sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us": "150000\n",
      "sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us": "100000\n",
    },
    1.5,
  ],
  [
    "version 1, with no limit",
    {
      "proc/self/cgroup": "4:cpu:/\n",
      "sys/fs/cgroup/cpu/cpu.cfs_quota_us": "-1\n",
      "sys/fs/cgroup/cpu/cpu.cfs_period_us": "100000\n",
    },
    Infinity,
  ],
])("the cores that are granted: %s", (_, files, cores) => {
  expect(grantedCores(workspace(files))).toBe(cores);
});
