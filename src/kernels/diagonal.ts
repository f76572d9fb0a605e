import { add, BLOCK, blockBytes, blocksOf, entry, get, getSplat, integer, mul, put, splat, sub } from "./simd"

/**
 * y = d·x entry by entry, where x is rows of `length` entries and an item is a block of a row.
 * Row r reads d from `starts[r]` on, or that one entry throughout if `constant`. An absent imaginary plane is 0,
 * and `sign` −1 conjugates d.
 */
export function multiply(
  from: i32,
  to: i32,
  _scratch: usize,
  length: i32,
  starts: usize,
  constant: i32,
  dRe: usize,
  dIm: usize,
  sign: f64,
  xRe: usize,
  xIm: usize,
  yRe: usize,
  yIm: usize,
): void {
  const blocks = blocksOf(length),
    flip = splat(sign),
    step: usize = constant ? 0 : 16
  for (let item = from; item < to; item++) {
    const row = item / blocks,
      block = item - row * blocks
    let at = entry(0, row * length + block * BLOCK)
    let d = entry(0, integer(starts, row) + (constant ? 0 : block * BLOCK))
    for (let left = blockBytes(block, length); left > 0; left -= 16, at += 16, d += step) {
      const re = constant ? getSplat(dRe + d) : get(dRe + d),
        x = get(xRe + at)
      if (dIm) {
        const im = mul(flip, constant ? getSplat(dIm + d) : get(dIm + d)),
          y = get(xIm + at)
        put(yRe + at, sub(mul(re, x), mul(im, y)), left)
        put(yIm + at, add(mul(re, y), mul(im, x)), left)
      } else {
        put(yRe + at, mul(re, x), left)
        if (xIm) put(yIm + at, mul(re, get(xIm + at)), left)
      }
    }
  }
}

/** y[c] = d[c]·x for several maps of `size` entries. An item is a block of one map. */
export function fanOut(
  from: i32,
  to: i32,
  _scratch: usize,
  size: i32,
  dRe: usize,
  dIm: usize,
  xRe: usize,
  xIm: usize,
  yRe: usize,
  yIm: usize,
): void {
  const zero = splat(0),
    blocks = blocksOf(size)
  for (let item = from; item < to; item++) {
    let at = entry(0, (item % blocks) * BLOCK),
      wide = entry(at, (item / blocks) * size)
    for (let left = blockBytes(item % blocks, size); left > 0; left -= 16, at += 16, wide += 16) {
      const a = get(dRe + wide),
        b = dIm ? get(dIm + wide) : zero,
        re = get(xRe + at),
        im = xIm ? get(xIm + at) : zero
      put(yRe + wide, sub(mul(a, re), mul(b, im)), left)
      if (yIm) put(yIm + wide, add(mul(a, im), mul(b, re)), left)
    }
  }
}

/**
 * The adjoint, y = Σ conj(d[c])·x[c], for each half of the `count` maps: the second sum goes `toSecond` bytes after the first.
 * An item is a block of a half, so that two threads read only what they have just written.
 */
export function fanIn(
  from: i32,
  to: i32,
  _scratch: usize,
  size: i32,
  count: i32,
  dRe: usize,
  dIm: usize,
  xRe: usize,
  xIm: usize,
  yRe: usize,
  yIm: usize,
  toSecond: usize,
): void {
  const zero = splat(0),
    blocks = blocksOf(size),
    middle = (count + 1) >> 1
  for (let item = from; item < to; item++) {
    const second = item >= blocks,
      first = second ? middle : 0,
      last = second ? count : middle,
      block = item % blocks
    for (let map = first; map < last; map++) {
      let at = entry(second ? toSecond : 0, block * BLOCK),
        wide = entry(0, map * size + block * BLOCK)
      for (let left = blockBytes(block, size); left > 0; left -= 16, at += 16, wide += 16) {
        const a = get(dRe + wide),
          b = dIm ? get(dIm + wide) : zero,
          re = get(xRe + wide),
          im = xIm ? get(xIm + wide) : zero
        put(yRe + at, add(map > first ? get(yRe + at) : zero, add(mul(a, re), mul(b, im))), left)
        if (yIm) put(yIm + at, add(map > first ? get(yIm + at) : zero, sub(mul(a, im), mul(b, re))), left)
      }
    }
  }
}
