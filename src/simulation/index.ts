export { buildSimulation, type Simulation, type SimulationOptions } from "./simulate.js";
