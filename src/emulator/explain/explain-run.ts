// From what the emulator's process reported to the result of a run.
import type { CodegenResult } from "../../codegen/codegen.js";
import { error } from "../../diagnostics/diagnostic.js";
import { renderDiagnostics } from "../../diagnostics/render.js";
import { addBuffer } from "../buffers/lazy-values.js";
import { analyseDeadlock } from "./deadlock-report.js";
import type { Execution } from "../runner/run-job.js";
import { collectFaults, describeFaults, warnOfMisuse } from "./faults.js";
import type { Job } from "../runner/job.js";
import { warnOfUnreadChannels } from "./leftovers.js";
import { profileOf } from "./profile.js";
import type { RankResult, RunResult } from "../result.js";
import { describeStandings, standingsOf } from "./standings.js";
import { counted } from "../../diagnostics/wording.js";

function rankResults({ programs, buffers }: Job, contents: readonly Uint8Array[]): RankResult[] {
  const ranks = programs.map((_, rank) => ({ rank, buffers: {} }));
  buffers
    .filter(({ isTable }) => !isTable)
    .forEach(({ rank, name, element }, i) =>
      addBuffer(ranks[rank].buffers, name, contents[i], element.scalar),
    );
  return ranks;
}

type Ending = Pick<RunResult, "status" | "standings" | "deadlock" | "faults" | "explanation">;

async function endingOf({ job, outcome, prospect }: Execution): Promise<Ending> {
  const faults = await collectFaults(job, outcome);
  const status = faults.length > 0 ? "fault" : outcome.status;
  if (status === "ok") return { status, explanation: "" };

  const { programs } = job;
  const standings = outcome.ranks.flatMap(({ kernels }, rank) =>
    kernels
      .filter(({ index }) => !programs[rank].kernels[index].transport)
      .map((kernel) => standingsOf(kernel, rank, programs[rank])[0]),
  );
  if (status === "fault")
    return { status, standings, faults, explanation: renderDiagnostics(describeFaults(faults)) };

  const after = `after ${counted(outcome.cycles, "modelled cycle")}`;
  if (status === "deadlock") {
    const { deadlock, everyWait } = analyseDeadlock(job, outcome, prospect);
    const notes = [...describeStandings(everyWait, programs.length, true), { message: deadlock.cause }];
    return {
      status,
      standings,
      deadlock,
      explanation: renderDiagnostics([error(status, `deadlock ${after}`, { notes, cure: deadlock.cure })]),
    };
  }
  const notes = describeStandings(standings, programs.length, false);
  const stop =
    status === "timeout"
      ? error(status, `still running ${after}`, {
          notes,
          cure: "raise --max-cycles; if a kernel is meant to run for ever, name the others with --until",
        })
      : error(status, `interrupted ${after}`, { notes });
  return { status, standings, explanation: renderDiagnostics([stop]) };
}

export async function conclude(execution: Execution, generated: CodegenResult): Promise<RunResult> {
  const { job, outcome, contents, printed } = execution;
  const { status, ...details } = await endingOf(execution);
  return {
    status,
    cycles: outcome.cycles,
    ...(job.seed === undefined ? {} : { seed: job.seed }),
    ranks: rankResults(job, contents),
    printed,
    ...details,
    profile: profileOf(job, outcome),
    topology: generated.topology,
    inputs: [...generated.inputs, ...job.inputs],
    diagnostics: [
      ...generated.diagnostics,
      ...job.warnings,
      ...warnOfMisuse(job, outcome),
      ...(status === "ok" ? warnOfUnreadChannels(job, outcome) : []),
    ],
  };
}
