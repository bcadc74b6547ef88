// The #SBATCH lines of a script, as sbatch reads them: from the first column, and only before the first command.
// They have quotes and comments, but no variables.
import type { Word } from "./shell-words.js";

export interface Directives {
  /** Of all the lines that count, one after another. */
  readonly words: readonly Word[];
  /** Where the shell's commands begin. */
  readonly end: number;
}

export const DIRECTIVE = "#SBATCH";

function wordsOfLine(line: string, offset: number): Word[] {
  const words: Word[] = [];
  let [text, start, quote] = ["", -1, ""];
  for (let at = 0; at <= line.length; at++) {
    const character = line.charAt(at);
    if (character === "" || (!quote && /[\s#]/.test(character))) {
      if (start >= 0) words.push({ text, start: offset + start, end: offset + at });
      if (character === "#") break;
      [text, start] = ["", -1];
      continue;
    }
    if (start < 0) start = at;
    if (character === "\\") text += line.charAt(++at);
    else if (character === quote) quote = "";
    else if (!quote && /["']/.test(character)) quote = character;
    else text += character;
  }
  return words;
}

/** `within` is the word that holds the script, if that is not the file itself. */
export function readDirectives(script: string, within?: Word): Directives {
  const words: Word[] = [];
  for (const { 0: line, index } of script.matchAll(/^.+/gm)) {
    if (/^\s*[^\s#]/.test(line)) return { words, end: index };
    if (!line.startsWith(DIRECTIVE)) continue;
    for (const word of wordsOfLine(`${line.slice(DIRECTIVE.length)} `, index + DIRECTIVE.length))
      words.push({ ...word, ...within, text: word.text });
  }
  return { words, end: script.length };
}
