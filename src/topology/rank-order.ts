// Which FPGA has which rank: they follow the order of names, unless the topology lists them under "ranks".
import { type Diagnostic, error, warning } from "../diagnostics/diagnostic.js";
import type { JsonDocument } from "../files/json.js";
import { listWords, MAX_REPORTED, quote, suggestChoice } from "../files/json-wording.js";
import { parseFpgaName } from "./names.js";
import type { Fpga, TopologyFile } from "./topology.js";

export const byName = (a: Fpga, b: Fpga): number => (a.name < b.name ? -1 : 1);

/** Where "ranks" is wrong, the order of names stands in, so that the cables can still be checked. */
export function inRankOrder(
  fpgas: readonly Fpga[],
  { value: { ranks }, locate }: JsonDocument<TopologyFile>,
  diagnostics: Diagnostic[],
): Fpga[] {
  const sorted = fpgas.toSorted(byName);
  if (!ranks) return sorted;
  const known = new Map(sorted.map((fpga) => [fpga.name, fpga]));
  const listed = new Set<Fpga>();
  const mistakes: Diagnostic[] = [];
  for (const [rank, text] of ranks.entries()) {
    if (mistakes.length >= MAX_REPORTED) break;
    const location = locate(["ranks", rank]);
    const named = parseFpgaName(text);
    const fpga = "problem" in named ? undefined : known.get(named.name);
    if (!fpga) {
      const cure = suggestChoice(text, [...known.keys()]);
      mistakes.push(error("unknown-fpga", `${quote(text)} is not listed under "fpgas"`, { location, cure }));
    } else if (listed.has(fpga)) {
      const cure = 'list each FPGA once under "ranks"';
      mistakes.push(error("duplicate-key", `the FPGA ${fpga.name} has two ranks`, { location, cure }));
    } else listed.add(fpga);
  }
  const missing = sorted.filter((fpga) => !listed.has(fpga)).map(({ name }) => name);
  if (mistakes.length === 0 && missing.length > 0) {
    mistakes.push(
      error("missing-key", `"ranks" leaves out ${listWords(missing)}`, {
        location: locate(["ranks"], "key"),
        cure: 'list every FPGA there, or remove "ranks" for the order of names',
      }),
    );
  }
  diagnostics.push(...mistakes);
  return mistakes.length > 0 ? sorted : [...listed];
}

/** Ranks follow the plain order of names, where a person reads `fpga-2` before `fpga-10`. */
export function checkRankOrder(byRank: readonly Fpga[]): Diagnostic[] {
  const asRead = byRank.map(({ host, device }) =>
    `${host} ${device}`.replace(/\d+/g, (digits) => digits.padStart(20, "0")).toLowerCase(),
  );
  const rank = asRead.findIndex((name, i) => i > 0 && name < asRead[i - 1]);
  if (rank < 0) return [];
  const [earlier, later] = [byRank[rank - 1].name, byRank[rank].name];
  return [
    warning(
      "rank-order",
      `${earlier} is rank ${rank - 1}, and comes before ${later}, which is rank ${rank}`,
      {
        location: byRank[rank - 1].nameLocation,
        cure: "ranks follow the plain string order of names; for the usual order, give numbers the same width",
      },
    ),
  ];
}
