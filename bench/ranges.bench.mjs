// What work-items cost the emulator, beside the same loop in a single work-item.
import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { median, printTable, scratchDirectory, SMI } from "./measure.mjs";

const cwd = scratchDirectory();
writeFileSync(join(cwd, "one.json"), '{"fpgas": {"node:acl0": "app"}}');
writeFileSync(
  join(cwd, "app.cl"),
  `kernel void loop(global uint *v, long n) { for (long i = 0; i < n; i++) v[i % 1024] += 3 * i; }
kernel void range(global uint *v, long n) { const size_t i = get_global_id(0); v[i % 1024] += 3 * i; }
kernel void reversed(global uint *v, long n) {
    local uint tile[256];
    const size_t i = get_global_id(0);
    tile[get_local_id(0)] = 3 * i;
    barrier(CLK_LOCAL_MEM_FENCE);
    v[i % 1024] += tile[255 - get_local_id(0)];
}
channel uint numbers __attribute__((depth(8)));
__attribute__((autorun)) kernel void drain(void) { while (true) read_channel_intel(numbers); }
kernel void sending_loop(global uint *v, long n) {
    for (long i = 0; i < n / 4; i++)
        for (int j = 0; j < 4; j++) write_channel_intel(numbers, v[i % 1024] + j);
}
kernel void sending_range(global uint *v, long n) {
    for (int j = 0; j < 4; j++) write_channel_intel(numbers, v[get_global_id(0) % 1024] + j);
}`,
);

const KERNELS = {
  loop: { name: "a loop in a single work-item" },
  range: { name: "a range", range: (n) => `${n}` },
  reversed: { name: "a range with a barrier", range: (n) => `${n}/256` },
  sending_loop: { name: "two loops around a channel's write" },
  sending_range: { name: "a range for the outer one", range: (n) => `${n / 4}` },
};

/** Processor seconds with its children, and the peak of the largest process. */
function measure(kernel, n) {
  const range = KERNELS[kernel].range ? ["--range", KERNELS[kernel].range(n)] : [];
  const args = ["run", "one.json", "--kernel", kernel, "--arg", `n=${n}`, "--buffer", "v=1024", ...range];
  const timed = ["-f", "%U %S %M", process.execPath, SMI, ...args];
  const { status, stderr } = spawnSync("/usr/bin/time", timed, { cwd, encoding: "utf8" });
  if (status !== 0) throw new Error(stderr);
  const [user, system, kilobytes] = stderr.trim().split("\n").at(-1).split(" ").map(Number);
  return { seconds: user + system, megabytes: Math.round(kilobytes / 1024) };
}

const [FEW, MANY] = [256, 2 ** 24];
measure("loop", MANY);
const rows = Object.entries(KERNELS).map(([kernel, { name }]) => {
  const [few, many] = [FEW, MANY].map((n) => [1, 2, 3].map(() => measure(kernel, n)));
  const seconds = (runs) => median(runs.map((run) => run.seconds));
  return [
    name,
    (((seconds(many) - seconds(few)) / MANY) * 1e9).toFixed(1),
    few[0].megabytes,
    many[0].megabytes,
  ];
});
printTable(["Kernel", "Processor ns an element", "Peak MB for 256", "Peak MB for 17 million"], rows);
