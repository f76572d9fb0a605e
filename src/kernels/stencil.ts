/** Short recurrences along one axis of an array seen as blocks of `length` rows of `inner` entries. */
import { add, entry, get, mul, put, SIZE, splat, sub } from "./simd"

/* inline */ function threePoints(
  y: usize,
  onto: i32,
  bytes: i32,
  a: f64,
  before: usize,
  b: f64,
  here: usize,
  c: f64,
  after: usize,
): void {
  const va = splat(a),
    vb = splat(b),
    vc = splat(c)
  for (let at = 0; at < bytes; at += 16) {
    const value = add(add(mul(va, get(before + at)), mul(vb, get(here + at))), mul(vc, get(after + at)))
    put(y + at, onto ? add(value, get(y + at)) : value, bytes - at)
  }
}

/**
 * yᵢ = lower·xᵢ₋₁ + center·xᵢ + upper·xᵢ₊₁. The first and last rows add `first` and `last` to the center,
 * and take their missing neighbor from the other end, times `wrap`. An item is a row.
 */
export function stencil(
  from: i32,
  to: i32,
  _scratch: usize,
  length: i32,
  inner: i32,
  lower: f64,
  center: f64,
  upper: f64,
  first: f64,
  last: f64,
  wrap: f64,
  onto: i32,
  x: usize,
  y: usize,
): void {
  const line = entry(0, inner),
    span = entry(0, (length - 1) * inner)
  for (let item = from, i = from % length; item < to;) {
    const here = entry(x, item * inner),
      isFirst = i == 0,
      isLast = i == length - 1
    const rows = isFirst || isLast ? 1 : min(to - item, length - 1 - i)
    threePoints(
      entry(y, item * inner),
      onto,
      rows * inner * SIZE,
      isFirst ? lower * wrap : lower,
      isFirst ? here + span : here - line,
      center + (isFirst ? first : 0) + (isLast ? last : 0),
      here,
      isLast ? upper * wrap : upper,
      isLast ? here - span : here + line,
    )
    item += rows
    i = isLast ? 0 : i + rows
  }
}

/** Running sums from the first row on, or from the last if `backward`. An item is a block. */
export function runningSum(
  from: i32,
  to: i32,
  _scratch: usize,
  length: i32,
  inner: i32,
  backward: i32,
  x: usize,
  y: usize,
): void {
  const bytes = inner * SIZE,
    step = backward ? -bytes : bytes
  for (let block = from; block < to; block++) {
    for (let column = 0; column < bytes; column += 16) {
      let at = entry(column, (block * length + (backward ? length - 1 : 0)) * inner),
        sum = splat(0)
      for (let i = 0; i < length; i++, at += step) {
        sum = add(sum, get(x + at))
        put(y + at, sum, bytes - column)
      }
    }
  }
}

/**
 * The undecimated Haar step, periodic: low, high = (xᵢ ± xᵢ₊₁)/2; or with `merge` its adjoint, which writes x.
 * An item is a row.
 */
export function haarStep(
  from: i32,
  to: i32,
  _scratch: usize,
  length: i32,
  inner: i32,
  merge: i32,
  x: usize,
  low: usize,
  high: usize,
): void {
  const half = splat(0.5),
    line = inner * SIZE,
    edge = merge ? 0 : length - 1
  for (let item = from, i = from % length; item < to;) {
    const rows = i == edge ? 1 : min(to - item, length - 1 + merge - i)
    const toNeighbor = (i == edge ? 1 - length : 1) * (merge ? -line : line)
    for (let at = entry(0, item * inner), left = rows * line; left > 0; left -= 16, at += 16) {
      if (merge) {
        put(
          x + at,
          mul(
            half,
            add(add(get(low + at), get(high + at)), sub(get(low + at + toNeighbor), get(high + at + toNeighbor))),
          ),
          left,
        )
      } else {
        const here = mul(half, get(x + at)),
          next = mul(half, get(x + at + toNeighbor))
        put(low + at, add(here, next), left)
        put(high + at, sub(here, next), left)
      }
    }
    item += rows
    i = i + rows == length ? 0 : i + rows
  }
}
