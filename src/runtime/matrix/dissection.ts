import type { SparseMatrix } from "./sparse-matrix.ts"
import type { Work } from "../machine/work.ts"

/** Parts of this size are not worth splitting. */
const LEAF = 4

/**
 * A fill-reducing order for a symmetric pattern, by nested dissection: a breadth-first level of the graph splits it in two,
 * and is ordered after both halves. On a grid these levels are diagonals, which are the shortest cuts.
 */
export function* dissectionOrder({ rows, starts, indices }: SparseMatrix): Work<Int32Array> {
  const order = new Int32Array(rows).map((_, node) => node)
  const queue = new Int32Array(rows)
  /** A node's mark is that of the last search that saw it, or of the part that it was last put in. */
  const marks = new Int32Array(rows)
  let lastMark = 0

  /** Appends to the queue, from `tail` on, the nodes marked as the root is. Returns where each level starts, and the end. */
  const search = (root: number, tail: number): Array<number> => {
    const [part, seen, levels] = [marks[root], ++lastMark, [tail]]
    let head = tail
    marks[(queue[tail++] = root)] = seen
    while (head < tail) {
      const end = tail
      for (; head < end; head++) {
        for (let k = starts[queue[head]]; k < starts[queue[head] + 1]; k++) {
          if (marks[indices[k]] === part) marks[(queue[tail++] = indices[k])] = seen
        }
      }
      levels.push(end)
    }
    return levels
  }

  const pending: Array<readonly [number, number]> = [[0, rows]]
  let visited = 0
  for (let range = pending.pop(); range; range = pending.pop()) {
    const [from, to] = range
    if (to - from <= LEAF) continue
    if ((visited += to - from) > 10_000) {
      visited = 0
      yield
    }
    const part = ++lastMark
    for (let k = from; k < to; k++) marks[order[k]] = part

    const ends = [from]
    for (let k = from; k < to; k++) if (marks[order[k]] === part) ends.push(search(order[k], ends.at(-1)!).at(-1)!)
    if (ends.length > 2) {
      order.set(queue.subarray(from, to), from)
      for (let k = 1; k < ends.length; k++) pending.push([ends[k - 1], ends[k]])
      continue
    }

    // The node found last is far from the middle, so its levels are many and thin.
    const levels = search(queue[to - 1], from)
    let [cut, best] = [0, Infinity]
    for (let level = 1; level + 2 < levels.length; level++) {
      const score = (levels[level + 1] - levels[level]) / ((levels[level] - from) * (to - levels[level + 1]))
      if (score < best) [cut, best] = [level, score]
    }
    if (cut === 0) continue
    const [start, end] = [levels[cut], levels[cut + 1]]
    order.set(queue.subarray(from, start), from)
    order.set(queue.subarray(end, to), start)
    order.set(queue.subarray(start, end), start + to - end)
    pending.push([from, start], [start, start + to - end])
  }
  return order
}
