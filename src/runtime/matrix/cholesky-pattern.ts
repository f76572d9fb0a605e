/** The symbolic half of sparse Cholesky: where the factor's entries lie. kernels/cholesky.ts describes the layout. */
import { dissectionOrder } from "./dissection.ts"
import type { SparseMatrix } from "./sparse-matrix.ts"
import { inSlices, type Work } from "../machine/work.ts"

export const RECORD = 5
/** A wider supernode would not fit the cache, and would make pauses rare. */
export const MAX_WIDTH = 32
/** 640 MB of factor. */
const MAX_ENTRIES = 80e6

export interface CholeskyPattern {
  readonly size: number
  readonly order: Int32Array
  readonly nodes: Int32Array
  readonly rows: Int32Array
  readonly updates: Int32Array
  /** The place in the panels of each entry of the matrix, or −1 above the diagonal. */
  readonly places: Int32Array
  readonly entries: number
  /** The multiplications that each supernode takes to factor. */
  readonly costs: Float64Array
}

/** Visits, for each row of the reordered matrix in turn, its entries on and below the diagonal. */
type LowerTriangle = (
  visit: (row: number, column: number, entry: number) => void,
  proceed?: () => boolean,
) => Work<void>

const lowerTriangle = ({ rows, starts, indices }: SparseMatrix, order: Int32Array): LowerTriangle => {
  const rank = new Int32Array(rows)
  order.forEach((node, k) => (rank[node] = k))
  return (visit, proceed = () => true) =>
    inSlices(rows, 128, (from, to) => {
      for (let row = from; row < to && proceed(); row++) {
        for (let k = starts[order[row]]; k < starts[order[row] + 1]; k++)
          if (rank[indices[k]] <= row) visit(row, rank[indices[k]], k)
      }
    })
}

/** The elimination tree, and the count of entries below the diagonal in each column. */
function* eliminationTree(
  size: number,
  lower: LowerTriangle,
  maxEntries: number,
): Work<{ parents: Int32Array; counts: Int32Array } | undefined> {
  const [parents, counts, seen] = [new Int32Array(size).fill(-1), new Int32Array(size), new Int32Array(size).fill(-1)]
  let total = 0
  yield* lower(
    (row, column) => {
      for (let k = column; k !== row && seen[k] !== row; k = parents[k]) {
        if (parents[k] < 0) parents[k] = row
        seen[k] = row
        counts[k]++
        total++
      }
    },
    () => total <= maxEntries,
  )
  return total <= maxEntries ? { parents, counts } : undefined
}

/** Lists, for each supernode, the earlier ones with rows in its columns. Fills in the last field of the records. */
function* listUpdates(
  nodes: Int32Array,
  rows: Int32Array,
  owners: Int32Array,
): Work<Pick<CholeskyPattern, "updates" | "costs">> {
  const count = nodes.length / RECORD - 1
  const eachUpdate = (visit: (target: number, source: number, start: number, end: number) => void): Work<void> =>
    inSlices(count, 2048, (from, to) => {
      for (let source = from; source < to; source++) {
        const last = nodes[(source + 1) * RECORD + 2]
        for (
          let start = nodes[source * RECORD + 2] + nodes[source * RECORD + 1], end = start;
          start < last;
          start = end
        ) {
          while (end < last && owners[rows[end]] === owners[rows[start]]) end++
          visit(owners[rows[start]], source, start, end)
        }
      }
    })

  const next = new Int32Array(count + 1)
  yield* eachUpdate((target) => next[target + 1]++)
  for (let node = 1; node <= count; node++) nodes[node * RECORD + 4] = next[node] += next[node - 1]
  const updates = new Int32Array(3 * next[count])
  const costs = new Float64Array(count).map(
    (_, node) => nodes[node * RECORD + 1] * (nodes[(node + 1) * RECORD + 3] - nodes[node * RECORD + 3]),
  )
  yield* eachUpdate((target, source, start, end) => {
    const at = 3 * next[target]++
    updates[at] = source
    updates[at + 1] = start
    updates[at + 2] = end
    costs[target] += (end - start) * (nodes[(source + 1) * RECORD + 2] - start) * (nodes[source * RECORD + 1] + 4)
  })
  return { updates, costs }
}

/** Analyzes a symmetric pattern. Gives undefined if the factor would have too many entries. */
export function* analyze(M: SparseMatrix, maxEntries = MAX_ENTRIES): Work<CholeskyPattern | undefined> {
  const size = M.rows
  const order = yield* dissectionOrder(M)
  const lower = lowerTriangle(M, order)
  const tree = yield* eliminationTree(size, lower, Math.min(maxEntries, MAX_ENTRIES))
  if (!tree) return undefined
  const { parents, counts } = tree

  const owners = new Int32Array(size)
  const records: Array<number> = []
  let [rowCount, entries] = [0, 0]
  for (let first = 0, end = 1; first < size; first = end++) {
    while (end < size && end - first < MAX_WIDTH && parents[end - 1] === end && counts[end - 1] === counts[end] + 1)
      end++
    owners.fill(records.length / RECORD, first, end)
    records.push(first, end - first, rowCount, entries, 0)
    rowCount += counts[first] + 1
    entries += (counts[first] + 1) * (end - first)
  }
  records.push(size, 0, rowCount, entries, 0)
  const nodes = new Int32Array(records)
  yield

  // Rows arrive in rising order, so the row at hand is always the last one of a supernode.
  const [rows, places, heights] = [
    new Int32Array(rowCount),
    new Int32Array(M.indices.length).fill(-1),
    new Int32Array(size),
  ]
  for (let column = 0; column < size; column++)
    rows[nodes[owners[column] * RECORD + 2] + heights[owners[column]]++] = column
  yield* lower((row, column, entry) => {
    const own = owners[column]
    for (
      let node = own;
      node !== owners[row];
      node = owners[parents[nodes[node * RECORD] + nodes[node * RECORD + 1] - 1]]
    ) {
      const end = nodes[node * RECORD + 2] + heights[node]
      if (rows[end - 1] === row) break
      rows[end] = row
      heights[node]++
    }
    const first = nodes[own * RECORD]
    const line = own === owners[row] ? row - first : heights[own] - 1
    places[entry] = nodes[own * RECORD + 3] + line * nodes[own * RECORD + 1] + column - first
  })
  return { size, order, nodes, rows, places, entries, ...(yield* listUpdates(nodes, rows, owners)) }
}
