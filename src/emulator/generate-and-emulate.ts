import { dirname } from "node:path";
import { type CodegenOptions, planCode } from "../codegen/codegen.js";
import { throwIfRefused } from "../diagnostics/strict.js";
import { withFolderLock } from "../files/folder-lock.js";
import type { Strategy } from "../routing/search/choose-exits.js";
import { planProjectRoutes } from "../routing/routes.js";
import { privateCopy } from "./compile/private-copy.js";
import { emulate, type EmulateOptions, type RoutedCode } from "./emulate.js";
import type { RunResult } from "./result.js";
import { requireClang, requireCxx } from "../toolchain/compilers.js";

export interface RunOptions extends CodegenOptions, EmulateOptions {
  readonly strategy?: Strategy;
}

/** Generates a topology's code and routes, then runs it on emulated FPGAs. */
export async function run(topologyPath: string, options: RunOptions = {}): Promise<RunResult> {
  const code = planCode(topologyPath, options);
  code.write();
  requireClang();
  requireCxx();
  const { outputDirectory, strategy } = options;
  const routes = planProjectRoutes(code.generated, { outputDirectory, strategy });
  throwIfRefused(routes.report.diagnostics, options);
  // Another command may have written its code meanwhile, which these routes would not suit.
  withFolderLock(dirname(routes.report.directory), () => [code, routes].forEach(({ write }) => write()));
  const routed: RoutedCode = {
    ...(await privateCopy(code)),
    tables: routes.files,
    diagnostics: [...routes.report.diagnostics],
  };
  return emulate(routed, options);
}
