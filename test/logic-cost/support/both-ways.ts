// Runs one job twice: compiled, on the emulator, and as the circuits of the cost tool.
import { join } from "node:path";
import { codegen } from "../../../src/codegen/codegen.js";
import { compileProgram } from "../../../src/emulator/compile/compile-program.js";
import { emulate } from "../../../src/emulator/emulate.js";
import { type LaunchOptions, planLaunches } from "../../../src/emulator/inputs/launches.js";
import { ROUTES_DIRECTORY } from "../../../src/program/layout.js";
import { routes } from "../../../src/routing/routes.js";
import { entry } from "../../../tools/logic-cost/collections.js";
import { buildHardware } from "../../../tools/logic-cost/hardware.js";
import { compile } from "../../../tools/logic-cost/ir/compile.js";
import { nameOf } from "../../../tools/logic-cost/ir/parser.js";
import { projectFiles } from "../../emulator/support.js";
import { inRepository, workspace } from "../../support/workspace.js";
import { type Fifos, runCircuit } from "./simulate.js";

const MOST_CLOCKS = 5000;

/** On one rank, without the transport. Each result holds the buffers, which must be of `uint`. */
export async function runBothWays(source: string, options: LaunchOptions) {
  const directory = workspace(projectFiles(source, 1));
  const [topology, outputDirectory] = [join(directory, "topology.json"), join(directory, "smi-build")];
  const generated = codegen(topology, { outputDirectory });
  await routes(topology, { outputDirectory });
  const emulated = (await emulate(generated, options)).ranks[0].buffers;

  // The emulator's plan says which kernels the host starts, and with what.
  const program = await compileProgram(generated.programs[0], { quick: true });
  const { launches, buffers } = planLaunches([program], join(outputDirectory, ROUTES_DIRECTORY), options);
  const contents = buffers.map(({ content, bytes }) =>
    content ? new Uint8Array(content) : new Uint8Array(bytes),
  );
  const queues = new Map<string, number[][]>();
  const fifos: Fifos = (channel, element) => entry(queues, `${channel.name} ${element}`, () => []);

  const module = compile(join(outputDirectory, "app/app.cl"), ["-I", inRepository("runtime/include")]);
  const running = module.kernelNames
    .filter((name) => !name.startsWith("smi_"))
    .flatMap((name) => {
      const { kernel, circuit } = buildHardware(module, name);
      const starts = kernel.isAutorun
        ? [{ isAwaited: false, arguments: [] }]
        : launches.filter((launch) => launch.kernel === name);
      return starts.map(({ isAwaited, arguments: given }) => {
        const values = given.map((argument) => argument.value ?? contents[argument.buffer]);
        const args = new Map(kernel.arguments.map((argument, index) => [nameOf(argument), values[index]]));
        return { isAwaited, clocks: runCircuit(circuit, args, fifos) };
      });
    });
  for (
    let clock = 0;
    running.filter(({ clocks, isAwaited }) => !clocks.next().done && isAwaited).length > 0;
    clock++
  ) {
    if (clock === MOST_CLOCKS) throw new Error(`the circuits did not finish in ${MOST_CLOCKS} clocks`);
  }

  const simulated = {};
  buffers.forEach(({ name, isTable }, index) => {
    if (!isTable) simulated[name] = [...new Uint32Array(contents[index].buffer)];
  });
  return { emulated, simulated };
}
