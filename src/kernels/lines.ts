/**
 * Moves a bundle of lines between an array and a tile. In the tile a row holds one entry of every line, so a transform
 * along the lines is plain scalar code on whole vectors, whatever the axis, and stays in the first-level cache.
 *
 * Line l starts at entry `starts[l]`, which rises with l, and steps by `stride`. Its entry k lives in tile row `rows[k]`.
 * For a complex array, `toIm` is the distance between its planes, and each vector of a row is followed by its imaginary part.
 */
import { real } from "./precision"
import { entry, get, integer, LANES, mul, SIZE, splat } from "./simd"

/* inline */ function transposeSquare(
  a: usize,
  b: usize,
  c: usize,
  d: usize,
  from: usize,
  toA: usize,
  toB: usize,
  toC: usize,
  toD: usize,
  to: usize,
  gain: v128,
  scaled: bool,
): void {
  let p = get(a + from),
    q = get(b + from)
  if (scaled) {
    p = mul(p, gain)
    q = mul(q, gain)
  }
  if (sizeof<real>() == 8) {
    v128.store(toA + to, v128.shuffle<f64>(p, q, 0, 2))
    v128.store(toB + to, v128.shuffle<f64>(p, q, 1, 3))
  } else {
    let r = get(c + from),
      s = get(d + from)
    if (scaled) {
      r = mul(r, gain)
      s = mul(s, gain)
    }
    const pq0 = v128.shuffle<f32>(p, q, 0, 4, 1, 5),
      pq1 = v128.shuffle<f32>(p, q, 2, 6, 3, 7)
    const rs0 = v128.shuffle<f32>(r, s, 0, 4, 1, 5),
      rs1 = v128.shuffle<f32>(r, s, 2, 6, 3, 7)
    v128.store(toA + to, v128.shuffle<f64>(pq0, rs0, 0, 2))
    v128.store(toB + to, v128.shuffle<f64>(pq0, rs0, 1, 3))
    v128.store(toC + to, v128.shuffle<f64>(pq1, rs1, 0, 2))
    v128.store(toD + to, v128.shuffle<f64>(pq1, rs1, 1, 3))
  }
}

/* inline */ function adjacent(starts: usize, first: i32, count: i32): bool {
  return integer(starts, first + count - 1) - integer(starts, first) == count - 1
}

/* inline */ function moveVector(inArray: usize, inTile: usize, gain: v128, outward: bool): void {
  if (outward) v128.store(inArray, mul(get(inTile), gain))
  else v128.store(inTile, get(inArray))
}

/* inline */ function moveCacheLine(at: usize, row: usize, slot: i32, gain: v128, outward: bool): void {
  moveVector(at, row, gain, outward)
  moveVector(at + 16, row + slot, gain, outward)
  moveVector(at + 32, row + 2 * slot, gain, outward)
  moveVector(at + 48, row + 3 * slot, gain, outward)
}

/* inline */ function moveEntry(at: usize, inTile: usize, factor: f64, outward: bool): void {
  if (outward) store<real>(at, load<real>(inTile) * <real>factor)
  else store<real>(inTile, load<real>(at))
}

/* inline */ function move(
  array: usize,
  toIm: usize,
  starts: usize,
  first: i32,
  count: i32,
  length: i32,
  stride: i32,
  rows: usize,
  tile: usize,
  rowBytes: i32,
  factor: f64,
  complex: bool,
  outward: bool,
): void {
  const gain = splat(factor),
    step = entry(0, stride),
    slot = complex ? 32 : 16
  for (let done = 0; done < count; done += LANES, tile += slot) {
    const line = first + done,
      a = entry(array, integer(starts, line)),
      whole = done + LANES <= count
    let k = 0
    if (done + 4 * LANES <= count && adjacent(starts, line, 4 * LANES)) {
      for (let at = a; k < length; k++, at += step) {
        const row = tile + integer(rows, k) * rowBytes
        moveCacheLine(at, row, slot, gain, outward)
        if (complex) moveCacheLine(at + toIm, row + 16, slot, gain, outward)
      }
      done += 3 * LANES
      tile += 3 * slot
    } else if (whole && adjacent(starts, line, LANES)) {
      for (let at = a; k < length; k++, at += step) {
        const row = tile + integer(rows, k) * rowBytes
        moveVector(at, row, gain, outward)
        if (complex) moveVector(at + toIm, row + 16, gain, outward)
      }
    } else if (whole && stride == 1) {
      const b = entry(array, integer(starts, line + 1)),
        c = entry(array, integer(starts, line + LANES - 2)),
        d = entry(array, integer(starts, line + LANES - 1))
      for (; k + LANES <= length; k += LANES) {
        const p = tile + integer(rows, k) * rowBytes,
          q = tile + integer(rows, k + 1) * rowBytes
        const r = tile + integer(rows, k + LANES - 2) * rowBytes,
          s = tile + integer(rows, k + LANES - 1) * rowBytes
        const at = entry(0, k)
        if (outward) {
          transposeSquare(p, q, r, s, 0, a, b, c, d, at, gain, true)
          if (complex) transposeSquare(p, q, r, s, 16, a, b, c, d, at + toIm, gain, true)
        } else {
          transposeSquare(a, b, c, d, at, p, q, r, s, 0, gain, false)
          if (complex) transposeSquare(a, b, c, d, at + toIm, p, q, r, s, 16, gain, false)
        }
      }
    }
    for (; k < length; k++) {
      const row = tile + integer(rows, k) * rowBytes
      // Stale bits in idle lanes could be subnormal numbers, which are very slow.
      if (!outward && !whole) clearTile(row, slot)
      for (let lane = 0; lane < min(LANES, count - done); lane++) {
        const at = entry(array, integer(starts, line + lane) + k * stride)
        moveEntry(at, row + lane * SIZE, factor, outward)
        if (complex) moveEntry(at + toIm, row + 16 + lane * SIZE, factor, outward)
      }
    }
  }
}

export function gatherReal(
  array: usize,
  starts: usize,
  first: i32,
  count: i32,
  length: i32,
  stride: i32,
  rows: usize,
  tile: usize,
): void {
  move(array, 0, starts, first, count, length, stride, rows, tile, 64, 1, false, false)
}

export function scatterReal(
  array: usize,
  starts: usize,
  first: i32,
  count: i32,
  length: i32,
  stride: i32,
  rows: usize,
  tile: usize,
): void {
  move(array, 0, starts, first, count, length, stride, rows, tile, 64, 1, false, true)
}

export function gather(
  re: usize,
  im: usize,
  starts: usize,
  first: i32,
  count: i32,
  length: i32,
  stride: i32,
  rows: usize,
  tile: usize,
  rowBytes: i32,
): void {
  move(re, im - re, starts, first, count, length, stride, rows, tile, rowBytes, 1, true, false)
}

export function scatter(
  re: usize,
  im: usize,
  starts: usize,
  first: i32,
  count: i32,
  length: i32,
  stride: i32,
  rows: usize,
  tile: usize,
  rowBytes: i32,
  factor: f64,
): void {
  move(re, im - re, starts, first, count, length, stride, rows, tile, rowBytes, factor, true, true)
}

/* inline */ export function clearTile(tile: usize, bytes: i32): void {
  for (let at = 0; at < bytes; at += 16) v128.store(tile + at, splat(0))
}
