// The library: everything that the `smi` command does, with results as data and bad input as SmiError.
export * from "./blas/index.js";
export * from "./codegen/index.js";
export * from "./deploy/index.js";
export { type Diagnostic, type Location, type Note, SmiError } from "./diagnostics/diagnostic.js";
export { renderDiagnostics } from "./diagnostics/render.js";
export type { StrictOptions } from "./diagnostics/strict.js";
export * from "./emulator/index.js";
export * from "./extract/index.js";
export type { Operation, ProgramMetadata } from "./program/metadata.js";
export type { OperationType } from "./program/operations.js";
export * from "./project/index.js";
export * from "./report/index.js";
export * from "./routing/index.js";
export * from "./rtl/index.js";
export * from "./simulation/index.js";
export * from "./topology/index.js";
