import { spawnSync } from "node:child_process";
import fc from "fast-check";
import { expect, test } from "vitest";
import { SmiError } from "../../src/diagnostics/diagnostic.js";
import { SourceFile } from "../../src/diagnostics/source-file.js";
import { importFpgalinks } from "../../src/topology/fpgalink.js";
import { findLinks } from "../../src/topology/job-script/find-links.js";
import { diagnosed, withoutExcerpts } from "../support/diagnosed.js";
import { workspace } from "../support/workspace.js";

const importScript = (script: string) => importFpgalinks(`#!/bin/bash\n${script}\n`, { origin: "job.sh" });
const [A, B] = ["n00:acl0:ch0-n00:acl1:ch0", "n00:acl0:ch1-n00:acl1:ch1"];

test.each<[string, ...string[]]>([
  ["#SBATCH -N 2\nmodule load x\n#SBATCH -N 4\nsrun --fpgalink=ringO ./h", "ignored-directive"],
  ["#SBATCH -N 2\n  #SBATCH -N 4\n#SBATCH --fpgalink=ringO", "ignored-directive"],
  ["#SBATCH -N 2 --fpgalink=ringO\nset -e\n#SBATCH --fpgalink=clique", "ignored-directive"],
  ["#SBATCH -N 2 --fpgalink=ringO\n#SBATCH hetjob\n#SBATCH -N 1 -p normal"],
  ["#SBATCH -N 7\n#SBATCH hetjob\n#SBATCH -N 2\nsrun --het-group=1 --fpgalink=ringO ./h"],
  ["srun -N 7 ./a : -lN2 --fpgalink=ringO ./b"],
  ['#SBATCH -J "run #3" -N 2\n#SBATCH --fpgalink=ringO'],
  ["#SBATCH -J it\\'s -N 2#was -N 4\n  # note\n\n##SBATCH -N 9\n#SBATCH --fpgalink ringO"],
  ['#SBATCH -N 2\n#SBATCH --fpgalink=ringO\necho "FPGALINK0=$FPGALINK0"'],
  [`#SBATCH -N 2 --fpgalink=ringO\necho "as in FPGALINK0=${A} or --fpgalink=pair"\nenv | grep FPGALINK0=`],
  ['#SBATCH -N 2\necho "run #3"; srun --fpgalink=ringO ./h'],
  ["#SBATCH -N 2\nsrun -N $SLURM_NNODES --fpgalink=ringO $HOST -N 9"],
  ["#SBATCH -N 2 --fpgalink=ringO\nsrun --fpgalink=ringO ./h"],
  ['N=2 shape=ringO\nid=$(sbatch -N "$N" --fpgalink=${shape} job.sh)'],
  ['sbatch -N 2 --wrap "srun --fpgalink=ringO $HOST"'],
  ["n=2\ncat > j.sh <<-END\n\t#!/bin/sh\n\t#SBATCH -N $n\n\t#SBATCH --fpgalink=ringO\n\tEND"],
  ["sbatch -N 2 <<'END'\n#!/bin/sh\n#SBATCH -N 5 --fpgalink=ringO\nEND"],
  ["#SBATCH -N 2\nsrun $MORE --fpgalink=ringO ./h", "unknown-in-script"],
  ["#SBATCH -N 2 --fpgalink=ringO\nchangeFPGAlinks $(cat links)", "unknown-in-script"],
  ["#SBATCH -N 2 --fpgalink=ringO\nsrun ./h --fpgalink=pair", "ignored-fpgalink"],
])("the job %j has two nodes", (script, ...warnings) => {
  const { file, diagnostics } = importScript(script);
  expect(Object.keys(file.fpgas)).toHaveLength(4);
  expect(diagnostics.map(({ code }) => code)).toEqual(warnings);
});

test.each([
  `links=(--fpgalink=${A})\nchangeFPGAlinks "\${links[@]}"`,
  `links=(\n  "--fpgalink=${A}" # it's the first\n)\nlinks+=(--fpgalink '${B}')\nchangeFPGAlinks \${links[*]}`,
  `ends=(${A} ${B}); changeFPGAlinks --fpgalink="\${ends[1]}">/dev/null 2>&1`,
  `export L="--fpgalink=${A}"\nL="$L --fpgalink=${B}"\nunused=--fpgalink=pair\n(changeFPGAlinks $L)`,
  `node=n00; node=n09 true; changeFPGAlinks --fpga\\\nlink=$node:acl0:ch0-\${node:-n01}':'acl1:ch0`,
  `cat <<END >/dev/null\nDon't say: changeFPGAlinks --fpgalink=pair\nEND\nchangeFPGAlinks --fpgalink=${A}`,
  `echo $# \${#x} a#b $((1 << 2)) $'it\\'s' "$(echo ")")"; changeFPGAlinks --fpgalink=${A};echo --fpgalink=pair`,
  `main() {\n  local link=${A}\n  changeFPGAlinks --fpgalink=$link\n}\nmain "$@"`,
  `case x in\n  exit) exit 1 ;;\n  *) l=${A}; out=\`changeFPGAlinks --fpgalink=$l\` ;;\nesac`,
  `[ -d / ] || exit 1\nif false; then exit; fi\nchangeFPGAlinks --fpgalink=${A}\nexit\nchangeFPGAlinks --fpgalink=${B}`,
  `((n = 1 << 2))\nc="changeFPGAlinks --fpgalink=${A}"; eval "$c"`,
])("%j asks for the cables that bash passes on", (script) => {
  const recorder = 'changeFPGAlinks() { echo "$*" >&3; }\n';
  const { output } = spawnSync("bash", ["-c", recorder + script], {
    cwd: workspace(),
    encoding: "utf8",
    stdio: ["ignore", "ignore", "ignore", "pipe"],
  });
  const passed = output[3]!.match(/(?<=--fpgalink[= ])\S+/g)!;
  const { file, diagnostics } = importScript(script);
  expect(Object.entries(file.connections).map((ends) => ends.join("-"))).toEqual(passed);
  expect(diagnostics).toEqual([]);
});

const UNKNOWN = "error: only a run of the script can tell which cables this asks for";

test.each([
  ["srun -N 2 --fpgalink=$1 ./h", `job.sh:2:11: ${UNKNOWN}`],
  ["srun -N 2 ${FLAG:---fpgalink=ringO} ./h", UNKNOWN],
  ['for i in 0 1; do l+=(--fpgalink=n00:acl0:ch$i-n00:acl1:ch$i); done\nchangeFPGAlinks "${l[@]}"', UNKNOWN],
  ['s=ringO\nif [ "$1" ]; then s=clique; fi\nsrun -N 2 --fpgalink=$s ./h', UNKNOWN],
  ['s=ringO\n[ "$1" ] && s=clique\nsrun -N 2 --fpgalink=$s ./h', UNKNOWN],
  [`[ "$1" ] && more="--fpgalink=${B}"\nsrun --fpgalink=${A} $more ./h`, UNKNOWN],
  [`changeFPGAlinks --fpgalink={${A},${B}}`, UNKNOWN],
  ["n=2; ((n *= 2)); srun -N $n --fpgalink=ringO ./h", "the shape ringO needs a number of hosts"],
  ["n=2; read n; srun -N $n --fpgalink=ringO ./h", "the shape ringO needs a number of hosts"],
  [
    "#SBATCH -N 2\ntrue\n#SBATCH --fpgalink=ringO",
    "job.sh:4:1: warning: sbatch ignores this line, because it follows",
  ],
  ["echo --fpgalink=pair", "job.sh has no --fpgalink flag that reaches Slurm"],
  ["#SBATCH -N 2 --fpgalink=$SHAPE", '"$SHAPE" is neither a cable nor a shape'],
])("%j is refused", (script, message) => {
  expect(withoutExcerpts(diagnosed(() => importScript(script)))).toContain(message);
});

test("cables from two commands draw a warning", () => {
  const { diagnostics } = importScript(
    `if [ "$1" ]; then srun --fpgalink=${A} h; else srun --fpgalink=${B} h; fi`,
  );
  expect(diagnostics).toMatchObject([{ code: "several-cablings" }]);
});

test("a log may hold anything", () => {
  const lines = ["can't load (x", `0: FPGALINK0=${A}`, "FPGALINK1=$FPGALINK1"];
  expect(Object.keys(importFpgalinks(lines.join("\n")).file.connections)).toHaveLength(1);
  const afterItsScript = `#SBATCH -N 2 --fpgalink=ringO\nexit\nFPGALINK0=${A}`;
  expect(Object.keys(importScript(afterItsScript).file.connections)).toHaveLength(1);
  expect(importFpgalinks(`it's late\n+ srun --fpgalink=${A} h\n`).file.fpgas).toHaveProperty("n00:acl1");
});

test.each([
  ["one long word", "x".repeat(10_000_000)],
  ["one long quote", `echo "${"a b".repeat(3_000_000)}`],
  ["a variable that doubles", `a=xx\n${"a=$a$a\n".repeat(100)}b=(x)\n${'b+=("${b[@]}")\n'.repeat(100)}`],
])("%s does no harm", (_, rest) => {
  expect(importScript(`#SBATCH -N 2 --fpgalink=ringO\n${rest}`).diagnostics).toEqual([]);
});

test("no text ends in anything but links or a message", () => {
  expect(() => importScript("$(".repeat(100_000))).toThrow("nests commands more than 100 deep");
  const pieces = [
    ..."\"'`$(){}<>\\#;&|= \n",
    "<<E",
    "E",
    "a=",
    "$a",
    "srun ",
    "--fpgalink=",
    "#SBATCH ",
    "case ",
    "exit",
  ];
  const texts = fc
    .array(fc.constantFrom(...pieces), { maxLength: 40, size: "max" })
    .map((all) => all.join(""));
  const isRead = (text: string) => {
    try {
      return findLinks(new SourceFile("job.sh", text)).links.every((link) => link.locate().line > 0);
    } catch (failure) {
      return failure instanceof SmiError;
    }
  };
  fc.assert(fc.property(texts, isRead), { seed: 1, numRuns: 3000 });
});
