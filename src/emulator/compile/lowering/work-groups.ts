// What a kernel needs in order to run as many work-items: see core/engine/work_group.hpp.
import { bodyOf, functionsReached, reachesCall } from "./call-graph.js";
import { CHANNEL_CALL } from "./channels.js";
import { shareLocalVariables } from "./local-variables.js";
import type { External, FunctionDefinition, Unit } from "./unit.js";

const ASKS_ID = /^get_(global|local|group)_id$/;
const ASKS_LOCAL_ID = /^get_local_id$/;
/** The whole group takes part in a copy, so it meets there as at a barrier. */
const MEETS = /^(barrier|async_work_group_(strided_)?copy)$/;

/** As SmiRangeInfo. Sizes are C expressions. */
export interface RangeDeclaration {
  readonly isTask: boolean;
  readonly asksId: boolean;
  readonly asksLocalId: boolean;
  readonly hasBarrier: boolean;
  readonly loopsOverChannel: boolean;
  readonly required: readonly string[];
  readonly largest: readonly string[];
}

export class WorkGroups {
  private readonly ranges = new Map<FunctionDefinition, Omit<RangeDeclaration, "loopsOverChannel">>();
  /** The functions that several work-items may run. */
  private readonly shared = new Set<FunctionDefinition>();
  private readonly withTurns = new Set<FunctionDefinition>();

  /** Lowers barriers, and the memory that they order. */
  constructor(
    private readonly unit: Unit,
    kernels: readonly FunctionDefinition[],
  ) {
    for (const kernel of kernels) this.readKernel(kernel);
    const meeting = [...this.shared].filter((definition) => reachesCall(unit, bodyOf(definition), MEETS));
    for (const definition of meeting) {
      shareLocalVariables(unit, definition);
      this.lowerMeetings(definition);
    }
    if (meeting.length > 0) this.dropRestrict();
  }

  /** Whether a group's work-items go through this loop side by side, an iteration at a time. */
  takesTurns(within: FunctionDefinition, loop: External): boolean {
    const doesSo = this.shared.has(within) && reachesCall(this.unit, loop, CHANNEL_CALL);
    if (doesSo) this.withTurns.add(within);
    return doesSo;
  }

  /** For use once the loops are lowered. */
  rangeOf(kernel: FunctionDefinition): RangeDeclaration {
    const loopsOverChannel =
      this.shared.has(kernel) && this.withHelpers(kernel).some((part) => this.withTurns.has(part));
    return { ...this.ranges.get(kernel)!, loopsOverChannel };
  }

  private withHelpers(kernel: FunctionDefinition): FunctionDefinition[] {
    return [kernel, ...functionsReached(this.unit, bodyOf(kernel), (helper) => this.unit.isUsers(helper))];
  }

  private readKernel(kernel: FunctionDefinition): void {
    const { unit } = this;
    const attributes = new Map(
      unit.attributes(kernel.from, kernel.body + 1).map(({ name, args }) => [name, args]),
    );
    const isLaunched = unit.isUsers(kernel) && !attributes.has("autorun");
    const calls = (pattern: RegExp): boolean => isLaunched && reachesCall(unit, bodyOf(kernel), pattern);
    const required = attributes.get("reqd_work_group_size");
    const range = {
      isTask: !isLaunched || attributes.get("max_global_work_dim")?.[0] === "0",
      asksId: calls(ASKS_ID),
      asksLocalId: calls(ASKS_LOCAL_ID),
      hasBarrier: calls(MEETS),
      required: [0, 1, 2].map((i) => (required ? (required[i] ?? "1") : "0")),
      largest: attributes.get("max_work_group_size") ?? ["0"],
    };
    this.ranges.set(kernel, range);
    if (!range.isTask && (range.asksId || range.hasBarrier || required?.some((size) => size !== "1")))
      for (const part of this.withHelpers(kernel)) this.shared.add(part);
  }

  private lowerMeetings({ body, to }: FunctionDefinition): void {
    const { tokens, functionsByName } = this.unit;
    for (let at = body; at < to - 1; at++) {
      const [call, open] = [tokens[at], tokens[at + 1]];
      if (open.text !== "(" || open.partner < 0 || !MEETS.test(call.text)) continue;
      const isOwn = functionsByName.get(call.text)?.some((definition) => !this.ranges.has(definition));
      if (isOwn) continue;
      call.output = `(smi_emulator_barrier(${this.unit.site(call)}), ${call.output}`;
      tokens[open.partner].output = `)${tokens[open.partner].output}`;
    }
  }

  /** It would let clang keep a value across a barrier, although another work-item writes it meanwhile. */
  private dropRestrict(): void {
    for (const token of this.unit.tokens) if (/^(__)?restrict(__)?$/.test(token.text)) token.output = "";
  }
}
