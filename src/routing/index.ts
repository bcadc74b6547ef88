export type { Path, RoutesReport, RoutesSummary } from "./verify/report.js";
export type { Strategy } from "./search/choose-exits.js";
export { type RenumberedTopology, renumberTopology } from "./numbering/renumber.js";
export { routes, type RoutesOptions, type VerifyOptions, verifyRoutes } from "./routes.js";
