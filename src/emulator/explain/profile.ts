// Where the cycles went: for each kernel, FIFO and cable.
import type { Job } from "../runner/job.js";
import type { Outcome, RawKernel } from "../runner/raw-report.js";
import type { CableProfile, FifoProfile, KernelProfile, KernelTimeline, Profile } from "../result.js";
import { describePort } from "../../diagnostics/wording.js";

function timelineOf({ start, end, timelines }: RawKernel, bucketCycles: number): KernelTimeline | undefined {
  if (!timelines) return undefined;
  const [stalledReading, stalledWriting, stalledOnMemory] = timelines;
  const busy = stalledReading.map((reading, i) => {
    const alive = Math.min(end, (i + 1) * bucketCycles) - Math.max(start, i * bucketCycles);
    return Math.max(0, alive - reading - stalledWriting[i] - (stalledOnMemory?.[i] ?? 0));
  });
  return { busy, stalledReading, stalledWriting, ...(stalledOnMemory && { stalledOnMemory }) };
}

function profileKernels({ programs, model }: Job, { ranks, bucketCycles }: Outcome): KernelProfile[] {
  return ranks.flatMap(({ kernels }, rank) =>
    kernels.map((kernel) => {
      const {
        name,
        start,
        end,
        stalled: [stalledReading, stalledWriting, stalledOnMemory],
        memoryBytes,
      } = kernel;
      const stalls = kernel.stalls.map(({ site, channel, operation, port, cycles }) => ({
        location: programs[rank].locate(site),
        what: operation
          ? describePort({ operation, port })
          : channel
            ? `channel ${channel}`
            : "global memory",
        cycles,
      }));
      return {
        ...{
          rank,
          name,
          transport: programs[rank].kernels[kernel.index].transport,
          start,
          end,
          returned: kernel.state === "returned",
        },
        ...{
          busy: Math.max(0, end - start - stalledReading - stalledWriting - stalledOnMemory),
          stalledReading,
          stalledWriting,
        },
        ...(model.memoryBandwidth && { stalledOnMemory, memoryBytes }),
        stalls: stalls.sort((a, b) => b.cycles - a.cycles),
        timeline: timelineOf(kernel, bucketCycles),
      };
    }),
  );
}

function profileFifos({ programs, circuits }: Job, { ranks, cycles }: Outcome): FifoProfile[] {
  return ranks.flatMap(({ channels }, rank) =>
    channels.flatMap(
      ({ name, declaration, depth, values, peak, valueCycles, fullCycles, writer, reader }) => {
        const { io, transport } = programs[rank].channels[declaration];
        const mean = valueCycles / Math.max(1, cycles);
        // A circuit keeps its FIFOs to itself.
        return io || (transport && circuits)
          ? []
          : [{ rank, name, transport, depth, values, peak, mean, fullCycles, writer, reader }];
      },
    ),
  );
}

function profileCables(
  { wires, model, timelines }: Job,
  { ranks, cycles, bucketCycles }: Outcome,
): CableProfile[] {
  const unused = timelines ? Array<number>(Math.ceil(cycles / bucketCycles)).fill(0) : undefined;
  return wires.map(({ from, to, output }) => {
    const {
      values = 0,
      fullCycles = 0,
      timeline = unused,
    } = ranks[from.rank].channels.find(({ declaration }) => declaration === output) ?? {};
    return {
      from,
      to,
      packets: values,
      use: Math.min(1, (values * model.packetInterval) / Math.max(1, cycles)),
      fullCycles,
      timeline,
    };
  });
}

export function profileOf(job: Job, outcome: Outcome): Profile {
  return {
    ...job.model,
    bucketCycles: outcome.bucketCycles,
    kernels: profileKernels(job, outcome),
    fifos: profileFifos(job, outcome),
    cables: profileCables(job, outcome),
  };
}
