// How a CKS shares a cable among its inputs, at each pace that a cable may have. A float8 is 8/7 of a packet.
import { expect, test } from "vitest";
import { lineCabling, upTo } from "../../src/topology/shapes.js";
import { cluster, outputs, sabotage } from "./support/cluster.js";
import { scriptedCluster } from "./support/script.js";

const COUNT = 1400;
const PACKETS = (COUNT * 8) / 7;
const START = 400;

const build = () =>
  scriptedCluster(
    upTo(5).map((team) => ({ operation: "stream", type: "float8", team })),
    lineCabling(2),
  );

/** When each of so many streams from rank 0 has arrived. */
async function arrivals(built, streams: number, packetInterval: number) {
  const steps = upTo(streams).map((port) => ({ port, count: COUNT, root: 0, to: 1 }));
  const { profile } = await built.check(steps, { packetInterval });
  return upTo(streams).map(
    (team) => profile.kernels.find(({ rank, name }) => rank === 1 && name === `take${team}`)!.end,
  );
}

const evenness = (ends: number[]) => Math.min(...ends) / Math.max(...ends);

test("any number of streams fill a cable that takes a packet every cycle, or every second", async () => {
  const built = await build();
  for (const interval of [1, 2]) {
    for (const streams of [1, 2, 5]) {
      const last = Math.max(...(await arrivals(built, streams, interval)));
      expect.soft(last).toBeLessThanOrEqual(START + 1.02 * streams * PACKETS * interval);
    }
  }
});

test("no stream starves, since an output that refuses a packet is reserved for it", async () => {
  const built = await build();
  for (const interval of [1, 2, 5])
    expect.soft(evenness(await arrivals(built, 4, interval))).toBeGreaterThan(0.95);
  sabotage(built, /has_claim \| !reserved\[\d+\]/g, "$& | true");
  sabotage(built, /hurries = chooses/g, "$& & false");
  expect(evenness(await arrivals(built, 4, 5))).toBeLessThan(0.6);
});

test("a CKS with more inputs than a word has bits serves them all", async () => {
  // Ports are dealt to the four in turn, and each has four more inputs. So CKS 0 has 34, and the others 33.
  const ports = upTo(117);
  const each = (line: (port: number) => string) => ports.map(line).join("\n");
  const { run } = await cluster(
    `#include <smi.h>
    __kernel void app(__global int *out, SMI_Comm comm) {
        SMI_Channel c;
        int x;
        const int other = 1 - SMI_Comm_rank(comm);
        ${each((port) => `c = SMI_Open_send_channel(1, SMI_INT, other, ${port}, comm); x = ${port} + other; SMI_Push(&c, &x);`)}
        ${each((port) => `c = SMI_Open_receive_channel(1, SMI_INT, other, ${port}, comm); SMI_Pop(&c, &x); *out++ = x;`)}
    }`,
    lineCabling(2),
    { p2pRendezvous: false },
  );
  const expected = upTo(2).map((rank) => ports.map((port) => port + rank));
  expect(outputs(await run({ buffers: [`out=${ports.length}`] }))).toEqual(expected);
});
