// The transport's speed in modelled cycles, beside the limit of the model and its estimated cost in hardware.
import { join } from "node:path";
import { printTable, scratchDirectory } from "./measure.mjs";
import { costIn, costOfExample, costOfStatements } from "./transport/cost.mjs";
import { ELEMENTS, workloadsIn } from "./transport/workloads.mjs";

const directory = scratchDirectory();
const [plain, pipelined] = [1, 12].map((kernelLatency) => workloadsIn(directory, kernelLatency));

const CABLE_LATENCY = 163;
const PACKET_INTERVAL = 2;
const FLOAT8_LIMIT = (32 / 28) * PACKET_INTERVAL;
const [SMALL, LARGE] = ["torus 2x4", "torus 4x8"];
const TORI = [
  { shape: SMALL, ranks: 8, farthest: 3 },
  { shape: LARGE, ranks: 32, farthest: 6 },
];

const number = (value) =>
  value.toLocaleString("en-US", {
    minimumFractionDigits: value < 100 ? 2 : 0,
    maximumFractionDigits: value < 100 ? 2 : 0,
  });
const whole = (value) => value.toLocaleString("en-US");
const beside = (value, limit) => `${number(value)} (${number(limit)})`;
const costOfLastRun = () => costIn(join(directory, "out"));

async function printRows(title, headings, items, rowOf) {
  const rows = [];
  for (const item of items) rows.push(await rowOf(item));
  console.log(`${title}\n`);
  printTable(headings, rows);
}

await printRows(
  "Estimated cost of the examples' transports, for 32 ranks (and for 255)",
  ["Example", "Kernels", "LUTs", "M20K blocks", "Deepest recurrence"],
  ["ring", "stencil", "collectives"],
  async (name) => {
    const [small, large] = [await costOfExample(name, 32), await costOfExample(name, 255)];
    return [
      name,
      small.kernels,
      ...["luts", "m20k", "recurrence"].map((key) => `${whole(small[key])} (${whole(large[key])})`),
    ];
  },
);

const pushAndPop = ({ among = "comm", source = "peer", suffix = "" }) => `
  SMI_Channel to = SMI_Open_send_channel(n, TYPE, peer, 0, ${among});
  SMI_Channel from = SMI_Open_receive_channel(n, TYPE, ${source}, 0, ${among});
  SMI_Push${suffix}(&to, &x), SMI_Pop${suffix}(&from, &x);`;
const collective =
  (Descriptor, opening, call) =>
  ({ among = "comm" }) =>
    `${Descriptor} c = SMI_Open_${opening}, ${among}); ${call};`;
const broadcast = collective("SMI_BChannel", "bcast_channel(n, TYPE, 0, peer", "SMI_Bcast(&c, &x)");
const allreduce = collective(
  "SMI_AllreduceChannel",
  "allreduce_channel(n, TYPE, SMI_ADD, 0",
  "SMI_Allreduce(&c, &x, &x)",
);
const gather = collective(
  "SMI_GatherChannel",
  "gather_channel(n, n, TYPE, 0, peer",
  "SMI_Gather(&c, &x, &x)",
);

await printRows(
  "LUTs that each form adds to the transport of one port of ints",
  ["Form", "For 32 ranks", "For 255"],
  [
    ["push and pop in a group", pushAndPop, { among: "group" }],
    ["broadcast in a group", broadcast, { among: "group" }],
    ["gather in a group", gather, { among: "group" }],
    ["allreduce in a group", allreduce, { among: "group" }],
    ["pop from any source", pushAndPop, { source: "SMI_ANY_SOURCE" }],
    ["push and pop that do not block", pushAndPop, { suffix: "_nb" }],
    ["push and pop of half", pushAndPop, { type: "half" }],
  ],
  async ([name, statements, form]) => {
    const added = async (maxRanks) =>
      (await costOfStatements(statements(form), { ...form, maxRanks })).luts -
      (await costOfStatements(statements({}), { maxRanks })).luts;
    return [name, await added(32), await added(255)];
  },
);

/** What one more message costs, once the first has been granted. */
const eachOf = (cyclesFor) => (cyclesFor(300) - cyclesFor(100)) / 200;
const wide = (name, shape) => (w) => w.collective(name, shape, { type: "float8" }) / ELEMENTS;

await printRows(
  "Modelled cycles on the 2x4 torus (large: 4x8), and the estimated cost of that program's transport",
  ["Work", "Kernel latency 1", "12", "Limit", "LUTs"],
  [
    ["stream of int, an element", (w) => w.stream({}) / ELEMENTS, 1],
    ["stream of double, an element", (w) => w.stream({ type: "double" }) / ELEMENTS, 1],
    ["stream of float8, an element", (w) => w.stream({ type: "float8" }) / ELEMENTS, FLOAT8_LIMIT],
    [
      "four of those on a pair's four cables",
      (w) => w.stream({ type: "float8", shape: "pair", ports: 4 }) / ELEMENTS,
      FLOAT8_LIMIT,
    ],
    [
      "one of those, with a packet every cycle",
      (w) => w.withPacketInterval(1).stream({ type: "float8" }) / ELEMENTS,
      FLOAT8_LIMIT / PACKET_INTERVAL,
    ],
    ["ping-pong of one int, one way", (w) => w.oneWay(SMALL), CABLE_LATENCY],
    ...[1, 23, 100].map((n) => [
      `successive messages of ${n}, each`,
      (w) => eachOf((messages) => w.stream({ n, messages })),
      Math.max(n, PACKET_INTERVAL),
    ]),
    ["of 150, over three cables", (w) => eachOf((messages) => w.stream({ n: 150, messages, to: 5 })), 150],
    ...["broadcast", "reduce"].flatMap((name) =>
      [11, 100].map((n) => [
        `successive ${name}s of ${n}, each`,
        (w) => eachOf((messages) => w.collective(name, SMALL, { n, messages })),
        n,
      ]),
    ),
    ...["broadcast", "reduce", "allreduce"].flatMap((name) => [
      [`${name} of float8, an element`, wide(name, SMALL), FLOAT8_LIMIT],
      ["the same, large", wide(name, LARGE), FLOAT8_LIMIT],
    ]),
    ...TORI.map(({ shape, farthest }) => [
      shape === SMALL ? "allreduces of one int, each awaiting the last" : "the same, large",
      (w) => w.collective("lockstep", shape, { n: 1, messages: 50 }) / 50,
      2 * farthest * CABLE_LATENCY,
    ]),
    [
      "broadcasts in four groups of 8 at once, large, an element",
      (w) => w.collective("broadcast", LARGE, { row: 8 }) / ELEMENTS,
      1,
    ],
  ],
  async ([name, work, limit]) => [
    name,
    number(work(plain)),
    number(work(pipelined)),
    number(limit),
    whole((await costOfLastRun()).luts),
  ],
);

await printRows(
  "Uses of one port for several peers, in modelled cycles a round, on the 4x8 torus",
  ["Pattern", "1 int, 40 rounds", "12 ints, 40 rounds", "500 ints, 2 rounds"],
  [
    ["rank 0 deals a message to each other rank", "DEAL"],
    ["it collects one from each", "COLLECT"],
    ["it deals, and then collects the replies", "MASTER_AND_WORKERS"],
    ["each rank collects from two children", "TREE"],
    ["rank 0 pushes to two ranks, an element each in turn", "TEE"],
  ],
  ([title, name]) => [
    title,
    ...[
      [1, 40],
      [12, 40],
      [500, 2],
    ].map(([n, rounds]) => number(plain.pattern(name, LARGE, n, rounds) / rounds)),
  ],
);

const SIZES = [4, 128, 4096, 131_072];
await printRows(
  "Bandwidth of one message of float8 in bytes a modelled cycle, and latency, along a line (limit in brackets)",
  ["Cables", ...SIZES.map((n) => (n < 32 ? `${32 * n} B` : `${n / 32} KiB`)), "Cycles one way"],
  [1, 2, 4, 7],
  (to) => [
    to,
    ...SIZES.map((n) =>
      beside(
        (32 * n) / plain.stream({ type: "float8", shape: "line 8", n, to }),
        (32 * n) / (n * FLOAT8_LIMIT + to * CABLE_LATENCY),
      ),
    ),
    beside(plain.oneWay("line 8", to, 20), to * CABLE_LATENCY),
  ],
);

// The busiest kernel makes `shares` times n calls, and no call takes less than a cycle.
const WITH_SHARES = ["scatter", "gather", "allgather", "reduce_scatter", "alltoall"];
function cyclesACall(name, { shape, ranks }) {
  const shares = WITH_SHARES.includes(name) ? ranks : 1;
  const n = Math.min(ELEMENTS, (8 * ELEMENTS) / shares);
  return number(plain.collective(name, shape, { n }) / (n * shares));
}

await printRows(
  "Collectives of ints on tori, in modelled cycles",
  [
    "Collective",
    ...TORI.map(({ ranks }) => `A call, ${ranks} ranks`),
    ...TORI.map(({ ranks }) => `One element, ${ranks} ranks`),
    "LUTs",
  ],
  ["broadcast", "reduce", "allreduce", ...WITH_SHARES, "barrier"],
  async (name) => [
    name,
    ...TORI.map((torus) => (name === "barrier" ? "" : cyclesACall(name, torus))),
    ...TORI.map(({ shape }) => whole(plain.collective(name, shape, { n: 1 }))),
    whole((await costOfLastRun()).luts),
  ],
);
