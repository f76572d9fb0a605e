/** Products with a real dense or sparse matrix. Each writes y = sign·Mx, or adds it to y if `onto`. */
import { real } from "./precision"
import {
  accumulate,
  add,
  BLOCK,
  blockBytes,
  blocksOf,
  entry,
  get,
  integer,
  keep,
  mul,
  put,
  SIZE,
  splat,
  total,
} from "./simd"

/* inline */ function emit(at: usize, value: f64, onto: i32): void {
  store<real>(at, <real>(onto ? <f64>load<real>(at) + value : value))
}

/* inline */ function clear(at: usize, bytes: i32): void {
  for (let left = bytes; left > 0; left -= 16, at += 16) put(at, splat(0), left)
}

/* inline */ function addRow(y: usize, factor: f64, x: usize, bytes: i32): void {
  const a = splat(factor)
  for (let left = bytes; left > 0; left -= 16, x += 16, y += 16) put(y, add(get(y), mul(a, get(x))), left)
}

/** M times each of several vectors. An item is one entry of y. */
export function rowProducts(
  from: i32,
  to: i32,
  _scratch: usize,
  rows: i32,
  columns: i32,
  matrix: usize,
  sign: f64,
  onto: i32,
  x: usize,
  y: usize,
): void {
  for (let item = from; item < to; item++) {
    let m = entry(matrix, (item % rows) * columns),
      v = entry(x, (item / rows) * columns)
    let left = columns * SIZE,
      sum = f64x2.splat(0)
    for (; left >= 64; left -= 64, m += 64, v += 64) {
      const low = add(mul(get(m), get(v)), mul(get(m + 16), get(v + 16)))
      sum = accumulate(sum, add(low, add(mul(get(m + 32), get(v + 32)), mul(get(m + 48), get(v + 48)))))
    }
    for (; left > 0; left -= 16, m += 16, v += 16) sum = accumulate(sum, keep(mul(get(m), get(v)), left))
    emit(entry(y, item), sign * total(sum), onto)
  }
}

/**
 * M times each of several matrices of `depth` rows and `inner` columns, where M[i, k] is at i·rowStride + k·depthStride.
 * An item is a block of a row of y.
 */
export function rowCombinations(
  from: i32,
  to: i32,
  _scratch: usize,
  rows: i32,
  depth: i32,
  inner: i32,
  matrix: usize,
  rowStride: i32,
  depthStride: i32,
  sign: f64,
  onto: i32,
  x: usize,
  y: usize,
): void {
  const blocks = blocksOf(inner),
    line = entry(0, inner),
    next = entry(0, depthStride)
  for (let item = from; item < to; item++) {
    const row = item / blocks,
      block = item % blocks,
      bytes = blockBytes(block, inner)
    const out = entry(y, row * inner + block * BLOCK)
    let source = entry(x, (row / rows) * depth * inner + block * BLOCK),
      m = entry(matrix, (row % rows) * rowStride),
      k = 0
    if (!onto) clear(out, bytes)
    for (; k + 4 <= depth; k += 4, m += 4 * next, source += 4 * line) {
      const a = splat(sign * load<real>(m)),
        b = splat(sign * load<real>(m + next))
      const c = splat(sign * load<real>(m + 2 * next)),
        d = splat(sign * load<real>(m + 3 * next))
      for (let at = 0; at < bytes; at += 16) {
        const v = source + at
        const sum = add(
          add(mul(a, get(v)), mul(b, get(v + line))),
          add(mul(c, get(v + 2 * line)), mul(d, get(v + 3 * line))),
        )
        put(out + at, add(get(out + at), sum), bytes - at)
      }
    }
    for (; k < depth; k++, m += next, source += line) addRow(out, sign * load<real>(m), source, bytes)
  }
}

/** A matrix in compressed rows times each of several matrices of `inner` columns. An item is a row of y. */
export function sparseProduct(
  from: i32,
  to: i32,
  _scratch: usize,
  rows: i32,
  columns: i32,
  inner: i32,
  starts: usize,
  indices: usize,
  values: usize,
  sign: f64,
  onto: i32,
  x: usize,
  y: usize,
): void {
  let row = from % rows,
    source = entry(x, (from / rows) * columns * inner)
  for (let item = from; item < to; item++) {
    const first = integer(starts, row),
      last = integer(starts, row + 1),
      out = entry(y, item * inner)
    if (inner == 1) {
      let sum: f64 = 0
      for (let k = first; k < last; k++)
        sum += <f64>load<real>(entry(values, k)) * <f64>load<real>(entry(source, integer(indices, k)))
      emit(out, sign * sum, onto)
    } else {
      if (!onto) clear(out, inner * SIZE)
      for (let k = first; k < last; k++)
        addRow(out, sign * load<real>(entry(values, k)), entry(source, integer(indices, k) * inner), inner * SIZE)
    }
    if (++row == rows) {
      row = 0
      source = entry(source, columns * inner)
    }
  }
}

/** One step of Gaussian elimination on rows of `width` entries: clears `column` in the rows from `firstRow` on. */
export function eliminate(
  from: i32,
  to: i32,
  _scratch: usize,
  matrix: usize,
  width: i32,
  column: i32,
  firstRow: i32,
): void {
  const pivot = entry(matrix, column * width + column)
  for (let item = from; item < to; item++) {
    const row = entry(matrix, (firstRow + item) * width + column),
      factor = load<real>(row) / load<real>(pivot)
    if (factor != 0) addRow(row, -factor, pivot, (width - column) * SIZE)
  }
}

/** Transposes matrices of `rows` × `columns`. An item is a row of y. */
export function transpose(from: i32, to: i32, _scratch: usize, rows: i32, columns: i32, x: usize, y: usize): void {
  for (let item = from; item < to; item++) {
    const source = entry(x, (item / columns) * rows * columns + (item % columns)),
      out = entry(y, item * rows)
    for (let k = 0; k < rows; k++) store<real>(entry(out, k), load<real>(entry(source, k * columns)))
  }
}
