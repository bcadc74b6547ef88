// Runs Intel's offline compiler, and only when something that it reads has changed: a synthesis takes hours.
import { spawnSync, type SpawnSyncReturns } from "node:child_process";
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, dirname, join, parse } from "node:path";
import { fail } from "../diagnostics/diagnostic.js";
import { makeFolder } from "../files/make-folder.js";
import { randomWord } from "../files/random-word.js";
import { failToWrite } from "../files/system-error.js";
import type { OutputFile } from "../files/write-files.js";
import { findProgram } from "../toolchain/compilers.js";
import { findIntelTool } from "../toolchain/stand-ins.js";
import type { AocOptions, AocPlan } from "./aoc.js";
import { runProgram } from "./tools.js";

function requireAoc(name: string): string {
  const aoc = findIntelTool(name);
  if (aoc) return aoc;
  const standIn = findProgram([name]);
  fail("missing-tool", `cannot find ${name}, the compiler of the Intel FPGA SDK for OpenCL`, {
    notes: standIn ? [{ message: `${standIn} is the stand-in of \`smi sdk\`, which cannot synthesise` }] : [],
    cure: "put it on the PATH or name it with --aoc; --dry-run prints the command instead",
  });
}

/** The steps of record.sh, on behalf of one synthesis. */
class Synthesis {
  private readonly place: { cwd: string; env: NodeJS.ProcessEnv };

  constructor(
    private readonly plan: AocPlan,
    private readonly sources: readonly OutputFile<string>[],
    private readonly signal?: AbortSignal,
  ) {
    this.place = { cwd: dirname(plan.output), env: { ...process.env, SMI_SYNTHESIS: randomWord() } };
  }

  step(name: string, ...words: readonly string[]): SpawnSyncReturns<string> {
    const [shell, ...args] = this.plan.record(name, ...words);
    return spawnSync(shell, args, { ...this.place, encoding: "utf8", stdio: ["ignore", "ignore", "pipe"] });
  }

  /** By now, the output folder may hold the sources of another command. */
  stepOnSources(name: string): SpawnSyncReturns<string> {
    const folder = mkdtempSync(join(tmpdir(), "smi-sources-"));
    try {
      for (const { path, content } of this.sources) writeFileSync(join(folder, basename(path)), content);
      return this.step(name, ...this.plan.inputsIn(folder));
    } finally {
      rmSync(folder, { recursive: true });
    }
  }

  isUpToDate(): boolean {
    return existsSync(this.plan.output) && this.stepOnSources("check").status === 0;
  }

  /** Its messages go to standard error as they come. */
  private longStep(name: string, ...words: readonly string[]): Promise<number> {
    return runProgram(this.plan.record(name, ...words), {
      ...this.place,
      stdio: ["ignore", 2, 2],
      signal: this.signal,
    });
  }

  async lock(): Promise<void> {
    const { output } = this.plan;
    try {
      makeFolder(this.place.cwd);
    } catch (cause) {
      failToWrite(output, cause);
    }
    const status = await this.longStep("lock");
    if (status > 128) fail("aoc-failed", `stopped while waiting for another synthesis of ${output}`);
    if (status !== 0) failToWrite(output, new Error("it cannot be locked, for the reason above"));
  }

  async compile(): Promise<void> {
    const { program, output, command, made } = this.plan;
    const aoc = requireAoc(command[0]);
    const begun = this.stepOnSources("begin");
    if (begun.status !== 0) failToWrite(output, begun.error ?? new Error(begun.stderr.trim()));
    const status = await this.longStep("compile", aoc, ...command.slice(1));
    const madePath = join(dirname(output), made);
    if (status !== 0 || !existsSync(madePath)) {
      const previous = `${output}.previous`;
      const outcome = status === 0 ? `wrote no ${madePath}` : `failed with status ${status}`;
      fail("aoc-failed", `aoc ${outcome} on ${program}`, {
        notes: existsSync(previous) ? [{ message: `the last result is kept as ${previous}` }] : [],
        cure: `read its messages above, and its logs in ${join(dirname(output), parse(made).name)}`,
      });
    }
    // Hours of work are recorded even if the user has just asked to stop.
    const finished = await runProgram(this.plan.record("finish", made), {
      ...this.place,
      stdio: ["ignore", 2, 2],
    });
    if (finished !== 0) failToWrite(`${output}.inputs`, new Error("see the message above"));
  }
}

/** Brings the plan's output up to date with `sources`, and says whether it already was. */
export async function synthesize(
  plan: AocPlan,
  sources: readonly OutputFile<string>[],
  { force, dryRun, signal }: AocOptions,
): Promise<boolean> {
  const synthesis = new Synthesis(plan, sources, signal);
  if (!force && synthesis.isUpToDate()) return true;
  if (dryRun) return false;
  try {
    await synthesis.lock();
    if (!force) synthesis.stepOnSources("restore");
    // The synthesis that this one has waited for may have done its work.
    if (!force && synthesis.isUpToDate()) return true;
    await synthesis.compile();
    return false;
  } finally {
    synthesis.step("unlock");
  }
}
