export type { CoreStream } from "./core/core-ports.js";
export type { Core } from "./core/core.js";
export { rtl, type RtlOptions, type RtlProgram, type RtlResult } from "./rtl.js";
