// The output folder is shared with other commands, which may rewrite it at any moment. So a command that compiles what it
// has generated reads a copy in the cache, which is named after its content and never changes.
import { writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import type { CodegenResult, GeneratedProgram, PlannedCode } from "../../codegen/codegen.js";
import type { OutputFile } from "../../files/write-files.js";
import { cached } from "../../toolchain/cache.js";
import type { ProgramSources } from "./compile-program.js";

type CopiedProgram = GeneratedProgram & Pick<ProgramSources, "shownFolder">;

async function copyProgram(
  program: GeneratedProgram,
  files: readonly OutputFile<string>[],
): Promise<CopiedProgram> {
  const key = files.flatMap(({ path, content }) => [basename(path), content]);
  const folder = await cached(["generated sources", ...key], async (draft) => {
    for (const { path, content } of files) writeFileSync(join(draft, basename(path)), content);
  });
  const copyOf = (path: string): string => join(folder, basename(path));
  return {
    ...program,
    kernelPath: copyOf(program.kernelPath),
    origins: Object.fromEntries(files.map(({ path }) => [copyOf(path), program.origins[path] ?? path])),
    shownFolder: dirname(program.kernelPath),
  };
}

/** Messages about the copy still name the user's files, and those of the output folder. */
export async function privateCopy({ generated, filesOf }: PlannedCode): Promise<CodegenResult> {
  const programs = generated.programs.map((program) => copyProgram(program, filesOf(program)));
  return { ...generated, programs: await Promise.all(programs) };
}
