// Running other programs, and showing how.
import { spawn, type SpawnOptions } from "node:child_process";
import { constants } from "node:os";
import { error, SmiError } from "../diagnostics/diagnostic.js";
import { describeSystemError } from "../files/system-error.js";
import { watchForStuckLauncher } from "./stuck-launcher.js";

/** How long a program may take to clean up once it is told to stop. */
const STOP_GRACE_MS = 10_000;

interface RunOptions extends SpawnOptions {
  /** Ends the program if it outlives the failure of the processes that it started. */
  readonly isLauncher?: boolean;
}

/** Words as a POSIX shell must be given them. */
export function shellWords(...words: readonly string[]): string {
  return words
    .map((word) => (/^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`))
    .join(" ");
}

/** Runs a program to its end and gives its exit status, as a shell would. Aborting `signal` terminates it. */
export function runProgram(
  [program, ...args]: readonly string[],
  { signal, isLauncher, ...options }: RunOptions,
): Promise<number> {
  return new Promise((settle, reject) => {
    const child = spawn(program, args, options);
    const stop = (): void => {
      child.kill();
      setTimeout(() => child.kill("SIGKILL"), STOP_GRACE_MS).unref();
    };
    if (signal?.aborted) stop();
    signal?.addEventListener("abort", stop);
    child.on("exit", () => signal?.removeEventListener("abort", stop));
    if (isLauncher && child.pid !== undefined) {
      const stopWatching = watchForStuckLauncher(child.pid, (status) => {
        child.kill("SIGKILL");
        settle(status);
      });
      child.on("exit", stopWatching);
    }
    child.on("exit", (status, killedBy) => settle(status ?? 128 + constants.signals[killedBy!]));
    child.on("error", (cause) => {
      const message = `cannot run ${program}: ${describeSystemError(cause)}`;
      reject(new SmiError([error("missing-tool", message, { cure: "run `smi doctor`" })]));
    });
  });
}
