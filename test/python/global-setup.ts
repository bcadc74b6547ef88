import { pythonEnvironment } from "../../scripts/python-environment.mjs";

const REQUIREMENTS = ["dace", "gt4py", "stencil-gt4py"].map((name) => `examples/${name}/requirements.txt`);

export default function provideEnvironment(project) {
  project.provide("pythonBin", pythonEnvironment("DaCe and GT4Py", REQUIREMENTS));
}
