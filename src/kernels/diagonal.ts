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

/** y[c] = d[c]·x for each of `count` maps, or with `gather` its adjoint y = Σ conj(d[c])·x[c]. An item is a block of the image. */
export function fan(
  from: i32,
  to: i32,
  _scratch: usize,
  size: i32,
  count: i32,
  gather: i32,
  dRe: usize,
  dIm: usize,
  xRe: usize,
  xIm: usize,
  yRe: usize,
  yIm: usize,
): void {
  const zero = splat(0)
  for (let block = from; block < to; block++) {
    for (let map = 0; map < count; map++) {
      let at = entry(0, block * BLOCK),
        wide = entry(at, map * size)
      for (let left = blockBytes(block, size); left > 0; left -= 16, at += 16, wide += 16) {
        const a = get(dRe + wide),
          b = dIm ? get(dIm + wide) : zero,
          source = gather ? wide : at
        const re = get(xRe + source),
          im = xIm ? get(xIm + source) : zero
        if (gather) {
          put(yRe + at, add(map ? get(yRe + at) : zero, add(mul(a, re), mul(b, im))), left)
          if (yIm) put(yIm + at, add(map ? get(yIm + at) : zero, sub(mul(a, im), mul(b, re))), left)
        } else {
          put(yRe + wide, sub(mul(a, re), mul(b, im)), left)
          if (yIm) put(yIm + wide, add(mul(a, im), mul(b, re)), left)
        }
      }
    }
  }
}
