// The file of `smi run --trace`, in the Trace Event format that Perfetto opens. A rank is a process, a kernel is a
// thread of slices, and the busy share of each kernel and cable is a counter.
import type { KernelProfile, RunResult } from "../emulator/result.js";
import { cableName, formatPlace } from "../diagnostics/wording.js";
import { type State, statesOf } from "./analysis.js";

type TraceEvent = Record<string, unknown>;

const STATE_NAMES: Readonly<Record<State, string>> = {
  busy: "busy",
  stalledReading: "stalled reading",
  stalledWriting: "stalled writing",
  stalledOnMemory: "stalled on memory",
};
/** A bucket is named after a state that fills this much of it. */
const DOMINANT = 0.75;

type Counts = Partial<Record<State, number>>;

interface Phase extends Counts {
  readonly name: string;
  readonly start: number;
  end: number;
}

/** Joins neighbouring buckets in which a kernel does the same. */
function phasesOf(
  { start, end, timeline }: KernelProfile,
  bucketCycles: number,
  states: readonly State[],
): Phase[] {
  const phases: Phase[] = [];
  timeline?.busy.forEach((_, bucket) => {
    const cyclesIn = (state: State): number => timeline[state]?.[bucket] ?? 0;
    const total = states.reduce((sum, state) => sum + cyclesIn(state), 0);
    if (total === 0) return;
    const dominant = states.find((state) => cyclesIn(state) >= DOMINANT * total);
    const name = dominant ? STATE_NAMES[dominant] : "partly stalled";
    if (phases.at(-1)?.name !== name) {
      const from = Math.max(start, bucket * bucketCycles);
      phases.push({ name, start: from, end: from });
    }
    const phase = phases[phases.length - 1];
    phase.end = Math.min(end, (bucket + 1) * bucketCycles);
    for (const state of states) phase[state] = (phase[state] ?? 0) + cyclesIn(state);
  });
  return phases;
}

function cycleCounts(counts: Counts, states: readonly State[]): Record<string, number | undefined> {
  return Object.fromEntries(states.map((state) => [`cycles ${STATE_NAMES[state]}`, counts[state]]));
}

class Trace {
  readonly events: TraceEvent[] = [];

  constructor(private readonly result: RunResult) {}

  /** Perfetto keeps whole nanoseconds. Rounding both ends of a slice alike keeps it within its parent. */
  private nanoseconds(cycle: number): number {
    return Math.round((1000 * cycle) / this.result.profile.clockMhz);
  }

  private add(phase: string, rank: number, name: string, cycle: number, fields: TraceEvent): void {
    this.events.push({ ph: phase, pid: rank, name, ts: this.nanoseconds(cycle) / 1000, ...fields });
  }

  private slice(
    rank: number,
    tid: number,
    { name, start, end }: Pick<Phase, "name" | "start" | "end">,
    args: object,
  ): void {
    const dur = (this.nanoseconds(end) - this.nanoseconds(start)) / 1000;
    this.add("X", rank, name, start, { tid, dur, args: { "first cycle": start, ...args } });
  }

  counter(rank: number, name: string, series: readonly number[] | undefined, weight: number): void {
    if (!series) return;
    const { cycles, profile } = this.result;
    let previous: number | undefined;
    for (let bucket = 0; bucket < series.length && bucket * profile.bucketCycles < cycles; bucket++) {
      const start = bucket * profile.bucketCycles;
      const width = Math.min(profile.bucketCycles, cycles - start);
      const percent = Math.min(100, Math.round((100 * weight * series[bucket]) / width));
      if (percent !== previous) this.add("C", rank, name, start, { args: { "%": percent } });
      previous = percent;
    }
    this.add("C", rank, name, cycles, { args: { "%": 0 } });
  }

  rank(rank: number): void {
    // Perfetto puts a process's number after its name.
    this.add("M", rank, "process_name", 0, { args: { name: "rank" } });
    this.add("M", rank, "process_sort_index", 0, { args: { sort_index: rank } });
  }

  kernel(kernel: KernelProfile, tid: number): void {
    const { rank, name, transport, stalls } = kernel;
    const { deadlock, faults, cycles, profile } = this.result;
    const states = statesOf(this.result);
    this.add("M", rank, "thread_name", 0, { tid, args: { name } });
    const waits = stalls.map(({ what, location, cycles }) => ({
      what,
      place: formatPlace(location),
      cycles,
    }));
    this.slice(rank, tid, kernel, { ...cycleCounts(kernel, states), ...(waits.length > 0 && { waits }) });
    for (const phase of phasesOf(kernel, profile.bucketCycles, states))
      this.slice(rank, tid, phase, cycleCounts(phase, states));
    if (!transport) this.counter(rank, `${name} busy`, kernel.timeline?.busy, 1);

    const isThis = (other: { rank: number; kernel: string }): boolean =>
      other.rank === rank && other.kernel === name;
    for (const { location } of deadlock?.waiting.filter(isThis) ?? []) {
      this.add("i", rank, "deadlock", cycles, {
        tid,
        s: "t",
        args: { place: formatPlace(location), cause: deadlock?.cause },
      });
    }
    for (const { location, message } of faults?.filter(isThis) ?? []) {
      this.add("i", rank, "fault", cycles, { tid, s: "t", args: { place: formatPlace(location), message } });
    }
  }
}

/** The trace of a run that was asked for `timelines`. Its times are modelled. */
export function renderTrace(result: RunResult): string {
  const { status, cycles, ranks, profile } = result;
  const trace = new Trace(result);
  for (const { rank } of ranks) trace.rank(rank);
  // Threads are listed by number, and share their numbers with processes.
  const kernels = [...profile.kernels].sort((a, b) => Number(a.transport) - Number(b.transport));
  kernels.forEach((kernel, index) => trace.kernel(kernel, 1000 + index));
  for (const cable of profile.cables.filter(({ packets }) => packets > 0)) {
    trace.counter(cable.from.rank, `cable ${cableName(cable)}`, cable.timeline, profile.packetInterval);
  }
  const otherData = {
    status,
    modelledCycles: cycles,
    clockMhz: profile.clockMhz,
    bucketCycles: profile.bucketCycles,
  };
  const events = trace.events.map((event) => JSON.stringify(event)).join(",\n");
  return `{"displayTimeUnit":"ns","otherData":${JSON.stringify(otherData)},"traceEvents":[\n${events}\n]}\n`;
}
