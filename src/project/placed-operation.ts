import type { DiagnosticDetails, Location } from "../diagnostics/diagnostic.js";
import type { LocatedOperation } from "../extract/resolve/ports.js";

/** An operation with its place, which is in a kernel or in metadata. */
export interface PlacedOperation extends Omit<LocatedOperation, "opener" | "anySource"> {
  readonly opener: { readonly location: Location };
  readonly anySource: { details(cure: string): DiagnosticDetails } | undefined;
}
