import { gatherReal, scatterReal } from "./lines"
import { add, get, getSplat, integer, LANES, mul, SIZE, splat } from "./simd"

const ROW: i32 = 64

/**
 * One level of a periodic two-channel filter bank along many lines; an item is a bundle of four vectors of lines.
 *
 * Outputs 2i and 2i + 1 are the two `filters` (interleaved, `taps` each) applied to the inputs from 2i on. The row tables
 * shift the input and sort the halves, so that analysis and synthesis differ only in their tables.
 */
export function filterBank(
  from: i32,
  to: i32,
  scratch: usize,
  starts: usize,
  lines: i32,
  length: i32,
  stride: i32,
  filters: usize,
  taps: i32,
  rowsIn: usize,
  rowsOut: usize,
  x: usize,
  y: usize,
): void {
  const end = scratch + length * ROW,
    filtersEnd = filters + taps * 2 * SIZE
  for (let item = from; item < to; item++) {
    const first = item * 4 * LANES,
      count = min(4 * LANES, lines - first)
    gatherReal(x, starts, first, count, length, stride, rowsIn, scratch)
    for (let at = 0; at < (taps - 2) * ROW; at += 16) v128.store(end + at, get(scratch + at))
    for (let out = scratch; out < end; out += 2 * ROW) {
      let a0 = splat(0),
        a1 = a0,
        a2 = a0,
        a3 = a0,
        b0 = a0,
        b1 = a0,
        b2 = a0,
        b3 = a0
      for (let at = out, tap = filters; tap < filtersEnd; tap += 2 * SIZE, at += ROW) {
        const g = getSplat(tap),
          h = getSplat(tap + SIZE)
        const x0 = get(at)
        a0 = add(a0, mul(g, x0))
        b0 = add(b0, mul(h, x0))
        const x1 = v128.load(at, 16)
        a1 = add(a1, mul(g, x1))
        b1 = add(b1, mul(h, x1))
        const x2 = v128.load(at, 32)
        a2 = add(a2, mul(g, x2))
        b2 = add(b2, mul(h, x2))
        const x3 = v128.load(at, 48)
        a3 = add(a3, mul(g, x3))
        b3 = add(b3, mul(h, x3))
      }
      setRow(out, a0, a1, a2, a3)
      setRow(out + ROW, b0, b1, b2, b3)
    }
    scatterReal(y, starts, first, count, length, stride, rowsOut, scratch)
  }
}

/* inline */ function setRow(at: usize, a: v128, b: v128, c: v128, d: v128): void {
  v128.store(at, a)
  v128.store(at, b, 16)
  v128.store(at, c, 32)
  v128.store(at, d, 48)
}

/** Several whole passes as one item, the first from x and the others in place. A record is a count of items and their arguments. */
export function filterBanks(
  _from: i32,
  _to: i32,
  scratch: usize,
  records: usize,
  count: i32,
  x: usize,
  y: usize,
): void {
  for (let k = 0, at = records; k < count; k++, at += 36) {
    filterBank(
      0,
      integer(at, 0),
      scratch,
      integer(at, 1),
      integer(at, 2),
      integer(at, 3),
      integer(at, 4),
      integer(at, 5),
      integer(at, 6),
      integer(at, 7),
      integer(at, 8),
      k ? y : x,
      y,
    )
  }
}
