import { expect, test } from "vitest";
import { project } from "../emulator/support.js";
import { analyzed, kernel } from "./support.js";

test("a barrier that is opened with a count is told to drop it", () => {
  const { operations, report } = analyzed(
    kernel("SMI_BarrierChannel c = SMI_Open_barrier_channel(n, 4, comm); SMI_Barrier(&c);"),
  );
  expect(operations).toBe("barrier 4");
  expect(report).toContain("app.cl:4:49: warning: 'n' is taken for the barrier's count, which has no effect");
  expect(report).toContain("help: drop the count, and write SMI_Open_barrier_channel(port, comm)");
});

test("it runs all the same, from a macro and on a group too, and its count is still evaluated", async () => {
  const source = `#include <smi.h>
#define OPEN(count, port, among) SMI_Open_barrier_channel(count, port, among)
kernel void app(global int *out, int rounds, SMI_Comm comm) {
  SMI_BarrierChannel all = SMI_Open_barrier_channel(rounds, 0, comm);
  SMI_BarrierChannel alone = OPEN((*out)++, 1, SMI_Comm_group(comm, SMI_Comm_rank(comm), 1, 1));
  SMI_BarrierChannel again = OPEN(1, 2, comm);
  for (int i = 0; i < 3; i++) { SMI_Barrier(&all); SMI_Barrier(&alone); SMI_Barrier(&again); *out += 10; }
}`;
  const { finish } = await project(source, 2);
  const { out } = await finish({ args: ["rounds=3"], buffers: ["out=1"], strictWarnings: true });
  expect(out).toEqual([31]);
});
