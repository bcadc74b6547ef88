// Puts a deadlock into words: who waits, the cause, and the likely cure.
import { adviceIn } from "../compile/source-map.js";
import type { Job } from "../runner/job.js";
import type { Outcome, RawCall, RawWait } from "../runner/raw-report.js";
import type { Deadlock, KernelId, KernelStanding } from "../result.js";
import type { Prospect } from "../runner/sequels.js";
import { MOST_HELD } from "./send-buffer.js";
import { describeGroup } from "./rank-groups.js";
import { standingsOf } from "./standings.js";
import { type DeadEnd, type Finding, WaitGraph, type Waiter } from "./wait-graph.js";
import { describeRanks, withCommas } from "../../diagnostics/wording.js";
import { groupBy } from "../../diagnostics/group-by.js";

type Verdict = Pick<Deadlock, "cause" | "cure">;

const LONGEST_CYCLE = 8;

/** Most telling first: a stuck network leaves all sorts of other waits behind it. */
const DEAD_END_ORDER: readonly DeadEnd["kind"][] = [
  "unexpected-any-source",
  "uncabled",
  "absent",
  "unstarted",
  "other-group",
  "returned",
  "network",
  "no-such-source",
  "spinning",
];

/** A kernel may be meant to wait like this, so a cycle among others tells more. */
const MAY_BE_MEANT: readonly DeadEnd["kind"][] = ["no-such-source", "spinning"];

/** What the waiter needs the other side to do. */
function neededAction({ call, channel }: RawWait): string {
  if (!call) return `${channel!.direction === "read" ? "write" : "read"} channel ${channel!.name}`;
  const { operation, port } = call;
  if (operation === "push" || operation === "pop")
    return `${operation === "pop" ? "push" : "pop"} on port ${port}`;
  return `complete the ${operation} on port ${port}`;
}

function cureForReturned({ call, channel }: RawWait): string {
  if (!call)
    return channel!.direction === "read"
      ? "write as many values as are read, or name the kernels that do end with --until"
      : "read as many values as are written, or name the kernels that do end with --until";
  if (call.isAnySource && call.done === 0)
    return "check that as many messages are sent to this rank as it takes";
  if (call.operation === "pop")
    return "check that it pushes every element of this message, to this rank and on this port";
  if (call.operation === "push")
    return "check that it pops every element of this message, from this rank and on this port";
  return `every ${call.hasOwnGroup ? "member" : "rank"} must make every call of a collective`;
}

function cureForNoSuchSource({ peer, group, hasOwnGroup }: RawCall): string {
  if (peer < 0 && peer >= -128 && peer + 256 < group.size)
    return "a char, such as comm[0], turns negative above 127; keep ranks in an int, from SMI_Comm_rank";
  const correction = hasOwnGroup ? "count the source within the group" : "correct the source";
  const anyone = peer === -1 ? " (any rank is SMI_ANY_SOURCE, not -1)" : "";
  return `${correction}${anyone}, or guard the call; if the kernel is meant to wait for ever, name the others with --until`;
}

function explainDeadEnd({ waiter, wait, end }: Finding, ranks: readonly number[]): Verdict {
  const where = describeRanks(ranks);
  switch (end.kind) {
    case "returned":
      return {
        cause: `kernel ${end.kernel} has already returned on ${where}, so it can no longer ${neededAction(wait)}`,
        cure: cureForReturned(wait),
      };
    case "unstarted":
      return {
        cause: `kernel ${end.kernel} would ${neededAction(wait)} on ${where}, but was not started`,
        cure: `add --kernel ${end.kernel}`,
      };
    case "absent":
      return {
        cause: `no kernel on ${where} has a call to ${neededAction(wait)}`,
        cure: wait.call
          ? "check the peer and the port, and which program the topology gives each rank"
          : "give the channel both a writer and a reader",
      };
    case "other-group":
      return {
        cause: `kernel ${end.kernel} has already returned on ${where}, where it used port ${wait.call!.port} with ${describeGroup(end.group)} and never with ${describeGroup(wait.call!.group)}`,
        cure: "open a collective with the same group on every member",
      };
    case "no-such-source":
      return {
        cause: `kernel ${waiter.kernel} on ${where} pops from a rank that ${wait.call!.hasOwnGroup ? "is not in its group" : "does not exist"}, and so waits for ever`,
        cure: cureForNoSuchSource(wait.call!),
      };
    case "unexpected-any-source":
      return {
        cause: `port ${wait.call!.port} is opened with SMI_ANY_SOURCE on ${where}, but was generated for named sources alone`,
        cure: "write SMI_ANY_SOURCE in the kernel's source, where smi can see it reach the opener; an argument is not enough",
      };
    case "uncabled":
      return {
        cause: `io channel "${end.io}" has no cable on ${where}`,
        cure: 'the emulator joins only "kernel_output_chN" to "kernel_input_chN", where the topology has a cable',
      };
    case "network":
      return {
        cause: "both ends are ready, but their packets are stuck in the network",
        cure: "use routes with no cycle (--strategy safe) and credits (--p2p-rendezvous on); `smi routes --verify` checks the tables",
      };
    case "spinning":
      return {
        cause: `nothing can change what kernel ${waiter.kernel} tests in its loop on ${where}`,
        cure: "check the loop's condition; if the kernel is meant to run for ever, name the others with --until",
      };
  }
}

const sends = ({ call, channel }: RawWait): boolean =>
  call ? call.operation === "push" || call.half === 1 : channel?.direction === "write";

/** The change to the kernels, which needs no larger degree. */
function cureForCycle(cycle: readonly Waiter[]): string {
  const waits = cycle.map(({ raw }) => raw.waits[0]);
  const calls = waits.flatMap(({ call }) => call ?? []);
  if (waits.some((wait) => wait.channel && sends(wait))) {
    const order = calls.length === 0 ? "read and write the channels in the same order" : "read it sooner";
    return `make the full channel deeper, or ${order}`;
  }
  if (calls.length === 0) return "let one of them write before it reads";
  if (waits.every(sends)) return "pop while pushing, in the same loop or in another kernel";
  const sender = waits.find(sends)?.call;
  if (sender) return `pop from port ${sender.port} sooner, in a kernel of its own if need be`;
  if (calls.length === cycle.length && calls.every(({ operation }) => operation === "pop"))
    return "let one of them push before it pops";
  return "make these calls in the same order on every rank, or move one of them to a kernel of its own";
}

function describeCycle(cycle: readonly Waiter[]): string {
  const hasOneRank = cycle.every(({ rank }) => rank === cycle[0].rank);
  const hasOneKernel = cycle.every(({ kernel }) => kernel === cycle[0].kernel);
  const names = cycle.map(({ rank, kernel }) =>
    hasOneRank ? kernel : hasOneKernel ? `rank ${rank}` : `rank ${rank} (${kernel})`,
  );
  const shown =
    names.length > LONGEST_CYCLE
      ? [...names.slice(0, 3), `... ${names.length - 5} more ...`, ...names.slice(-2)]
      : names;
  return cycle.length === 1
    ? `kernel ${cycle[0].kernel} on rank ${cycle[0].rank} waits for a call that only it can make`
    : `each waits for the next${hasOneRank ? `, on rank ${cycle[0].rank}` : ""}: ${[...shown, names[0]].join(" -> ")}`;
}

const idOf = ({ rank, kernel }: KernelId): KernelId => ({ rank, kernel });

type Judgement = Verdict & Pick<Deadlock, "origin">;

const AFTERWARDS = {
  finishes: "",
  deadlocks: " (another deadlock then follows)",
  unknown: " (more, if it goes on to send further ahead)",
};

function withProspect(job: Job, cure: string, prospect: Prospect): string {
  switch (prospect.kind) {
    case "cured": {
      const openings = prospect.degrees.map(
        ({ port, opener, degree }) => `port ${port} with ${opener} and an asynchronicity degree of ${degree}`,
      );
      return `open ${openings.join(", and ")}${AFTERWARDS[prospect.afterwards]}; or ${cure}`;
    }
    case "too-many":
      return `${cure}; no asynchronicity degree lets port ${prospect.port} run more than ${withCommas(MOST_HELD[prospect.what])} ${prospect.what} ahead`;
    case "futile": {
      const graph = new WaitGraph(job, prospect.standstill);
      const waiters = graph.holdingUpRun();
      const later = judge(job, graph, waiters, graph.findCycle(waiters));
      return `${later.cure}; no asynchronicity degree helps, since then ${later.cause}`;
    }
  }
}

/** A pop that waits behind another rank's message has been pushed to, so the order of calls is not to blame. */
function cureForHeldBack(graph: WaitGraph, cycle: readonly Waiter[]): string | undefined {
  const stream = graph.heldBack().find(({ destination }) => cycle.some(({ rank }) => rank === destination));
  return stream && `pop the messages of port ${stream.port} in the order that they are pushed`;
}

function judge(
  job: Job,
  graph: WaitGraph,
  waiters: readonly Waiter[],
  cycle: readonly Waiter[],
  prospect?: Prospect,
): Judgement {
  const found = waiters.flatMap((waiter) => graph.waitOf(waiter).deadEnds);
  const [first] = found.sort(
    (a, b) => DEAD_END_ORDER.indexOf(a.end.kind) - DEAD_END_ORDER.indexOf(b.end.kind),
  );
  if (!first || (cycle.length > 0 && MAY_BE_MEANT.includes(first.end.kind))) {
    const cure = cureForHeldBack(graph, cycle) ?? cureForCycle(cycle);
    return {
      origin: cycle.map(idOf),
      cause: describeCycle(cycle),
      cure: prospect ? withProspect(job, cure, prospect) : cure,
    };
  }
  const [alike] = groupBy(found, (finding) => explainDeadEnd(finding, []).cause);
  const involved = alike.flatMap(({ waiter, end }) =>
    "kernel" in end ? [idOf(end), idOf(waiter)] : [idOf(waiter)],
  );
  const ranks = alike.map(({ waiter, end }) => ("rank" in end ? end.rank : waiter.rank));
  const { cause, cure } = explainDeadEnd(first, ranks);
  const mayBeServer =
    first.end.kind === "returned" &&
    first.end.kernel !== first.waiter.kernel &&
    graph.isBetweenMessages(first);
  return {
    origin: groupBy(involved, ({ rank, kernel }) => [rank, kernel]).map(([id]) => id),
    cause,
    cure: mayBeServer
      ? `${cure}; if kernel ${first.waiter.kernel} is meant to run for ever, name the others with --until`
      : cure,
  };
}

/** Its ranks are not the network's, so whatever the graph says of the ports that it opened is misleading. */
function blameCommunicator({ warnings }: Outcome, waiters: readonly Waiter[]): Judgement | undefined {
  const ports = new Set(waiters.flatMap(({ raw }) => raw.waits.flatMap(({ call }) => call?.port ?? [])));
  const wrong = warnings.filter(({ foreignPort }) => foreignPort !== undefined && ports.has(foreignPort));
  if (wrong.length === 0) return undefined;
  const alike = wrong.filter(({ kernel }) => kernel === wrong[0].kernel);
  return {
    origin: groupBy(alike, ({ rank }) => rank).map(([first]) => idOf(first)),
    cause: `kernel ${wrong[0].kernel} on ${describeRanks(alike.map(({ rank }) => rank))} opens port ${wrong[0].foreignPort} with a communicator that is not this rank's`,
    cure: wrong[0].cure,
  };
}

/** With a standing for each thing that a kernel waits for, where `Deadlock.waiting` has the first. */
export function analyseDeadlock(
  job: Job,
  outcome: Outcome,
  prospect?: Prospect,
): { deadlock: Deadlock; everyWait: KernelStanding[] } {
  const { programs } = job;
  const graph = new WaitGraph(job, outcome);
  const waiters = graph.holdingUpRun();
  const cycle = graph.findCycle(waiters);
  const standings = waiters.map(({ raw, rank }) => standingsOf(raw, rank, programs[rank]));
  const judgement = blameCommunicator(outcome, waiters) ?? judge(job, graph, waiters, cycle, prospect);
  const [advice] = standings
    .flat()
    .filter(({ rank, kernel }) => judgement.origin.some((id) => id.rank === rank && id.kernel === kernel))
    .flatMap(({ location }) => adviceIn(location?.lineText ?? "") ?? []);
  return {
    deadlock: {
      waiting: standings.map(([first]) => first),
      cycle: cycle.map(idOf),
      ...judgement,
      ...(advice && { cure: `${advice}; otherwise ${judgement.cure}` }),
    },
    everyWait: standings.flat(),
  };
}
