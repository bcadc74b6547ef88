// The shared library behind smi::Cluster: the Verilated core of each program, and the code that joins them.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { packagePath } from "../files/package-path.js";
import { renderTemplate } from "../files/templates.js";
import type { RtlProgram } from "../rtl/rtl.js";
import { buildWithModels, type Model, type OnBuildStep, verilate } from "../toolchain/verilator.js";
import { cachedFiles } from "./cached-files.js";

const SOURCES = packagePath("runtime", "simulation", "cluster");

export const INCLUDE_FOLDERS = [
  packagePath("runtime", "simulation", "include"),
  packagePath("runtime", "include"),
];

/** Every byte that could end the string or mean something in it is escaped. */
export function stringLiteral(text: string): string {
  const escape = (byte: number): string =>
    /[\w ./:-]/.test(String.fromCharCode(byte))
      ? String.fromCharCode(byte)
      : `\\${byte.toString(8).padStart(3, "0")}`;
  return `"${[...Buffer.from(text)].map(escape).join("")}"`;
}

export async function buildClusterLibrary(
  programs: readonly RtlProgram[],
  onStep?: OnBuildStep,
): Promise<string> {
  const models: Model[] = [];
  for (const { core } of programs) {
    const folder = await cachedFiles(core.files.map(({ name, text }) => [name, text]));
    models.push(
      await verilate({ top: core.top, files: core.files.map(({ name }) => join(folder, name)) }, onStep),
    );
  }
  const glue = renderTemplate("core/models.cpp", {
    programs: programs.map(({ name, core }) => ({ ...core, literal: stringLiteral(name) })),
  });
  // As one unit, it reads Verilator's headers once.
  const own = readdirSync(SOURCES).filter((name) => name.endsWith(".cpp"));
  const text =
    glue +
    own
      .sort()
      .map((name) => `#include "${name}"\n`)
      .join("");
  return buildWithModels(
    {
      name: "libsmi_cluster.so",
      models,
      sources: [{ text }],
      includeFolders: [SOURCES, ...INCLUDE_FOLDERS],
      flags: ["-O1"],
      shared: true,
    },
    onStep,
  );
}
