import type { RunOptions } from "../../../src/emulator/generate-and-emulate.js";
import { program } from "../support.js";

const words = (text: string) => text.split(" ").filter(Boolean);

/** Options that launch some kernels of a program, or its kernel `app` with one of the scenarios in its enum. */
export function launcherFor(name: string, defaults: string) {
  const scenarios = /enum \{([^}]*)\}/.exec(program(name))![1].toLowerCase().match(/\w+/g)!;
  return (what: string, args = ""): RunOptions => {
    const scenario = scenarios.indexOf(what);
    const unset = words(defaults).filter((given) => !args.includes(`${given.split("=")[0]}=`));
    return {
      kernels: scenario < 0 ? words(what) : ["app"],
      args: [...(scenario < 0 ? [] : [`scenario=${scenario}`, ...unset]), ...words(args)],
      buffers: ["out=1"],
    };
  };
}
