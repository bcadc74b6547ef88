// Runs the emulator's process on a job, and reads the frames that it answers with.
import { spawn } from "node:child_process";
import { fail } from "../../diagnostics/diagnostic.js";
import { encodeJob, type Job } from "./job.js";
import { buildRunner } from "../../toolchain/native-build.js";
import type { Outcome } from "./raw-report.js";
import { boundedCollector, LineJoiner } from "./printed-lines.js";
import type { PrintedLine } from "../result.js";
import { encodeDeepenings, type Prospect, type RunSequel, type Sequel } from "./sequels.js";

export interface Progress {
  readonly cycles: number;
  /** Awaited kernels that have not returned. */
  readonly running: number;
  /** While exploring. */
  readonly seed?: number;
}

export interface Observers {
  /** Takes each line that a kernel prints, as it comes. */
  readonly onPrint?: (line: PrintedLine) => void;
  /** Called a few times a second during a long run. */
  readonly onProgress?: (progress: Progress) => void;
  /** Hears of each slow step in building the Verilog's simulation, as it begins. */
  readonly onBuildStep?: (step: string) => void;
  /** Stops the run at the end of a cycle, with the status "interrupted". */
  readonly signal?: AbortSignal;
}

export interface Execution {
  readonly job: Job;
  readonly outcome: Outcome;
  /** The user's buffers, in the job's order. */
  readonly contents: readonly Uint8Array[];
  readonly printed: readonly PrintedLine[];
  readonly prospect?: Prospect;
}

const OVER_BUDGET_STATUS = 75;
const HEADER_BYTES = 9;
const INTERRUPT_PATIENCE_MS = 5000;

/** Cuts a stream into frames, copying each byte once. */
function frameReader(onFrame: (kind: string, payload: Buffer) => void): (chunk: Buffer) => void {
  let [target, filled] = [Buffer.alloc(HEADER_BYTES), 0];
  let kind: string | undefined;
  return (chunk) => {
    for (let at = 0; at < chunk.length || filled === target.length;) {
      const copied = chunk.copy(target, filled, at);
      [at, filled] = [at + copied, filled + copied];
      if (filled < target.length) continue;
      if (kind) onFrame(kind, target);
      const length = kind ? HEADER_BYTES : Number(target.readBigUInt64LE(1));
      kind = kind ? undefined : String.fromCharCode(target[0]);
      [target, filled] = [Buffer.allocUnsafe(length), 0];
    }
  };
}

/** Gives nothing if the job ran out of its budget. */
async function attempt(
  job: Job,
  { onProgress, signal }: Observers,
  onPrint: (line: PrintedLine) => void,
): Promise<Omit<Execution, "printed"> | undefined> {
  const child = spawn(await buildRunner(), [], { stdio: "pipe" });
  const contents: Uint8Array[] = [];
  const lines = new LineJoiner(onPrint);
  let outcome: Outcome | undefined;
  let complaint = "";
  let isListening = false;
  let deadline: NodeJS.Timeout | undefined;
  let prospect: Promise<Prospect | undefined> | undefined;
  let takeSequel: ((sequel?: Sequel) => void) | undefined;
  let hasClosed = false;

  const runSequel: RunSequel = (deepenings) =>
    new Promise((done) => {
      takeSequel = done;
      if (hasClosed) done(undefined);
      else child.stdin.write(encodeDeepenings(deepenings));
    });
  const takeOutcome = (text: string): void => {
    if (outcome) return takeSequel!(JSON.parse(text) as Sequel);
    outcome = JSON.parse(text) as Outcome;
    prospect = outcome.status === "deadlock" ? job.lookAhead(job, outcome, runSequel) : undefined;
    const release = (): void => void child.stdin.end();
    Promise.resolve(prospect).then(release, release);
  };

  // A signal that came before the process is ready for it would kill it.
  const interrupt = (): void => {
    if (!isListening || !signal?.aborted || deadline || outcome) return;
    child.kill("SIGINT");
    deadline = setTimeout(() => outcome ?? child.kill("SIGKILL"), INTERRUPT_PATIENCE_MS);
  };
  signal?.addEventListener("abort", interrupt);
  child.stdout.on(
    "data",
    frameReader((kind, payload) => {
      if (kind === "p" && !outcome) lines.add(payload[0], payload.subarray(1));
      if (kind === "c") onProgress?.(JSON.parse(payload.toString()) as Progress);
      if (kind === "o") takeOutcome(payload.toString());
      if (kind === "b") contents.push(payload);
      isListening = true;
      interrupt();
    }),
  );
  child.stderr.on("data", (chunk: Buffer) => (complaint += chunk.toString()));
  // If it ends before it has read the job, its own complaint says why.
  child.stdin.on("error", () => {});
  for (const chunk of encodeJob(job)) child.stdin.write(chunk);

  const ending = await new Promise<string | undefined>((done) => {
    child.on("error", (cause) => done(cause.message));
    child.on("close", (status, killer) =>
      done(status === 0 ? undefined : `it ended with ${killer ?? `status ${status}`}`),
    );
  });
  hasClosed = true;
  takeSequel?.();
  clearTimeout(deadline);
  signal?.removeEventListener("abort", interrupt);
  lines.finish();
  // What happens to the process in a sequel is no part of the run.
  const isWhole = takeSequel && contents.length === job.buffers.filter(({ isTable }) => !isTable).length;
  if (outcome && (!ending || isWhole)) return { job, outcome, contents, prospect: await prospect };
  if (child.exitCode === OVER_BUDGET_STATUS) return undefined;
  if (deadline) {
    fail("emulator-stopped", "a kernel never finishes its cycle, so the run was killed", {
      cure: "look for a #pragma unroll on a loop that does not end",
    });
  }
  fail("emulator-stopped", `the emulator stopped: ${complaint.trim() || ending}`, {
    cure: "check that the buffers and channels fit in memory, and that no kernel writes past a private array",
  });
}

/**
 * Runs on quickly compiled programs until that has cost half of what optimising them would, and then starts
 * again on optimised ones. Runs are deterministic, so nothing but the time shows which it was.
 */
export async function execute(job: Job, observers: Observers): Promise<Execution> {
  const quick = [...new Set(job.programs)].filter(({ upgrade }) => upgrade && !job.circuits);
  const budgetSeconds = quick.reduce((sum, { upgrade }) => sum + upgrade!.seconds / 2, 0);
  const printed: PrintedLine[] = [];
  const { onPrint } = observers;
  // An attempt that may be thrown away must not show its lines yet.
  const take = !onPrint
    ? boundedCollector(printed)
    : quick.length > 0
      ? (line: PrintedLine) => void printed.push(line)
      : onPrint;
  const finished = await attempt({ ...job, budgetSeconds }, observers, take);
  if (finished && onPrint) for (const line of printed.splice(0)) onPrint(line);
  if (finished) return { ...finished, printed };
  const optimised = await Promise.all(quick.map(({ upgrade }) => upgrade!.compile()));
  return execute(
    { ...job, programs: job.programs.map((program) => optimised[quick.indexOf(program)] ?? program) },
    observers,
  );
}
