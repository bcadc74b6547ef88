import { describe, expect, test } from "vitest";
import { program, project } from "../support.js";

const timing = () => project(program("timing"));

test("an iteration takes one cycle, or the cycles of the loops inside it", async () => {
  const forms = [
    ["for", 10, 10],
    ["while", 10, 10],
    ["do", 10, 10],
    ["nested", 30, 30],
    ["a helper's loop of 4 in every other iteration", 5 * 1 + 5 * 4, 20],
    ["around an unrolled loop and do-while(0)", 10, 80],
    ["unrolled by a macro's 4", 3, 10],
    ["left by break", 11, 5],
    ["unrolled around a helper's loop", 30, 30],
    ["nine jumps back", 9, 10],
    ["unrolled by 3, with continue", 4, 5],
    ["unrolled by an empty macro, inside a loop", 10, 80],
  ];
  const { finish } = await project(program("timing"), forms.length);
  const args = ["n=10", ...forms.map((_, form) => `${form}:form=${form}`)];
  const { profile, ranks } = await finish({
    kernels: ["loops"],
    args,
    buffers: ["out=1"],
    strictWarnings: true,
  });
  const ends = profile.kernels.map(({ end }) => end);
  expect(forms.map(([name], form) => [name, ends[form], ranks[form].buffers.out[0]])).toEqual(forms);
});

describe("a channel", () => {
  test("of depth 1 streams a value a cycle, each read in the cycle after its write", async () => {
    const { finish } = await timing();
    for (const reverseOrder of [false, true]) {
      const { out, cycles, profile } = await finish(
        { kernels: ["produce", "consume"], args: ["n=100"], buffers: ["out=1"] },
        { reverseOrder },
      );
      expect({ out, cycles }).toEqual({ out: [4950], cycles: 101 });
      expect(profile.kernels).toMatchObject([
        { name: "produce", end: 100, busy: 100, stalledWriting: 0 },
        {
          name: "consume",
          end: 101,
          busy: 100,
          stalledReading: 1,
          stalls: [{ what: "channel shallow", cycles: 1 }],
        },
      ]);
      expect(profile.fifos).toMatchObject([
        { name: "shallow", depth: 1, values: 100, peak: 1, mean: 100 / 101 },
      ]);
    }
  });

  test("holds exactly its depth, and at least one value", async () => {
    const { out, warnings } = await (await timing()).finish({ kernels: ["fill"], buffers: ["out=2"] });
    expect(out).toEqual([5, 1]);
    expect(warnings).toMatchInlineSnapshot(`
      "app.cl:59:13: warning: channel shallow still holds 1 value at the end, on rank 0
         59 | channel int shallow;
            |             ^~~~~~~
      help: read as many values as are written; in hardware the next launch would find these
      app.cl:60:13: warning: channel five still holds 5 values at the end, on rank 0
         60 | channel int five __attribute__((depth(5)));
            |             ^~~~
      help: read as many values as are written; in hardware the next launch would find these
      "
    `);
  });

  test("takes one value a cycle and gives one a cycle", async () => {
    const { out } = await (await timing()).finish({ kernels: ["within_one_cycle"], buffers: ["out=5"] });
    expect(out).toEqual([1, 0, 0, 1, 0]);
  });
});

describe("a kernel latency of 12", () => {
  const kernelLatency = 12;

  test("delays each value by 11 more cycles, at the same rate", async () => {
    const { finish } = await timing();
    const options = { kernels: ["produce", "consume"], args: ["n=100"], buffers: ["out=1"], kernelLatency };
    for (const reverseOrder of [false, true]) {
      const { out, cycles, profile } = await finish(options, { reverseOrder });
      expect({ out, cycles }).toEqual({ out: [4950], cycles: 112 });
      expect(profile.kernels[0]).toMatchObject({ name: "produce", end: 100 });
    }
  });

  test("holds 11 values beyond a channel's depth", async () => {
    const { out } = await (await timing()).finish({ kernels: ["fill"], buffers: ["out=2"], kernelLatency });
    expect(out).toEqual([16, 12]);
  });

  test("delays a cable's packets, at the same rate", async () => {
    const { finish } = await project(program("cable"), 2);
    const args = ["sends=0", "receives=0", "wait=0", "0:sends=1000", "1:receives=1000"];
    const { cycles } = await finish({
      kernels: ["send", "receive"],
      args,
      buffers: ["out=1"],
      kernelLatency,
    });
    expect(cycles).toBe(2 * 999 + 11 + 163 + 1);
  });
});

test("a value in a long pipeline is no deadlock to a kernel that polls for it", async () => {
  const { finish } = await timing();
  const options = { args: ["n=10", "lane=0"], kernelLatency: 1000 };
  expect((await finish({ ...options, kernels: ["late", "await_lane"], buffers: ["out=1"] })).cycles).toBe(
    1011,
  );
  // This one is parked, and polls lane 0 in every third cycle.
  expect((await finish({ ...options, kernels: ["late", "take_turns"] })).cycles).toBe(1012);
});

describe("a polling loop", () => {
  test("counts its failures exactly, in a variable or in memory", async () => {
    const { finish } = await timing();
    const options = { args: ["n=5000", "lane=0"], buffers: ["out=1"] };
    expect((await finish({ ...options, kernels: ["late", "count_privately"] })).out).toEqual([5001]);
    expect((await finish({ ...options, kernels: ["late", "count_in_memory"] })).out).toEqual([5002]);
  });

  test("that takes turns wakes at the right turn", async () => {
    const delays = [3000, 3001, 3002];
    const { finish } = await project(program("timing"), delays.length);
    const args = ["lane=1", ...delays.map((n, rank) => `${rank}:n=${n}`)];
    const { profile } = await finish({ kernels: ["late", "take_turns"], args });
    // Lane 1 is polled in cycles 1, 4, 7, ..., and the iteration that succeeds takes its cycle too.
    expect(profile.kernels.filter(({ name }) => name === "take_turns").map(({ end }) => end)).toEqual([
      3002, 3005, 3005,
    ]);
  });

  test("sees another kernel's write to memory", async () => {
    const { cycles } = await (
      await timing()
    ).finish({ kernels: ["raise_flag", "await_flag"], args: ["n=9000"], buffers: ["out=1"] });
    expect([9000, 9001]).toContain(cycles);
  });
});

test("--until stops the others in that very cycle, on every rank", async () => {
  const { finish } = await project(program("timing"), 3);
  const args = ["form=0", "n=10", "1:n=1000"];
  const { cycles, ranks } = await finish({
    kernels: ["loops", "tally"],
    until: ["loops"],
    args,
    buffers: ["out=1", "tally.out=1"],
  });
  expect(cycles).toBe(1000);
  expect(ranks.map(({ buffers }) => buffers["tally.out"][0])).toEqual([1001, 1001, 1001]);
});

test("--max-cycles allows exactly that many", async () => {
  const { run } = await timing();
  const options = { kernels: ["loops"], args: ["form=0", "n=5000"], buffers: ["out=1"] };
  expect(await run({ ...options, maxCycles: 5000 })).toMatchObject({ status: "ok", cycles: 5000 });
  const stopped = await run({ ...options, maxCycles: 4999 });
  expect(stopped).toMatchObject({ status: "timeout", cycles: 4999 });
  expect(stopped.explanation).toMatchInlineSnapshot(`
    "error: still running after 4,999 modelled cycles
    app.cl:16:20: note: rank 0, kernel loops: is running
       16 |     if (form == 0) for (int i = 0; i < n; i++) sum++;
          |                    ^~~
    help: raise --max-cycles; if a kernel is meant to run for ever, name the others with --until
    "
  `);
});

describe("a cable", () => {
  const stream = (count: number, wait = 0) => ({
    kernels: ["send", "receive"],
    args: ["sends=0", "receives=0", `wait=${wait}`, `0:sends=${count}`, `1:receives=${count}`],
    buffers: ["out=1"],
  });

  test("takes a packet every 2 cycles and delivers it 163 later, unless told otherwise", async () => {
    const { finish } = await project(program("cable"), 2);
    const { cycles, ranks, profile } = await finish(stream(1000));
    expect([cycles, ranks[1].buffers.out]).toEqual([2 * 999 + 163 + 1, [499500]]);
    expect(profile.cables[0]).toMatchObject({
      from: { rank: 0, channel: 1 },
      to: { rank: 1, channel: 0 },
      packets: 1000,
      fullCycles: 0,
    });
    expect((await finish({ ...stream(1000), cableLatency: 1, packetInterval: 1 })).cycles).toBe(999 + 1 + 1);
    expect((await finish({ ...stream(1000), cableLatency: 5000, packetInterval: 3 })).cycles).toBe(
      3 * 999 + 5000 + 1,
    );
  });

  test("pushes back once it holds a round trip's packets and both channels' depths", async () => {
    const { finish } = await project(program("cable"), 2);
    const held = 163 + 1 + 1;
    expect((await finish({ kernels: ["offer"], buffers: ["out=1"] })).out).toEqual([held]);
    // The first read, in cycle 10,000, lets packet 166 enter 163 cycles later.
    const { cycles, profile } = await finish(stream(held + 1, 10_000));
    expect([cycles, profile.cables[0].fullCycles]).toEqual([10_000 + 163 + 163 + 1, 10_163 - 2 * held]);
  });

  test("with a packet on its way is no deadlock to a kernel that polls it", async () => {
    const { finish } = await project(program("cable"), 2);
    const args = ["sends=0", "receives=0", "0:sends=1", "1:receives=1"];
    expect(
      (await finish({ kernels: ["send", "poll"], args, buffers: ["out=1"], cableLatency: 9000 })).cycles,
    ).toBe(9001);
  });
});
