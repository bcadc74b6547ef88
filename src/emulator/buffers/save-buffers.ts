import { accessSync, constants } from "node:fs";
import { join } from "node:path";
import { makeFolder } from "../../files/make-folder.js";
import { failToWrite } from "../../files/system-error.js";
import { refuseToOverwrite, writeFiles } from "../../files/write-files.js";
import type { LaunchPlan } from "../inputs/launches.js";
import { formatNpy } from "./npy.js";

/** Refuses a bad folder for a run's files before the run, which may be long. */
export function prepareFolder(directory: string, paths: readonly string[], inputs: readonly string[]): void {
  refuseToOverwrite(paths, inputs);
  try {
    makeFolder(directory);
    accessSync(directory, constants.W_OK);
  } catch (cause) {
    failToWrite(directory, cause);
  }
}

/** Gives the function that writes the buffers after the run. */
export function prepareToSave(
  directory: string,
  plan: LaunchPlan,
  sources: readonly string[],
): (contents: readonly Uint8Array[]) => void {
  const buffers = plan.buffers.filter(({ isTable }) => !isTable);
  const paths = buffers.map(({ name, rank }) => join(directory, `${name}.rank${rank}.npy`));
  prepareFolder(directory, paths, [...sources, ...plan.inputs]);
  return (contents) =>
    void writeFiles(
      buffers.map(({ element }, i) => ({ path: paths[i], content: formatNpy(contents[i], element) })),
    );
}
