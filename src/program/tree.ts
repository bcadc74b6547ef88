// The shape of a collective's tree (runtime/include/smi/device/tree.h), which depends on the number of ranks alone.

/** Rows and spine are chains, so a shape much taller than it is wide makes a deep tree. */
const MOST_ROWS_PER_COLUMN = 4;

/** The width of the squarest torus of this many ranks, or of a nearly square grid if there is none. */
export function rowWidth(ranks: number): number {
  // With so few, a spine alone is no deeper.
  if (ranks <= 5) return 1;
  const side = Math.floor(Math.sqrt(ranks));
  let width = side;
  while (ranks % width !== 0) width--;
  return ranks / width <= MOST_ROWS_PER_COLUMN * width ? width : side;
}

/** The parent of any rank but 0, in the tree of rank 0. `smi_plan_further` is the same in hardware. */
export function treeParent(rank: number, ranks: number, width: number): number {
  if (rank === 1 && width > 1) return width;
  if (rank % width !== 0) return rank - 1;
  if (rank <= ranks / 2) return rank - width;
  return rank + width < ranks ? rank + width : 0;
}
