/** Entry-wise updates and sums over one plane. An item is a block; the output may be one of the inputs. */
import { real } from "./precision"
import { accumulate, add, BLOCK, blockBytes, entry, get, keep, mul, put, putSum, splat, sub } from "./simd"

export function fill(from: i32, to: i32, _scratch: usize, count: i32, out: usize, value: f64): void {
  const filler = splat(value)
  for (let block = from; block < to; block++) {
    let at = entry(out, block * BLOCK)
    for (let left = blockBytes(block, count); left > 0; left -= 16, at += 16) put(at, filler, left)
  }
}

/** out = a·x */
export function scale(from: i32, to: i32, _scratch: usize, count: i32, out: usize, a: f64, x: usize): void {
  const va = splat(a)
  for (let block = from; block < to; block++) {
    let at = entry(0, block * BLOCK)
    for (let left = blockBytes(block, count); left > 0; left -= 16, at += 16) put(out + at, mul(va, get(x + at)), left)
  }
}

/** out = a·x + b·y, and its squared norm if `sums` is given. */
export function combine(
  from: i32,
  to: i32,
  _scratch: usize,
  count: i32,
  sums: usize,
  out: usize,
  a: f64,
  x: usize,
  b: f64,
  y: usize,
): void {
  const va = splat(a),
    vb = splat(b)
  for (let block = from; block < to; block++) {
    let at = entry(0, block * BLOCK),
      squares = f64x2.splat(0)
    for (let left = blockBytes(block, count); left > 0; left -= 16, at += 16) {
      const value = add(mul(va, get(x + at)), mul(vb, get(y + at)))
      put(out + at, value, left)
      if (sums) squares = accumulate(squares, keep(mul(value, value), left))
    }
    if (sums) putSum(sums, block, squares)
  }
}

/** out = a·x + b·y + c·z */
export function combine3(
  from: i32,
  to: i32,
  _scratch: usize,
  count: i32,
  out: usize,
  a: f64,
  x: usize,
  b: f64,
  y: usize,
  c: f64,
  z: usize,
): void {
  const va = splat(a),
    vb = splat(b),
    vc = splat(c)
  for (let block = from; block < to; block++) {
    let at = entry(0, block * BLOCK)
    for (let left = blockBytes(block, count); left > 0; left -= 16, at += 16) {
      put(out + at, add(add(mul(va, get(x + at)), mul(vb, get(y + at))), mul(vc, get(z + at))), left)
    }
  }
}

export function dot(from: i32, to: i32, _scratch: usize, count: i32, sums: usize, x: usize, y: usize): void {
  for (let block = from; block < to; block++) {
    let at = entry(0, block * BLOCK),
      left = blockBytes(block, count),
      sum = f64x2.splat(0)
    for (; left >= 32; left -= 32, at += 32) {
      sum = accumulate(sum, add(mul(get(x + at), get(y + at)), mul(get(x + at + 16), get(y + at + 16))))
    }
    for (; left > 0; left -= 16, at += 16) sum = accumulate(sum, keep(mul(get(x + at), get(y + at)), left))
    putSum(sums, block, sum)
  }
}

export function squaredDistance(
  from: i32,
  to: i32,
  _scratch: usize,
  count: i32,
  sums: usize,
  x: usize,
  y: usize,
): void {
  for (let block = from; block < to; block++) {
    let at = entry(0, block * BLOCK),
      sum = f64x2.splat(0)
    for (let left = blockBytes(block, count); left > 0; left -= 16, at += 16) {
      const difference = keep(sub(get(x + at), get(y + at)), left)
      sum = accumulate(sum, mul(difference, difference))
    }
    putSum(sums, block, sum)
  }
}

/** All that a gradient step from y to x needs, with d = x − y: x·x, x·(Hx/2 − g), d·d, d·(Hx − Hy) and d·(x − before). */
export function stepSums(
  from: i32,
  to: i32,
  _scratch: usize,
  count: i32,
  sums: usize,
  x: usize,
  Hx: usize,
  y: usize,
  Hy: usize,
  g: usize,
  before: usize,
): void {
  const half = splat(0.5),
    zero = f64x2.splat(0)
  for (let block = from; block < to; block++) {
    let at = entry(0, block * BLOCK),
      size = zero,
      value = zero,
      move = zero,
      bend = zero,
      turn = zero
    for (let left = blockBytes(block, count); left > 0; left -= 16, at += 16) {
      const point = get(x + at),
        image = get(Hx + at),
        d = sub(point, get(y + at))
      size = accumulate(size, keep(mul(point, point), left))
      value = accumulate(value, keep(mul(point, sub(mul(half, image), get(g + at))), left))
      move = accumulate(move, keep(mul(d, d), left))
      bend = accumulate(bend, keep(mul(d, sub(image, get(Hy + at))), left))
      turn = accumulate(turn, keep(mul(d, sub(point, get(before + at))), left))
    }
    putSum(sums, 5 * block, size)
    putSum(sums, 5 * block + 1, value)
    putSum(sums, 5 * block + 2, move)
    putSum(sums, 5 * block + 3, bend)
    putSum(sums, 5 * block + 4, turn)
  }
}

/** out = 1 / (x + shift) */
export function reciprocal(from: i32, to: i32, _scratch: usize, count: i32, out: usize, x: usize, shift: f64): void {
  const one = splat(1),
    offset = splat(shift)
  for (let block = from; block < to; block++) {
    let at = entry(0, block * BLOCK)
    for (let left = blockBytes(block, count); left > 0; left -= 16, at += 16)
      put(out + at, v128.div<real>(one, add(get(x + at), offset)), left)
  }
}

/** Brings x between bounds. Each is an array, or where that is 0, one number. */
export function clamp(
  from: i32,
  to: i32,
  _scratch: usize,
  count: i32,
  x: usize,
  lowers: usize,
  least: f64,
  uppers: usize,
  most: f64,
): void {
  const lower = splat(least),
    upper = splat(most)
  for (let block = from; block < to; block++) {
    let at = entry(0, block * BLOCK)
    for (let left = blockBytes(block, count); left > 0; left -= 16, at += 16) {
      const raised = v128.pmax<real>(get(x + at), lowers ? get(lowers + at) : lower)
      put(x + at, v128.pmin<real>(raised, uppers ? get(uppers + at) : upper), left)
    }
  }
}
