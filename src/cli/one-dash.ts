// `-oDIR` gives -o its value, so another tool's `-output_dir=gen` would quietly make a folder "utput_dir=gen".
import type { Command } from "commander";

const LONG_NAME = /^-o([\w-]*=|ut(put|dir|file|[-_]|$)|pt(ion|imi|[-_]|$)|verwrite)/;

/** `words` are the whole command line. */
export function refuseLongNamesWithOneDash(command: Command, words: readonly string[]): void {
  command.on("option:output", (value: string) => {
    const word = `-o${value}`;
    if (!LONG_NAME.test(word) || !words.includes(word)) return;
    const path = /=(.+)/s.exec(word)?.[1] ?? "PATH";
    command.error(`error: unknown option '${word}'\nhelp: to name the output, write -o ${path}`);
  });
  for (const subcommand of command.commands) refuseLongNamesWithOneDash(subcommand, words);
}
