/**
 * Supernodal sparse Cholesky, always in float64. A supernode is a run of columns that share their rows, stored as a
 * row-major panel whose diagonal holds reciprocals. Its record lists its first column, width, first row index, panel
 * offset and first update; a closing record ends the list.
 */
import { real } from "./precision"
import { entry, integer, total } from "./simd"

const RECORD: i32 = 5

/* inline */ function double(array: usize, index: i32): usize {
  return array + ((<usize>index) << 3)
}
/* inline */ function pair(array: usize, index: i32): usize {
  return array + ((<usize>index) << 4)
}
/* inline */ function subtractAt(at: usize, value: f64): void {
  store<f64>(at, load<f64>(at) - value)
}
/* inline */ function addProduct(sum: v128, a: v128, b: v128): v128 {
  return f64x2.add(sum, f64x2.mul(a, b))
}

/* inline */ function dot(a: usize, b: usize, count: i32): f64 {
  let sum = f64x2.splat(0)
  for (; count > 1; count -= 2, a += 16, b += 16) sum = addProduct(sum, v128.load(a), v128.load(b))
  return total(sum) + (count ? load<f64>(a) * load<f64>(b) : 0)
}

/** Subtracts from a target row the products of one source row with `count` others, four at a time. */
/* inline */ function updateRow(
  target: usize,
  columns: usize,
  count: i32,
  row: usize,
  others: usize,
  width: i32,
): void {
  const bytes = width << 3
  let j = 0
  for (; j + 4 <= count && width > 1; j += 4, others += 4 * bytes) {
    let s0 = f64x2.splat(0),
      s1 = s0,
      s2 = s0,
      s3 = s0
    for (let k = 0; k < bytes; k += 16) {
      const a = k + 8 < bytes ? v128.load(row + k) : v128.load_zero<f64>(row + k),
        b = others + k
      s0 = addProduct(s0, a, v128.load(b))
      s1 = addProduct(s1, a, v128.load(b + bytes))
      s2 = addProduct(s2, a, v128.load(b + 2 * bytes))
      s3 = addProduct(s3, a, v128.load(b + 3 * bytes))
    }
    subtractAt(double(target, integer(columns, j)), total(s0))
    subtractAt(double(target, integer(columns, j + 1)), total(s1))
    subtractAt(double(target, integer(columns, j + 2)), total(s2))
    subtractAt(double(target, integer(columns, j + 3)), total(s3))
  }
  for (; j < count; j++, others += bytes) subtractAt(double(target, integer(columns, j)), dot(row, others, width))
}

/**
 * Factors the supernodes from `firstNode` to `lastNode` in place; the panels start as the matrix and end with two zeros.
 * An update lists a source supernode and the range of its rows that fall in the target's columns. `failed` is set if a pivot
 * falls to `tolerance` times its diagonal entry.
 */
export function choleskyFactor(
  _from: i32,
  _to: i32,
  scratch: usize,
  firstNode: i32,
  lastNode: i32,
  nodes: usize,
  rows: usize,
  updates: usize,
  places: usize,
  panels: usize,
  tolerance: f64,
  failed: usize,
): void {
  for (let node = firstNode * RECORD; node < lastNode * RECORD; node += RECORD) {
    const first = integer(nodes, node),
      width = integer(nodes, node + 1),
      firstRow = integer(nodes, node + 2)
    const height = integer(nodes, node + RECORD + 2) - firstRow,
      panel = double(panels, integer(nodes, node + 3))
    for (let i = 0; i < height; i++) store<i32>(places + (integer(rows, firstRow + i) << 2), i)
    for (let j = 0; j < width; j++) store<f64>(double(scratch, j), tolerance * load<f64>(double(panel, j * width + j)))

    for (let update = integer(nodes, node + 4); update < integer(nodes, node + RECORD + 4); update++) {
      const source = integer(updates, 3 * update) * RECORD,
        start = integer(updates, 3 * update + 1),
        end = integer(updates, 3 * update + 2)
      const sourceWidth = integer(nodes, source + 1),
        sourceRow = integer(nodes, source + 2)
      const block = double(panels, integer(nodes, source + 3) + (start - sourceRow) * sourceWidth)
      for (let i = start; i < integer(nodes, source + RECORD + 2); i++) {
        const target = double(panel, integer(places, integer(rows, i)) * width - first)
        updateRow(
          target,
          rows + ((<usize>start) << 2),
          min(end, i + 1) - start,
          double(block, (i - start) * sourceWidth),
          block,
          sourceWidth,
        )
      }
    }

    for (let j = 0; j < width; j++) {
      const above = double(panel, j * width),
        pivot = load<f64>(double(above, j)) - dot(above, above, j)
      if (!(pivot > load<f64>(double(scratch, j)) && pivot > 0)) {
        store<i32>(failed, 1)
        return
      }
      const inverse = 1 / sqrt(pivot)
      store<f64>(double(above, j), inverse)
      for (let i = j + 1; i < height; i++) {
        const row = double(panel, i * width)
        store<f64>(double(row, j), (load<f64>(double(row, j)) - dot(row, above, j)) * inverse)
      }
    }
  }
}

/** y = (LLᵀ)⁻¹x for two planes at once, one in each lane. Column k of L is entry `order[k]`; `xIm` may be 0. */
export function choleskySolve(
  _from: i32,
  _to: i32,
  work: usize,
  size: i32,
  nodeCount: i32,
  nodes: usize,
  rows: usize,
  panels: usize,
  order: usize,
  xRe: usize,
  xIm: usize,
  yRe: usize,
  yIm: usize,
): void {
  for (let k = 0; k < size; k++) {
    store<f64>(pair(work, k), load<real>(entry(xRe, integer(order, k))))
    store<f64>(pair(work, k), xIm ? load<real>(entry(xIm, integer(order, k))) : 0, 8)
  }
  for (let node = 0; node < nodeCount * RECORD; node += RECORD) {
    const own = pair(work, integer(nodes, node)),
      width = integer(nodes, node + 1),
      firstRow = integer(nodes, node + 2)
    let row = double(panels, integer(nodes, node + 3))
    for (let i = 0, height = integer(nodes, node + RECORD + 2) - firstRow; i < height; i++, row = double(row, width)) {
      const at = pair(work, integer(rows, firstRow + i)),
        count = min(i, width)
      let even = f64x2.splat(0),
        odd = even,
        j = 0
      for (; j + 1 < count; j += 2) {
        even = addProduct(even, v128.load_splat<f64>(double(row, j)), v128.load(pair(own, j)))
        odd = addProduct(odd, v128.load_splat<f64>(double(row, j), 8), v128.load(pair(own, j), 16))
      }
      if (j < count) even = addProduct(even, v128.load_splat<f64>(double(row, j)), v128.load(pair(own, j)))
      const value = f64x2.sub(v128.load(at), f64x2.add(even, odd))
      v128.store(at, i < width ? f64x2.mul(value, v128.load_splat<f64>(double(row, i))) : value)
    }
  }
  for (let node = (nodeCount - 1) * RECORD; node >= 0; node -= RECORD) {
    const own = pair(work, integer(nodes, node)),
      width = integer(nodes, node + 1),
      firstRow = integer(nodes, node + 2)
    const panel = double(panels, integer(nodes, node + 3))
    for (let i = integer(nodes, node + RECORD + 2) - firstRow - 1; i >= 0; i--) {
      const row = double(panel, i * width),
        at = pair(work, integer(rows, firstRow + i))
      let value = v128.load(at)
      if (i < width) {
        value = f64x2.mul(value, v128.load_splat<f64>(double(row, i)))
        v128.store(at, value)
      }
      for (let j = 0, count = min(i, width); j < count; j++) {
        v128.store(
          pair(own, j),
          f64x2.sub(v128.load(pair(own, j)), f64x2.mul(v128.load_splat<f64>(double(row, j)), value)),
        )
      }
    }
  }
  for (let k = 0; k < size; k++) {
    store<real>(entry(yRe, integer(order, k)), <real>load<f64>(pair(work, k)))
    if (yIm) store<real>(entry(yIm, integer(order, k)), <real>load<f64>(pair(work, k), 8))
  }
}

/**
 * y = ((I − K)·D·(I − Kᵀ))⁻¹x for two planes at once. K is strictly lower triangular, in compressed rows;
 * `inverses` holds D⁻¹.
 */
export function incompleteSolve(
  _from: i32,
  _to: i32,
  work: usize,
  size: i32,
  starts: usize,
  columns: usize,
  values: usize,
  inverses: usize,
  xRe: usize,
  xIm: usize,
  yRe: usize,
  yIm: usize,
): void {
  for (let row = 0; row < size; row++) {
    let sum = f64x2(load<real>(entry(xRe, row)), xIm ? load<real>(entry(xIm, row)) : 0)
    for (let k = integer(starts, row); k < integer(starts, row + 1); k++) {
      sum = addProduct(sum, v128.load_splat<f64>(double(values, k)), v128.load(pair(work, integer(columns, k))))
    }
    v128.store(pair(work, row), sum)
  }
  for (let row = 0; row < size; row++)
    v128.store(pair(work, row), f64x2.mul(v128.load(pair(work, row)), v128.load_splat<f64>(double(inverses, row))))
  for (let row = size - 1; row >= 0; row--) {
    const value = v128.load(pair(work, row))
    for (let k = integer(starts, row); k < integer(starts, row + 1); k++) {
      const at = pair(work, integer(columns, k))
      v128.store(at, addProduct(v128.load(at), v128.load_splat<f64>(double(values, k)), value))
    }
    store<real>(entry(yRe, row), <real>f64x2.extract_lane(value, 0))
    if (yIm) store<real>(entry(yIm, row), <real>f64x2.extract_lane(value, 1))
  }
}
