import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import type { RunOptions } from "../../../src/emulator/generate-and-emulate.js";
import { program, project } from "../support.js";

/** How long the transport takes to fill up, and how much it holds, is not these tests' business. */
const withoutTransportFigures = (text: string) =>
  text
    .replace(/after [\d,]+ modelled/, "after N modelled")
    .replace(/[\d,]+( to [\d,]+)? of 100,000/g, "N of 100,000");

async function deadlock(ranks: number, kernels: string[], options: RunOptions = {}) {
  const result = await (
    await project(program("deadlocks"), ranks, {}, { maxRanks: 32, ...options })
  ).run({ kernels, ...options });
  expect(result.status).toBe("deadlock");
  return { ...result, text: withoutTransportFigures(result.explanation) };
}

test("a ring of pops is told once for 32 ranks, and as data", async () => {
  const { text, deadlock: found } = await deadlock(32, ["pop_first"]);
  expect(text).toMatchInlineSnapshot(`
    "error: deadlock after N modelled cycles
    app.cl:10:9: note: ranks 0-31, kernel pop_first: waits in pop on port 0 from rank (r - 1) mod 32, 0 of 10 elements done
       10 |         SMI_Pop(&from, &x);
          |         ^~~~~~~
    note: each waits for the next: rank 0 -> rank 31 -> rank 30 -> ... 27 more ... -> rank 2 -> rank 1 -> rank 0
    help: let one of them push before it pops
    "
  `);
  expect(found!.cycle.map(({ rank }) => rank)).toEqual(Array.from({ length: 32 }, (_, i) => (32 - i) % 32));
  expect(found!.origin).toEqual(found!.cycle);
  expect(found!.waiting[5]).toMatchObject({
    ...{ rank: 5, kernel: "pop_first", state: "waiting", location: { line: 10, column: 9 } },
    call: { operation: "pop", port: 0, peer: 4, done: 0, total: 10 },
  });
});

test("pushes beyond the degree", async () => {
  expect((await deadlock(4, ["push_first"], { args: ["pops=100000"] })).text).toMatchInlineSnapshot(`
    "error: deadlock after N modelled cycles
    app.cl:17:38: note: ranks 0-3, kernel push_first: waits in push on port 1 to rank 3 - r, N of 100,000 elements done
       17 |     for (int i = 0; i < 100000; i++) SMI_Push(&to, &i);
          |                                      ^~~~~~~~
    note: each waits for the next: rank 0 -> rank 3 -> rank 0
    help: open port 1 with SMI_Open_send_channel_ad and an asynchronicity degree of 100000; or pop while pushing, in the same loop or in another kernel
    "
  `);
});

test("a sender that has returned, seen from a helper function", async () => {
  const { text, deadlock: found } = await deadlock(2, ["short_sender", "receiver"]);
  expect(text).toMatchInlineSnapshot(`
    "error: deadlock after N modelled cycles
    app.cl:23:40: note: rank 1, kernel receiver: waits in pop on port 2 from rank 0, 7 of 10 elements done
       23 |     for (int i = 0, x; i < count; i++) SMI_Pop(from, &x);
          |                                        ^~~~~~~
    note: kernel short_sender has already returned on rank 0, so it can no longer push on port 2
    help: check that it pushes every element of this message, to this rank and on this port
    "
  `);
  expect(found).toMatchObject({
    cycle: [],
    origin: [
      { rank: 0, kernel: "short_sender" },
      { rank: 1, kernel: "receiver" },
    ],
  });
});

test("a sender that was not started", async () => {
  expect((await deadlock(2, ["receiver"])).text).toMatchInlineSnapshot(`
    "error: deadlock after N modelled cycles
    app.cl:23:40: note: rank 1, kernel receiver: waits in pop on port 2 from rank 0, 0 of 10 elements done
       23 |     for (int i = 0, x; i < count; i++) SMI_Pop(from, &x);
          |                                        ^~~~~~~
    note: kernel short_sender would push on port 2 on rank 0, but was not started
    help: add --kernel short_sender
    "
  `);
});

test("a rank that skips a collective", async () => {
  expect((await deadlock(4, ["crossed"], { args: ["skipping=2", "swapping=-1"] })).text)
    .toMatchInlineSnapshot(`
    "error: deadlock after N modelled cycles
    app.cl:42:5: note: ranks 0-1, 3, kernel crossed: waits in barrier on port 3
       42 |     SMI_Barrier(&barrier);
          |     ^~~~~~~~~~~
    note: kernel crossed has already returned on rank 2, so it can no longer complete the barrier on port 3
    help: every rank must make every call of a collective
    "
  `);
});

test("collectives in different orders", async () => {
  expect((await deadlock(4, ["crossed"], { args: ["skipping=-1", "swapping=3"] })).text)
    .toMatchInlineSnapshot(`
    "error: deadlock after N modelled cycles
    app.cl:42:5: note: ranks 0-2, kernel crossed: waits in barrier on port 3
       42 |     SMI_Barrier(&barrier);
          |     ^~~~~~~~~~~
    app.cl:41:27: note: rank 3, kernel crossed: waits in broadcast on port 4 with root 0, 0 of 1 elements done
       41 |     if (RANK == swapping) SMI_Bcast(&broadcast, &x);
          |                           ^~~~~~~~~
    note: each waits for the next: rank 0 -> rank 3 -> rank 0
    help: make these calls in the same order on every rank, or move one of them to a kernel of its own
    "
  `);
});

test("the halves of a collective too far apart", async () => {
  expect((await deadlock(2, ["halves"])).text).toMatchInlineSnapshot(`
    "error: deadlock after N modelled cycles
    app.cl:48:38: note: ranks 0-1, kernel halves: waits in allreduce push on port 5, N of 100,000 elements done
       48 |     for (int i = 0; i < 100000; i++) SMI_Allreduce_push(&sum, &i);
          |                                      ^~~~~~~~~~~~~~~~~~
    note: kernel halves on rank 0 waits for a call that only it can make
    help: open port 5 with SMI_Open_allreduce_channel_ad and an asynchronicity degree of 100000; or pop while pushing, in the same loop or in another kernel
    "
  `);
});

test("tables that send packets round in circles or nowhere", async () => {
  const { directory, run } = await project(program("deadlocks"), 2);
  // Rank 0 sends rank 1's packets to a channel that has no cable.
  for (const channel of [0, 1, 2, 3])
    writeFileSync(
      join(directory, `smi-build/smi-routes/cks-rank0-channel${channel}`),
      Uint8Array.of(1, channel === 3 ? 0 : 4),
    );
  expect(withoutTransportFigures((await run({ kernels: ["short_sender", "receiver"] })).explanation))
    .toMatchInlineSnapshot(`
    "error: deadlock after N modelled cycles
    app.cl:23:40: note: rank 1, kernel receiver: waits in pop on port 2 from rank 0, 0 of 10 elements done
       23 |     for (int i = 0, x; i < count; i++) SMI_Pop(from, &x);
          |                                        ^~~~~~~
    note: both ends are ready, but their packets are stuck in the network
    help: use routes with no cycle (--strategy safe) and credits (--p2p-rendezvous on); \`smi routes --verify\` checks the tables
    "
  `);
});

test("plain channels in different orders", async () => {
  expect((await deadlock(2, ["fork", "join"])).explanation).toMatchInlineSnapshot(`
    "error: deadlock after 32 modelled cycles
    app.cl:56:34: note: ranks 0-1, kernel fork: waits to write channel first
       56 |     for (int i = 0; i < 10; i++) write_channel_intel(first, i);
          |                                  ^~~~~~~~~~~~~~~~~~~
    app.cl:61:5: note: ranks 0-1, kernel join: waits to read channel second
       61 |     read_channel_intel(second);
          |     ^~~~~~~~~~~~~~~~~~
    note: each waits for the next, on rank 0: fork -> join -> fork
    help: make the full channel deeper, or read and write the channels in the same order
    "
  `);
});

test("a poller behind an autorun kernel whose input nobody writes", async () => {
  expect((await deadlock(1, ["poller"], { buffers: ["out=1"] })).text).toMatchInlineSnapshot(`
    "error: deadlock after N modelled cycles
    app.cl:66:47: note: rank 0, kernel relay: waits to read channel unwritten[1][2]
       66 |     while (true) write_channel_intel(relayed, read_channel_intel(unwritten[1][2]));
          |                                               ^~~~~~~~~~~~~~~~~~
    app.cl:70:46: note: rank 0, kernel poller: waits to read channel relayed
       70 |     for (bool valid = false; !valid;) *out = read_channel_nb_intel(relayed, &valid);
          |                                              ^~~~~~~~~~~~~~~~~~~~~
    note: no kernel on rank 0 has a call to write channel unwritten[1][2]
    help: give the channel both a writer and a reader
    "
  `);
});

test("a loop on memory that nobody changes", async () => {
  expect((await deadlock(2, ["spinner"], { buffers: ["out=100000"] })).text).toMatchInlineSnapshot(`
    "error: deadlock after N modelled cycles
    app.cl:74:5: note: ranks 0-1, kernel spinner: goes round a loop in which nothing changes
       74 |     while (*out == 0) {}
          |     ^~~~~
    note: nothing can change what kernel spinner tests in its loop on ranks 0-1
    help: check the loop's condition; if the kernel is meant to run for ever, name the others with --until
    "
  `);
});

test("an io channel with no cable", async () => {
  expect((await (await project(program("cable"))).run({ kernels: ["listen"] })).explanation)
    .toMatchInlineSnapshot(`
    "error: deadlock after 0 modelled cycles
    app.cl:27:28: note: rank 0, kernel listen: waits to read channel nowhere
       27 | kernel void listen(void) { read_channel_intel(nowhere); }
          |                            ^~~~~~~~~~~~~~~~~~
    note: io channel "pcie" has no cable on rank 0
    help: the emulator joins only "kernel_output_chN" to "kernel_input_chN", where the topology has a cable
    "
  `);
});

test("a free-running timer hides no deadlock, and an autorun kernel that can still help prevents one", async () => {
  const { run } = await project(program("deadlocks"), 2, {}, { defines: ["WITH_TIMER"] });
  expect((await run({ kernels: ["pop_first"] })).deadlock!.cycle).toHaveLength(2);
  expect(await run({ kernels: ["poller"], buffers: ["out=1"] })).toMatchObject({
    status: "ok",
    ranks: [{ buffers: { out: [42] } }, {}],
  });
});

test("a run that is stopped tells how far each stream has come", async () => {
  const { run } = await project(program("misuse"), 2, {}, { maxRanks: 32 });
  const stoppedAt = (maxCycles: number) =>
    run({
      kernels: ["rounds"],
      args: ["rounds=1", "count=100000", "calls=100000"],
      buffers: ["out=1"],
      maxCycles,
    });
  const [early, late] = [await stoppedAt(2000), await stoppedAt(2007)];
  expect(withoutTransportFigures(early.explanation)).toMatch(
    /app.cl:11:28: note: rank 0, kernel rounds: (is|waits) in push on port 0 to rank 1, N of 100,000 elements done/,
  );
  // The stream runs at an element a cycle by then.
  expect(late.standings![0].call!.done - early.standings![0].call!.done).toBe(7);
});
