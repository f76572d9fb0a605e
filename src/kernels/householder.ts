/** Steps of QR, in float64, on a row-major matrix of even `width`. Each call is one item. */
import { integer } from "./simd"

/* inline */ function at(array: usize, index: i32): usize {
  return array + ((<usize>index) << 3)
}

/* inline */ function swap<T>(a: usize, b: usize): void {
  const kept = load<T>(a)
  store<T>(a, load<T>(b))
  store<T>(b, kept)
}

/* inline */ function addMultiple(y: usize, factor: f64, x: usize, bytes: usize): void {
  const a = f64x2.splat(factor)
  for (let k: usize = 0; k < bytes; k += 16)
    v128.store(y + k, f64x2.add(v128.load(y + k), f64x2.mul(a, v128.load(x + k))))
}

/**
 * Brings the largest entry of column k onto the diagonal, which keeps small rows accurate beside large ones,
 * and reflects the rest away. The reflector takes their place. Rows with a zero there are skipped.
 */
function reflect(matrix: usize, rows: i32, width: i32, k: i32, rowOrder: usize, work: usize): f64 {
  let best = k,
    largest: f64 = 0,
    squares: f64 = 0
  for (let i = k; i < rows; i++) {
    const size = abs(load<f64>(at(matrix, i * width + k)))
    squares += size * size
    if (size > largest) {
      largest = size
      best = i
    }
  }
  if (squares == 0) return 0
  const top = at(matrix, k * width)
  for (let j = 0; j < width; j += 2) swap<v128>(at(top, j), at(matrix, best * width + j))
  swap<i32>(rowOrder + 4 * k, rowOrder + 4 * best)
  const head = load<f64>(at(top, k)),
    diagonal = -copysign(sqrt(squares), head),
    gain = (diagonal - head) / diagonal,
    inverse = 1 / (head - diagonal)
  const start = (k + 1) & ~1,
    bytes = <usize>(width - start) * 8
  memory.copy(work, at(top, start), bytes)
  for (let i = k + 1; i < rows; i++) {
    const place = at(matrix, i * width + k),
      v = load<f64>(place) * inverse
    if (v == 0) continue
    store<f64>(place, v)
    addMultiple(work, v, at(matrix, i * width + start), bytes)
  }
  if (start == k) store<f64>(work, 0)
  addMultiple(at(top, start), -gain, work, bytes)
  for (let i = k + 1; i < rows; i++) {
    const v = load<f64>(at(matrix, i * width + k))
    if (v != 0) addMultiple(at(matrix, i * width + start), -gain * v, work, bytes)
  }
  store<f64>(at(top, k), diagonal)
  return gain
}

function swapColumns(matrix: usize, rows: i32, width: i32, a: i32, b: i32): void {
  if (a != b) for (let i = 0; i < rows; i++) swap<f64>(at(matrix, i * width + a), at(matrix, i * width + b))
}

/** Steps `first` to `last` with column pivoting. `norms` holds two rows: the squared norms left, and as last summed. */
export function pivotedSteps(
  _from: i32,
  _to: i32,
  scratch: usize,
  matrix: usize,
  rows: i32,
  columns: i32,
  width: i32,
  first: i32,
  last: i32,
  rowOrder: usize,
  columnOrder: usize,
  gains: usize,
  norms: usize,
): void {
  for (let k = first; k < last; k++) {
    let best = k
    for (let j = k; j < columns; j++) {
      if (load<f64>(at(norms, j)) <= 1e-10 * load<f64>(at(norms, width + j)) || k == 0) {
        let squares: f64 = 0
        for (let i = k; i < rows; i++) {
          const value = load<f64>(at(matrix, i * width + j))
          squares += value * value
        }
        store<f64>(at(norms, j), squares)
        store<f64>(at(norms, width + j), squares)
      }
      if (load<f64>(at(norms, j)) > load<f64>(at(norms, best))) best = j
    }
    swapColumns(matrix, rows, width, k, best)
    swapColumns(norms, 2, width, k, best)
    const chosen = integer(columnOrder, best)
    store<i32>(columnOrder + 4 * best, integer(columnOrder, k))
    store<i32>(columnOrder + 4 * k, chosen)
    store<f64>(at(gains, k), reflect(matrix, rows, width, k, rowOrder, scratch))
    for (let j = k + 1; j < columns; j++) {
      const value = load<f64>(at(matrix, k * width + j))
      store<f64>(at(norms, j), load<f64>(at(norms, j)) - value * value)
    }
  }
}

/** Moves a column to place k, and makes it zero below the diagonal. */
export function reflectColumn(
  _from: i32,
  _to: i32,
  scratch: usize,
  matrix: usize,
  rows: i32,
  width: i32,
  k: i32,
  column: i32,
  rowOrder: usize,
): void {
  swapColumns(matrix, rows, width, k, column)
  reflect(matrix, rows, width, k, rowOrder, scratch)
  for (let i = k + 1; i < rows; i++) store<f64>(at(matrix, i * width + k), 0)
}

/** Moves column `first` of a triangle behind column `last`, and restores the triangle by rotations. */
export function rotateRows(
  _from: i32,
  _to: i32,
  _scratch: usize,
  matrix: usize,
  width: i32,
  first: i32,
  last: i32,
): void {
  for (let k = first; k < last; k++) {
    swapColumns(matrix, k + 2, width, k, k + 1)
    const upper = at(matrix, k * width),
      lower = at(upper, width)
    const a = load<f64>(at(upper, k)),
      b = load<f64>(at(lower, k)),
      length = sqrt(a * a + b * b)
    const cosine = f64x2.splat(a / length),
      sine = f64x2.splat(b / length)
    for (let j = k & ~1; j < width; j += 2) {
      const p = v128.load(at(upper, j)),
        q = v128.load(at(lower, j))
      v128.store(at(upper, j), f64x2.add(f64x2.mul(cosine, p), f64x2.mul(sine, q)))
      v128.store(at(lower, j), f64x2.sub(f64x2.mul(cosine, q), f64x2.mul(sine, p)))
    }
    store<f64>(at(lower, k), 0)
  }
}

/** Over the rows from k on, each later column's product with column `target`, and in a second row its squared norm. */
export function trailingProducts(
  _from: i32,
  _to: i32,
  _scratch: usize,
  matrix: usize,
  rows: i32,
  width: i32,
  k: i32,
  target: i32,
  out: usize,
): void {
  for (let j = k & ~1; j < width; j += 2) {
    let products = f64x2.splat(0),
      squares = f64x2.splat(0)
    for (let i = k; i < rows; i++) {
      const pair = v128.load(at(matrix, i * width + j))
      products = f64x2.add(products, f64x2.mul(pair, v128.load64_splat(at(matrix, i * width + target))))
      squares = f64x2.add(squares, f64x2.mul(pair, pair))
    }
    v128.store(at(out, j), products)
    v128.store(at(out, width + j), squares)
  }
}
