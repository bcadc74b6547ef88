// Who waits for whom after a deadlock, among the user's kernels. A wait that leads to no kernel which is
// itself waiting has a cause of its own: a peer that returned, a missing call, or a stuck network.
import type { Job } from "../runner/job.js";
import { channelUse, portUse } from "../compile/lowering/unit.js";
import type { RawCall, RawChannelWait, RawKernel, RawStream, RawWait } from "../runner/raw-report.js";
import type { Standstill } from "../runner/sequels.js";
import type { KernelId, RankGroup } from "../result.js";
import { isSameGroup, membersOf } from "./rank-groups.js";

export interface Waiter extends KernelId {
  readonly raw: RawKernel;
}

export type DeadEnd =
  /** The kernel on `rank` that could have served the wait has returned, was never started, or does not exist. */
  | { readonly kind: "returned" | "unstarted"; readonly rank: number; readonly kernel: string }
  | { readonly kind: "absent"; readonly rank: number }
  /** As "returned", by a member that has used the collective's port only with another group. */
  | {
      readonly kind: "other-group";
      readonly rank: number;
      readonly kernel: string;
      readonly group: RankGroup;
    }
  | { readonly kind: "no-such-source" | "unexpected-any-source" }
  | { readonly kind: "uncabled"; readonly io: string }
  | { readonly kind: "network" }
  | { readonly kind: "spinning" };

interface Wait<End = DeadEnd> {
  readonly on: readonly Waiter[];
  readonly deadEnds: readonly End[];
}

/** Which of a kernel's waits leads to which dead end. */
export interface Finding {
  readonly waiter: Waiter;
  readonly wait: RawWait;
  readonly end: DeadEnd;
}

const endOf = ({ operation, half }: RawCall): number => (operation === "pop" || half === 2 ? 1 : 0);

const deadEnd = (end: DeadEnd): Wait => ({ on: [], deadEnds: [end] });

const merge = <End>(waits: readonly Wait<End>[]): Wait<End> => ({
  on: waits.flatMap(({ on }) => on),
  deadEnds: waits.flatMap(({ deadEnds }) => deadEnds),
});

/** To a kernel that has other things to wait for, it is no news that one will never begin. */
const isQuietAlternative = ({ wait, end }: Finding): boolean =>
  !wait.call?.done && ["returned", "absent", "no-such-source"].includes(end.kind);

export class WaitGraph {
  /** By rank, the user's kernels that were started. */
  readonly kernels: readonly (readonly Waiter[])[];
  private readonly waits = new Map<Waiter, Wait<Finding>>();

  constructor(
    private readonly job: Job,
    private readonly outcome: Standstill,
  ) {
    this.kernels = outcome.ranks.map(({ kernels }, rank) =>
      kernels
        .filter(({ index }) => !job.programs[rank].kernels[index].transport)
        .map((raw) => ({ rank, kernel: raw.name, raw })),
    );
  }

  waitOf(waiter: Waiter): Wait<Finding> {
    if (!this.waits.has(waiter)) this.waits.set(waiter, this.findWaits(waiter));
    return this.waits.get(waiter)!;
  }

  /** Whether it has finished a message on its port and waits to begin the next, as a server does. */
  isBetweenMessages({ waiter: { rank }, wait: { call } }: Finding): boolean {
    if (call?.done !== 0) return false;
    const { streams, collectiveEnds } = this.outcome;
    return call.operation === "pop"
      ? streams!.some(({ destination, port, pops }) => destination === rank && port === call.port && pops > 0)
      : collectiveEnds!.some((end) => end.rank === rank && end.port === call.port && end.messages > 1);
  }

  private findWaits(waiter: Waiter): Wait<Finding> {
    const { on, deadEnds } = merge(
      waiter.raw.waits.map((wait) => {
        const found = this.findWait(waiter, wait);
        return { on: found.on, deadEnds: found.deadEnds.map((end) => ({ waiter, wait, end })) };
      }),
    );
    const hasAlternatives = waiter.raw.waits.length > 1 && on.length > 0;
    return { on, deadEnds: deadEnds.filter((finding) => !hasAlternatives || !isQuietAlternative(finding)) };
  }

  private findWait(waiter: Waiter, { call, channel }: RawWait): Wait {
    if (!call) return channel ? this.channel(waiter.rank, channel) : deadEnd({ kind: "spinning" });
    if (call.hasNoSuchSource) return deadEnd({ kind: "no-such-source" });
    if (call.operation === "push") return this.push(waiter.rank, call.peerRank!, call.port);
    if (call.operation !== "pop") return this.collective(call, waiter.rank);
    return call.peerRank === undefined
      ? this.popFromAny(waiter, call)
      : this.pop(call.peerRank, waiter.rank, call.port);
  }

  private waitFor(candidates: readonly Waiter[]): Wait {
    const on = candidates.filter(({ raw }) => raw.state !== "returned");
    return on.length > 0
      ? { on, deadEnds: [] }
      : deadEnd({ kind: "returned", rank: candidates[0].rank, kernel: candidates[0].kernel });
  }

  /** Waits for the kernels of a rank whose code has a given call. */
  private waitForUsers(rank: number, use: string): Wait {
    const { uses, kernels } = this.job.programs[rank];
    const started = this.kernels[rank].filter(({ raw }) => uses[raw.index].has(use));
    if (started.length > 0) return this.waitFor(started);
    const unstarted = kernels.find(({ transport }, index) => !transport && uses[index].has(use));
    return deadEnd(
      unstarted ? { kind: "unstarted", rank, kernel: unstarted.name } : { kind: "absent", rank },
    );
  }

  private channel(rank: number, { declaration, direction, cabled, otherEnd }: RawChannelWait): Wait {
    const { io } = this.job.programs[rank].channels[declaration];
    const known = otherEnd && this.kernels[otherEnd.rank].find(({ kernel }) => kernel === otherEnd.kernel);
    if (known) return this.waitFor([known]);
    if (io && !cabled) return deadEnd({ kind: "uncabled", io });
    const far = io ? this.farEnd(rank, declaration) : { rank, declaration };
    return this.waitForUsers(far.rank, channelUse(direction === "read" ? "write" : "read", far.declaration));
  }

  private farEnd(rank: number, declaration: number): { rank: number; declaration: number } {
    const sending = this.job.wires.find(({ from, output }) => from.rank === rank && output === declaration);
    if (sending) return { rank: sending.to.rank, declaration: sending.input };
    const { from, output } = this.job.wires.find(
      ({ to, input }) => to.rank === rank && input === declaration,
    )!;
    return { rank: from.rank, declaration: output };
  }

  private callsOn(rank: number, port: number, end: number): RawCall[] {
    return this.kernels[rank]
      .flatMap(({ raw }) => raw.waits.flatMap(({ call }) => call ?? []))
      .filter((call) => call.port === port && endOf(call) === end);
  }

  private isAskedFor(source: number, destination: number, port: number): boolean {
    return this.callsOn(destination, port, 1).some(({ peerRank, isAnySource, group }) =>
      peerRank === undefined ? isAnySource && membersOf(group).includes(source) : peerRank === source,
    );
  }

  private hasUnread(source: number, destination: number, port: number): boolean {
    return this.outcome.streams!.some(
      (stream) =>
        stream.source === source &&
        stream.destination === destination &&
        stream.port === port &&
        stream.pushes > stream.pops,
    );
  }

  private push(source: number, destination: number, port: number): Wait {
    return this.isAskedFor(source, destination, port)
      ? this.undelivered(source, destination, port)
      : this.waitForUsers(destination, portUse(port, 1));
  }

  private pop(source: number, destination: number, port: number): Wait {
    return this.hasUnread(source, destination, port)
      ? this.undelivered(source, destination, port)
      : this.waitForUsers(source, portUse(port, 0));
  }

  /** Any sender would do, so those that cannot send matter only if none can. It hardly means to wait for itself. */
  private popFromAny(waiter: Waiter, { group, port }: RawCall): Wait {
    const { operations } = this.job.metadata[waiter.rank];
    if (!operations.some((operation) => operation.port === port && operation.args.any_source))
      return deadEnd({ kind: "unexpected-any-source" });
    const members = membersOf(group);
    const sender = members.find((source) => this.hasUnread(source, waiter.rank, port));
    if (sender !== undefined) return this.undelivered(sender, waiter.rank, port);
    const { on, deadEnds } = merge(members.map((source) => this.waitForUsers(source, portUse(port, 0))));
    const others = on.filter((other) => other !== waiter);
    if (others.length > 0) return { on: others, deadEnds: [] };
    const [telling] = ["returned", "unstarted"]
      .map((wanted) => deadEnds.filter(({ kind }) => kind === wanted))
      .filter((ends) => ends.length > 0);
    return telling ? { on: [], deadEnds: telling } : { on, deadEnds: on.length > 0 ? [] : deadEnds };
  }

  /** Elements that the same port holds for another rank, which does not ask for them. */
  private streamAhead(source: number, destination: number, port: number): RawStream | undefined {
    return this.outcome.streams!.find(
      (stream) =>
        stream.source === source &&
        stream.port === port &&
        stream.destination !== destination &&
        stream.pushes > stream.pops &&
        !this.isAskedFor(source, stream.destination, port),
    );
  }

  /** An element that is both pushed and asked for can only be behind an earlier message, or stuck on its way. */
  private undelivered(source: number, destination: number, port: number): Wait {
    const ahead = this.streamAhead(source, destination, port);
    return ahead ? this.waitForUsers(ahead.destination, portUse(port, 1)) : deadEnd({ kind: "network" });
  }

  /** The streams whose next element is pushed and asked for, but behind an earlier message. */
  heldBack(): RawStream[] {
    return this.outcome.streams!.filter(
      ({ source, destination, port, pushes, pops }) =>
        pushes > pops &&
        this.isAskedFor(source, destination, port) &&
        this.streamAhead(source, destination, port),
    );
  }

  /** Waits for every end in the group that has not finished this round, unless that end is waiting in it too. */
  private collective(call: RawCall, rank: number): Wait {
    const { port, group, half } = call;
    const progress = new Map(
      this.outcome
        .collectiveEnds!.filter((end) => end.port === port && isSameGroup(end.group, group))
        .map((end) => [2 * end.rank + end.end, end]),
    );
    const round = progress.get(2 * rank + endOf(call))?.messages ?? 0;
    const waits = membersOf(group).flatMap((member) =>
      (half === 0 ? [0] : [0, 1]).flatMap((end) => {
        const { messages = 0, isOpen = false } = progress.get(2 * member + end) ?? {};
        const isDone = messages > round || (messages === round && !isOpen);
        if (isDone || this.callsOn(member, port, end).some((other) => isSameGroup(other.group, group)))
          return [];
        const { on, deadEnds } = this.waitForUsers(member, portUse(port, end));
        return [{ end, on, deadEnds: deadEnds.map((found) => this.blameOtherGroup(found, call)) }];
      }),
    );
    // Results come from pushes and room comes from pops, so the other half explains a wait best.
    const opposite = waits.filter(({ end }) => end !== endOf(call));
    const chosen = opposite.length > 0 ? opposite : waits;
    return chosen.length > 0 ? merge(chosen) : deadEnd({ kind: "network" });
  }

  private blameOtherGroup(end: DeadEnd, { port, group }: RawCall): DeadEnd {
    if (end.kind !== "returned") return end;
    const used = this.outcome.collectiveEnds!.filter(
      (other) => other.rank === end.rank && other.port === port,
    );
    const hasUsedOnlyOthers = used.length > 0 && !used.some((other) => isSameGroup(other.group, group));
    return hasUsedOnlyOthers ? { ...end, kind: "other-group", group: used[0].group } : end;
  }

  /** The awaited kernels that have not returned, and all that they wait for in turn. */
  holdingUpRun(): Waiter[] {
    const awaited = this.job.launches
      .filter(({ isAwaited }) => isAwaited)
      .flatMap(({ rank, kernel }) => this.kernels[rank].filter((waiter) => waiter.kernel === kernel));
    const reached = new Set(awaited.filter(({ raw }) => raw.state !== "returned"));
    for (const waiter of reached) for (const next of this.waitOf(waiter).on) reached.add(next);
    return this.kernels.flat().filter((waiter) => reached.has(waiter));
  }

  /** The shortest cycle through the first kernel that is on one. */
  findCycle(waiters: readonly Waiter[]): Waiter[] {
    for (const start of waiters) {
      const cameFrom = new Map<Waiter, Waiter | undefined>([[start, undefined]]);
      for (const waiter of cameFrom.keys()) {
        const { on } = this.waitOf(waiter);
        for (const next of on) if (!cameFrom.has(next)) cameFrom.set(next, waiter);
        if (!on.includes(start)) continue;
        const cycle: Waiter[] = [];
        for (let at: Waiter | undefined = waiter; at; at = cameFrom.get(at)) cycle.unshift(at);
        return cycle;
      }
    }
    return [];
  }
}
