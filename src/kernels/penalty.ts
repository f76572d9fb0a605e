/** Powers of group norms. Groups run along the middle axis of blocks of `length` rows of `inner` entries. */
import { real } from "./precision"
import { accumulate, add, BLOCK, blockBytes, blocksOf, entry, get, keep, mul, put, putSum, splat, sub } from "./simd"

/** t^exponent from t², by square roots for the common exponents. */
/* inline */ function power(squares: v128, exponent: f64): v128 {
  if (exponent == 2) return squares
  if (exponent == 0) return splat(1)
  const t = v128.sqrt<real>(squares)
  if (exponent == 1) return t
  if (exponent == 0.5) return v128.sqrt<real>(t)
  if (exponent == 1.5) return mul(t, v128.sqrt<real>(t))
  return powerOfLanes(t, exponent)
}

function powerOfLanes(t: v128, exponent: f64): v128 {
  if (sizeof<real>() == 8)
    return f64x2(Math.pow(f64x2.extract_lane(t, 0), exponent), Math.pow(f64x2.extract_lane(t, 1), exponent))
  const e = <f32>exponent
  return f32x4(
    Mathf.pow(f32x4.extract_lane(t, 0), e),
    Mathf.pow(f32x4.extract_lane(t, 1), e),
    Mathf.pow(f32x4.extract_lane(t, 2), e),
    Mathf.pow(f32x4.extract_lane(t, 3), e),
  )
}

/* inline */ function squaredNorms(re: usize, im: usize, at: usize, length: i32, line: usize): v128 {
  let sum = splat(0)
  for (let k = 0; k < length; k++, at += line) {
    sum = add(sum, mul(get(re + at), get(re + at)))
    if (im) sum = add(sum, mul(get(im + at), get(im + at)))
  }
  return sum
}

/** The squared norm of each group. An item is a block of groups. */
export function groupSquares(
  from: i32,
  to: i32,
  _scratch: usize,
  length: i32,
  inner: i32,
  re: usize,
  im: usize,
  squares: usize,
): void {
  const blocks = blocksOf(inner),
    line = entry(0, inner)
  for (let item = from; item < to; item++) {
    const outer = item / blocks,
      block = item % blocks
    let at = entry(0, outer * length * inner + block * BLOCK),
      out = entry(squares, outer * inner + block * BLOCK)
    for (let left = blockBytes(block, inner); left > 0; left -= 16, at += 16, out += 16)
      put(out, squaredNorms(re, im, at, length, line), left)
  }
}

/** Σ weight·t^p from the squares t². `weights` may be 0. */
export function powerSum(
  from: i32,
  to: i32,
  _scratch: usize,
  count: i32,
  sums: usize,
  squares: usize,
  weights: usize,
  p: f64,
): void {
  for (let block = from; block < to; block++) {
    let at = entry(0, block * BLOCK),
      sum = f64x2.splat(0)
    for (let left = blockBytes(block, count); left > 0; left -= 16, at += 16) {
      const value = power(get(squares + at), p)
      sum = accumulate(sum, keep(weights ? mul(value, get(weights + at)) : value, left))
    }
    putSum(sums, block, sum)
  }
}

/** out = tau·weight / ((t² + inside)^(1 − p/2) + outside), the IRLS weights. */
export function powerWeights(
  from: i32,
  to: i32,
  _scratch: usize,
  count: i32,
  squares: usize,
  weights: usize,
  p: f64,
  tau: f64,
  inside: f64,
  outside: f64,
  out: usize,
): void {
  const gain = splat(tau),
    shift = splat(inside),
    floor = splat(outside)
  for (let block = from; block < to; block++) {
    let at = entry(0, block * BLOCK)
    for (let left = blockBytes(block, count); left > 0; left -= 16, at += 16) {
      const top = weights ? mul(gain, get(weights + at)) : gain
      put(out + at, v128.div<real>(top, add(power(add(get(squares + at), shift), 2 - p), floor)), left)
    }
  }
}

/**
 * Shrinks each group's norm by threshold·weight, in place, and sums the weighted norms that remain.
 * In `mode` 1 it keeps what shrinking would remove instead: the projection onto the dual ball. In mode 2 it only sums.
 */
export function softThreshold(
  from: i32,
  to: i32,
  _scratch: usize,
  length: i32,
  inner: i32,
  sums: usize,
  weights: usize,
  threshold: f64,
  mode: i32,
  re: usize,
  im: usize,
): void {
  const blocks = blocksOf(inner),
    line = entry(0, inner),
    zero = splat(0),
    one = splat(1),
    base = splat(threshold)
  for (let item = from; item < to; item++) {
    const outer = item / blocks,
      block = item % blocks
    let at = entry(0, outer * length * inner + block * BLOCK),
      group = entry(weights, outer * inner + block * BLOCK),
      sum = f64x2.splat(0)
    for (let left = blockBytes(block, inner); left > 0; left -= 16, at += 16, group += 16) {
      const weight = weights ? get(group) : one,
        radius = mul(base, weight),
        norm =
          length == 1 && !im ? v128.abs<real>(get(re + at)) : v128.sqrt<real>(squaredNorms(re, im, at, length, line))
      const rest = v128.pmax<real>(sub(norm, radius), zero)
      sum = accumulate(sum, keep(mul(rest, weight), left))
      if (mode == 2) continue
      const factor = v128.bitselect(
        v128.div<real>(mode ? radius : rest, norm),
        mode ? one : zero,
        v128.gt<real>(norm, radius),
      )
      for (let k = 0, member = at; k < length; k++, member += line) {
        put(re + member, mul(factor, get(re + member)), left)
        if (im) put(im + member, mul(factor, get(im + member)), left)
      }
    }
    putSum(sums, item, sum)
  }
}

/**
 * The factor by which the proximal step of threshold·weight·t^p/p shrinks each group, for p < 1, from the squares t².
 * It is 0 up to a cut-off, and beyond it follows from the largest root of t + λ·t^(p − 1) = s, by Newton's method.
 */
export function powerShrinkage(
  from: i32,
  to: i32,
  _scratch: usize,
  count: i32,
  squares: usize,
  weights: usize,
  p: f64,
  threshold: f64,
  out: usize,
): void {
  const one = splat(1),
    base = splat(threshold),
    slope = splat(1 - p)
  const cutoff = splat(((2 * (1 - p)) / p) * Math.pow((2 - p) / (2 * (1 - p)), 2 - p))
  for (let block = from; block < to; block++) {
    let at = entry(0, block * BLOCK)
    for (let left = blockBytes(block, count); left > 0; left -= 16, at += 16) {
      const lambda = weights ? mul(base, get(weights + at)) : base,
        size = power(get(squares + at), 2 - p)
      const kept = v128.gt<real>(size, mul(cutoff, lambda)),
        ratio = v128.and(v128.div<real>(lambda, size), kept)
      let factor = one
      for (let k = v128.any_true(kept) ? 0 : 5; k < 5; k++) {
        const pull = v128.div<real>(ratio, power(mul(factor, factor), 2 - p))
        factor = sub(factor, v128.div<real>(sub(mul(factor, add(one, pull)), one), sub(one, mul(slope, pull))))
      }
      put(out + at, v128.and(factor, kept), left)
    }
  }
}
