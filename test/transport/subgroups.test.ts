import { expect, test } from "vitest";
import { upTo } from "../../src/topology/shapes.js";
import { project } from "../emulator/support.js";

const RANKS = 8;
const SOURCE = `#include <smi.h>
#define PART(whole, shape) SMI_Comm_group(whole, shape.x, shape.y, shape.z)
typedef struct { SMI_Group group; } Team;
static inline SMI_Group reversed(SMI_Group g) { return SMI_Comm_group(g, SMI_Group_size(g) - 1, -1, SMI_Group_size(g)); }
kernel void places(global int *place, int3 outer, int3 inner, SMI_Comm comm) {
  const Team team = {PART(comm, outer)};
  place[0] = SMI_Group_rank(PART(team.group, inner));
  place[1] = SMI_Group_rank(SMI_Comm_group(reversed(PART(team.group, inner)), 0, 1, inner.z));
}
kernel void gather(global int *members, int3 outer, int3 inner, SMI_Comm comm) {
  __auto_type whole = PART(comm, outer);
  const SMI_Group part = PART(whole, inner);
  if (SMI_Group_rank(part) < 0) return;
  int rank = SMI_Comm_rank(comm), got;
  SMI_AllgatherChannel c = SMI_Open_allgather_channel(1, SMI_INT, 0, part);
  SMI_Allgather_push(&c, &rank);
  for (int i = 0; i < inner.z; i++) { SMI_Allgather_pop(&c, &got); members[i] = got; }
}`;

const pick = (from: number[], [first, stride, size]: number[]) =>
  upTo(size).map((i) => from[first + i * stride]);
const given = (outer: number[], inner: number[]) => ({
  args: [`outer=${outer}`, `inner=${inner}`],
  buffers: ["place=2", `members=${inner[2]}`],
});

test("a group of a group counts that group's places, and must lie within it", async () => {
  const { finish, run } = await project(SOURCE, RANKS, {}, { strict: true });
  for (const shapes of ["0,2,4 0,2,2", "7,-2,4 1,1,3", "1,1,6 5,-2,3", "7,-1,8 6,-3,3", "2,3,2 1,9,1"]) {
    const [outer, inner] = shapes.split(" ").map((shape) => shape.split(",").map(Number));
    const members = pick(pick(upTo(RANKS), outer), inner);
    const { ranks } = await finish({ ...given(outer, inner), strictWarnings: true });
    expect(ranks.map(({ buffers }) => buffers)).toEqual(
      upTo(RANKS).map((rank) => ({
        place: [members.indexOf(rank), members.toReversed().indexOf(rank)],
        members: members.includes(rank) ? members : members.map(() => 0),
      })),
    );
  }
  const { status, explanation } = await run({ ...given([0, 1, 4], [2, 1, 4]), strictWarnings: true });
  expect(status).toBe("fault");
  expect(explanation).toContain("if it reaches outside that group");
});
