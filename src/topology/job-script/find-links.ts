// Finds the cables that a job script asks for, by reading it as sbatch and then the shell would.
import { type Diagnostic, error, type Location, warning } from "../../diagnostics/diagnostic.js";
import type { SourceFile } from "../../diagnostics/source-file.js";
import { DIRECTIVE, readDirectives } from "./directives.js";
import { type ShellListener, ShellReader } from "./shell-commands.js";
import { UNKNOWN, type Variables, type Word } from "./shell-words.js";
import {
  isLinkFlag,
  nodesOf,
  readSlurmOptions,
  type SlurmOptions,
  splitAt,
  wholeNumber,
} from "./slurm-options.js";

/** A cable or a shape. */
export interface Link {
  readonly text: string;
  /** Of the job or step that asks for it, if the text says. */
  readonly nodes?: number;
  locate(offset?: number, length?: number): Location;
}

/** The links of one command, or of the directives for one part of a job. */
interface Request {
  readonly links: readonly Word[];
  readonly nodes?: number;
}

const SLURM_COMMAND = /(?:^|\/)(?:srun|sbatch|salloc)$/;
const LINK_COMMAND = /(?:^|\/)changeFPGAlinks$/;
/** Their arguments and input are only text. */
const TEXT_COMMAND = /(?:^|\/)(?:echo|printf|cat|tee|[ef]?grep|sed|awk|mail|logger|test|case|:|\[\[?)$/;
const LOGGED_VARIABLE = /(?<!\S)#.*|\bFPGALINK\d+=["']?([^\s"';\\]*)/dg;
const UNREAD_DIRECTIVE = /^[ \t]*#SBATCH\s(?:.*\s)?(?:-[Nn]|--(?:nodes|ntasks|tasks-per-node|fpgalink))/gm;
const FROM_THE_JOB = "run `smi topology import` inside the job, which reads the cables that it was given";

const mentionsFlag = ({ text }: Word): boolean => text.includes("--fpgalink");
const isUnknown = ({ text }: Word): boolean => text.includes(UNKNOWN);

class LinkFinder {
  readonly requests: Request[] = [];
  readonly assigned: Word[] = [];
  readonly diagnostics: Diagnostic[] = [];
  /** The parts of the file that are scripts of their own, or mere text. */
  private readonly documents: Word[] = [];

  constructor(private readonly file: SourceFile) {}

  /** Where a word's text stands as it is, or else where the word came from. */
  locate({ text, start, end }: Word, offset = 0, length = text.length): Location {
    const found = this.file.text.slice(start, end).indexOf(text);
    return found < 0
      ? this.file.locate(start, end - start)
      : this.file.locate(start + found + offset, length);
  }

  /** `outer` are the options of the job that runs the script, by its parts. */
  readScript(
    script: string,
    variables: Variables,
    outer: readonly SlurmOptions["values"][],
    depth = 0,
    within?: Word,
  ): void {
    const { words, end } = readDirectives(script, within);
    const own =
      words.length === 0
        ? []
        : splitAt(words, /^(?:hetjob|packjob)$/i).map((part) => readSlurmOptions(part, true));
    // The flags of sbatch win over the directives.
    const parts =
      own.length === 0 ? outer : own.map(({ values }, at) => new Map([...values, ...(outer[at] ?? [])]));
    own.forEach(({ links }, at) => this.add(links, parts[at]));
    const nodes = parts.length === 1 ? nodesOf(parts[0]) : undefined;
    if (nodes) for (const name of ["SLURM_NNODES", "SLURM_JOB_NUM_NODES"]) variables.set(name, [`${nodes}`]);

    const readInner = (word: Word, options: typeof outer): void =>
      this.readScript(word.text, new Map(variables), options, depth + 1, word);
    const listener: ShellListener = {
      assignment: (name, value) =>
        void (/^FPGALINK\d+$/.test(name) && value.text && this.assigned.push(value)),
      command: (command) => this.readCommand(command, parts, readInner),
      document: (body, command) => {
        this.documents.push(body);
        const sbatch = command.findIndex(({ text }) => SLURM_COMMAND.test(text));
        const isJob = sbatch >= 0 || /^#(?:!|SBATCH)/.test(body.text);
        if (isJob) readInner(body, sbatch < 0 ? [] : [readSlurmOptions(command.slice(sbatch + 1)).values]);
        else if (mentionsFlag(body) && !TEXT_COMMAND.test(command.at(0)?.text ?? "cat"))
          readInner(body, parts);
      },
    };
    new ShellReader(script, variables, listener, depth, within).read();
    if (!within) this.warnOfUnread(end);
  }

  private add(links: readonly Word[], values: SlurmOptions["values"]): void {
    if (links.length > 0) this.requests.push({ links, nodes: nodesOf(values) });
  }

  private readCommand(
    words: readonly Word[],
    parts: readonly SlurmOptions["values"][],
    readInner: (word: Word, options: readonly SlurmOptions["values"][]) => void,
  ): void {
    const setsLinks = words.some(({ text }) => LINK_COMMAND.test(text));
    if ((!setsLinks && !words.some(mentionsFlag)) || TEXT_COMMAND.test(words[0].text)) return;
    const slurm = words.findIndex(({ text }) => SLURM_COMMAND.test(text));
    const steps = slurm < 0 ? [words] : splitAt(words.slice(slurm + 1), /^:$/);
    steps.forEach((step, index) => {
      const own = readSlurmOptions(step, slurm < 0);
      const part = parts.at(wholeNumber(own.values.get("--het-group")) ?? index) ?? [];
      const values = new Map([...part, ...own.values]);
      this.add(own.links, values);
      this.checkRest(own, setsLinks, values);
      // As after `bash -c`, `ssh` or `--wrap`.
      for (const word of [...own.values.values(), ...(slurm < 0 ? step : own.rest)])
        if (mentionsFlag(word) && /\s/.test(word.text) && !word.text.startsWith("-"))
          readInner(word, [values]);
    });
  }

  private checkRest(
    { links, unknown, rest }: SlurmOptions,
    setsLinks: boolean,
    values: SlurmOptions["values"],
  ): void {
    const hidden = [...unknown, ...rest].filter(
      (word) => isUnknown(word) && mentionsFlag(word) && !/\s/.test(word.text),
    );
    this.add(hidden, values);
    if (hidden.length === 0 && unknown.length > 0 && (setsLinks || links.length > 0)) {
      const message =
        "only a run of the script can tell whether this adds cables or sets the number of nodes";
      this.diagnostics.push(
        warning("unknown-in-script", message, { location: this.locate(unknown[0]), cure: FROM_THE_JOB }),
      );
    }
    const program = rest.at(0)?.text ?? "";
    if (rest.some(({ text }) => LINK_COMMAND.test(text)))
      return this.add(readSlurmOptions(rest, true).links, values);
    for (const flag of rest.filter(isLinkFlag).slice(0, 1)) {
      this.diagnostics.push(
        warning("ignored-fpgalink", `this flag is an argument of ${program}, so Slurm does not see it`, {
          location: this.locate(flag),
          cure: "put it before the program",
        }),
      );
    }
  }

  /** Of the directives that would have mattered here, the first that sbatch passes over. */
  private warnOfUnread(firstCommand: number): void {
    for (const { 0: line, index } of this.file.text.matchAll(UNREAD_DIRECTIVE)) {
      const indent = line.indexOf(DIRECTIVE);
      const isLate = index >= firstCommand;
      if ((!isLate && indent === 0) || this.documents.some(({ start, end }) => start <= index && index < end))
        continue;
      const message = `sbatch ignores this line, because it ${isLate ? "follows a command" : "is indented"}`;
      const cure =
        "directives begin in the first column, before any command; write ##SBATCH for one that is not meant";
      const location = this.file.locate(index + indent, DIRECTIVE.length);
      return void this.diagnostics.push(warning("ignored-directive", message, { location, cure }));
    }
  }

  /** Steps, branches and the parts of a heterogeneous job each have cables of their own. */
  warnOfSeveral(): void {
    const key = ({ links, nodes }: Request): string =>
      links
        .map(({ text }) => (text.includes(":") ? text : `${text} ${nodes}`))
        .sort()
        .join();
    const [first, ...others] = this.requests;
    const wanted = first && key(first);
    const other = others.find((request) => key(request) !== wanted);
    if (!other) return;
    this.diagnostics.push(
      warning(
        "several-cablings",
        "the script asks for other cables here too, and the topology has them all",
        {
          location: this.locate(other.links[0]),
          notes: [{ message: "it first asks here", location: this.locate(first.links[0]) }],
          cure: `give the flags of one command alone, or ${FROM_THE_JOB}`,
        },
      ),
    );
  }
}

/** In a log they may stand anywhere in a line. */
function loggedVariables(text: string): Word[] {
  const words: Word[] = [];
  for (const { 1: link, indices } of text.matchAll(LOGGED_VARIABLE)) {
    if (link && !/[$%`]/.test(link)) words.push({ text: link, start: indices![1]![0], end: indices![1]![1] });
  }
  return words;
}

/** Reads a command line, a job script or a job's log. Variables, which have real names, win over flags. */
export function findLinks(file: SourceFile): { links: Link[]; diagnostics: Diagnostic[] } {
  const finder = new LinkFinder(file);
  const isScript = /^#!/.test(file.text) || /^#SBATCH/m.test(file.text);
  const logged = loggedVariables(file.text);
  let variables = isScript ? [] : logged;
  if (variables.length === 0) {
    finder.readScript(file.text, new Map(), []);
    // A log may begin with a copy of its script, and the shell may not get past that.
    const beginsLine = ({ start }: Word): boolean =>
      /\n(?:\d+: )?FPGALINK\d+=$/.test(file.text.slice(Math.max(0, start - 32), start));
    variables = finder.assigned.every(isUnknown) ? logged.filter(beginsLine) : finder.assigned;
  }
  if (variables.length === 0) finder.warnOfSeveral();
  const requests: Request[] = variables.length > 0 ? [{ links: variables }] : finder.requests;
  const links = requests.flatMap(({ links, nodes }) =>
    links.map((word): Link => ({
      text: word.text,
      nodes,
      locate: (...place) => finder.locate(word, ...place),
    })),
  );
  const unknown = links.find(({ text }) => text.includes(UNKNOWN));
  if (unknown) {
    const message = "only a run of the script can tell which cables this asks for";
    finder.diagnostics.push(
      error("unknown-in-script", message, { location: unknown.locate(), cure: FROM_THE_JOB }),
    );
  }
  return { links, diagnostics: finder.diagnostics };
}
