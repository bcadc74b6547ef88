// What the emulator says of groups, of any source, and of calls that do not block.
import { describe, expect, test } from "vitest";
import { program, project } from "../support.js";

async function run(ranks: number, kernels: string, args = "") {
  const result = await (
    await project(program("groups"), ranks, {}, { maxRanks: 32 })
  ).run({
    kernels: kernels.split(" "),
    args: args.match(/\S+/g) ?? [],
    buffers: ["failures=1"],
    maxCycles: 500_000,
  });
  // How long the transport takes, and how much it holds, is not these tests' business.
  const text = (result.warnings + result.explanation)
    .replace(/after [\d,]+ modelled cycles?/, "after N modelled cycles")
    .replace(/[\d,]+( to [\d,]+)? of 100,000/g, "N of 100,000")
    .replace(/^ +\d* \|.*\n/gm, "");
  return { ...result, text };
}

const ROWS = "group=0,1,2 2:group=2,1,2 3:group=2,1,2";
const THEN_COLUMNS = "then=0,2,2 1:then=1,2,2 3:then=1,2,2";

describe("groups", () => {
  test("may use a port side by side, and then others in turn", async () => {
    expect(await run(4, "meet", `${ROWS} ${THEN_COLUMNS}`)).toMatchObject({ status: "ok", text: "" });
    expect(await run(4, "meet", `${ROWS} then=0,1,4`)).toMatchObject({ status: "ok", text: "" });
    expect(await run(4, "spread", `${ROWS} root=0 2:root=1 3:root=1`)).toMatchObject({
      status: "ok",
      text: "",
    });
  });

  test("a caller outside its group", async () => {
    expect((await run(4, "spread", "group=0,1,3 root=0")).text).toMatchInlineSnapshot(`
      "app.cl:19:5: error: rank 3, kernel spread: broadcast on port 1 has the group {0, 1, 2}, which leaves this rank out
      help: only members use a group's channel; guard this call with SMI_Group_rank(group) >= 0
      "
    `);
  });

  test("a root or destination outside its group", async () => {
    expect((await run(4, "spread", `${ROWS} root=2`)).text).toMatchInlineSnapshot(`
      "app.cl:19:5: error: ranks 0-1, kernel spread: broadcast on port 1 has root 2, but in the group {0, 1} the ranks are 0 to 1
      note: likewise on ranks 2-3
      help: count the root within the group, as SMI_Group_rank does
      "
    `);
    expect((await run(4, "in_columns", "source=-9 destination=2")).text).toContain(
      "push on port 2 has destination 2, but in the group {0, 2} the ranks are 0 to 1",
    );
  });

  test("a source outside its group waits for ever", async () => {
    expect((await run(4, "in_columns", "source=2 destination=0")).text).toMatchInlineSnapshot(`
      "error: deadlock after N modelled cycles
      app.cl:28:23: note: ranks 0-3, kernel in_columns: waits in pop on port 2 from rank 2 of its group (no such rank), 0 of 1 elements done
      note: kernel in_columns on ranks 0-3 pops from a rank that is not in its group, and so waits for ever
      help: count the source within the group, or guard the call; if the kernel is meant to wait for ever, name the others with --until
      "
    `);
  });

  test("a group that leaves the cluster, or has no ranks", async () => {
    expect((await run(4, "spread", "group=0,1,6 root=0")).text).toMatchInlineSnapshot(`
      "app.cl:19:5: error: ranks 0-3, kernel spread: broadcast on port 1 has the group {0, 1, ..., 5}, but the ranks are 0 to 3
      help: check SMI_Comm_group(comm, first, stride, size): its last rank is first + stride * (size - 1)
      "
    `);
    for (const group of ["-1,1,3", "0,0,2", "0,1,0", "0,2147483647,3"])
      expect((await run(2, "spread", `group=${group} root=0`)).faults![0].code).toBe("bad-group");
  });

  test("members that disagree on the group, or on the root within it", async () => {
    expect((await run(4, "spread", "group=0,1,4 3:group=2,1,2 root=0")).text).toMatchInlineSnapshot(`
      "app.cl:19:5: error: rank 3, kernel spread: broadcast on port 1 has the group {2, 3}, but rank 2 has the group {0, 1, 2, 3}
      app.cl:19:5: note: rank 2 calls it here
      help: open a collective with the same group on every member, and use a port's groups in the same order
      "
    `);
    expect((await run(4, "spread", `${ROWS} root=0 3:root=1`)).text).toContain(
      "rank 3, kernel spread: broadcast on port 1 has a root of 1, but rank 2 has 0",
    );
  });

  test("a member that has only ever used another group", async () => {
    const { deadlock } = await run(4, "meet", `${ROWS} then=0,0,-1 0:group=0,2,2 1:group=1,1,1`);
    expect(deadlock!.cause).toBe(
      "kernel meet has already returned on rank 2, where it used port 0 with the group {2, 3} and never with the group {0, 2}",
    );
  });

  test("a wait is traced within the group alone", async () => {
    const { text, deadlock } = await run(4, "meet", `${ROWS} then=0,0,-1 3:group=0,0,-1`);
    expect(text).toMatchInlineSnapshot(`
      "error: deadlock after N modelled cycles
      app.cl:11:27: note: rank 2, kernel meet: waits in barrier on port 0 of the group {2, 3}
      note: kernel meet has already returned on rank 3, so it can no longer complete the barrier on port 0
      help: every member must make every call of a collective
      "
    `);
    expect(deadlock!.waiting).toMatchObject([{ rank: 2, call: { group: { first: 2, stride: 1, size: 2 } } }]);
  });

  test("a cycle of pops runs through the ranks that the group names", async () => {
    const { deadlock } = await run(4, "in_columns", "source=1 2:source=0 3:source=0 destination=0");
    expect(deadlock!.cause).toBe("each waits for the next: rank 0 -> rank 2 -> rank 0");
  });
});

describe("any source", () => {
  const farm = (args: string) => run(4, "0:collect 1:report 2:report 3:report", `count=3 calls=3 ${args}`);

  test("is matched with each sender's message", async () => {
    expect(await farm("messages=3")).toMatchObject({ status: "ok", text: "" });
    expect((await farm("messages=2")).diagnostics).toMatchObject([{ code: "unread-data" }]);
  });

  test("waits for every sender", async () => {
    const { text, deadlock } = await farm("messages=4");
    expect(text).toMatchInlineSnapshot(`
      "error: deadlock after N modelled cycles
      app.cl:35:41: note: rank 0, kernel collect: waits in pop on port 3 from any rank, 0 of 3 elements done
      note: kernel report has already returned on ranks 1-3, so it can no longer push on port 3
      help: check that as many messages are sent to this rank as it takes; if kernel collect is meant to run for ever, name the others with --until
      "
    `);
    expect(deadlock!.waiting[0].call).toEqual({
      operation: "pop",
      port: 3,
      anySource: true,
      done: 0,
      total: 3,
    });
  });

  test("waits for one sender once its message has begun", async () => {
    const { deadlock } = await farm("messages=3 2:calls=2");
    expect(deadlock!.waiting[0].call).toMatchObject({ anySource: true, peer: 2, done: 2 });
    expect(deadlock!.cause).toContain("has already returned on rank 2,");
  });
});

describe("calls that do not block", () => {
  test("count only what moves, and their failures are stalls of their port", async () => {
    const { text, ranks, profile } = await run(3, "poll_ring", "starts=0 0:starts=1");
    const [{ stalls }] = profile.kernels.filter(({ name }) => name === "poll_ring");
    expect([text, stalls[0].what]).toEqual(["", "pop on port 4"]);
    expect(stalls[0].cycles).toBeGreaterThan(3 * 163);
    // A few failed polls are work, since they ask the transport for the element.
    expect(stalls[0].cycles / Number(ranks[0].buffers.failures[0])).toBeCloseTo(1, 1);
  });

  test("hide no deadlock, even if their failures are counted", async () => {
    expect((await run(3, "poll_ring", "starts=0")).text).toMatchInlineSnapshot(`
      "error: deadlock after N modelled cycles
      app.cl:49:13: note: ranks 0-2, kernel poll_ring: polls pop on port 4 from rank (r - 1) mod 3, 0 of 1 elements done
      note: each waits for the next: rank 0 -> rank 2 -> rank 1 -> rank 0
      help: let one of them push before it pops
      "
    `);
  });

  test("commit their port to a source until it answers", async () => {
    expect((await run(3, "0:poll_each")).text).toMatchInlineSnapshot(`
      "app.cl:68:9: error: rank 0, kernel poll_each: pop on port 7 from rank 1 begins while an SMI_Pop_nb from another source has had no element
      app.cl:68:9: note: pop on port 7 from rank 0 has done 0 of 1
      help: a poll commits its port to that source; to poll several, use SMI_ANY_SOURCE, or a port each
      "
    `);
  });

  test("are all named when a kernel polls several", async () => {
    expect((await run(2, "poll_both")).text).toMatchInlineSnapshot(`
      "error: deadlock after N modelled cycles
      app.cl:60:74: note: ranks 0-1, kernel poll_both: polls push on port 5 to rank 1 - r, N of 100,000 elements done
      app.cl:60:42: note: ranks 0-1, kernel poll_both: polls pop on port 6 from rank 1 - r, 0 of 1 elements done
      note: each waits for the next: rank 0 -> rank 1 -> rank 0
      help: open port 5 with SMI_Open_send_channel_ad and an asynchronicity degree of 100000; or pop while pushing, in the same loop or in another kernel
      "
    `);
  });
});
