export type { Design, Stream } from "./design.js";
export { rtl, type RtlProgram, type RtlResult } from "./rtl.js";
