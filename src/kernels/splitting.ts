import { real } from "./precision"
import { accumulate, add, BLOCK, blockBytes, blocksOf, entry, get, keep, mul, put, putSum, splat, sub } from "./simd"

/**
 * ADMM's update of one split with an ℓ1 term, in one pass over memory. Groups lie as in penalty.ts. `w` holds Fx, and
 * receives z − u; z and u lie `toZ` and `toU` bytes after it in each plane. It sums ‖Fx‖², the weighted norms of Fx,
 * ‖z‖², ‖u‖², ‖Fx − z‖² and the squared change of z; the last four only if `measure`.
 */
export function splitUpdate(
  from: i32,
  to: i32,
  _scratch: usize,
  length: i32,
  inner: i32,
  sums: usize,
  weights: usize,
  threshold: f64,
  relaxation: f64,
  measure: i32,
  toZ: usize,
  toU: usize,
  wRe: usize,
  wIm: usize,
): void {
  const blocks = blocksOf(inner),
    line = entry(0, inner),
    planes = wIm ? 2 : 1
  const zero = splat(0),
    one = splat(1),
    base = splat(threshold),
    alpha = splat(relaxation)
  for (let item = from; item < to; item++) {
    const outer = item / blocks,
      block = item % blocks
    let at = entry(0, outer * length * inner + block * BLOCK),
      group = entry(weights, outer * inner + block * BLOCK)
    let squares = zero,
      value = zero,
      sizeZ = zero,
      sizeU = zero,
      primal = zero,
      dual = zero
    for (let left = blockBytes(block, inner); left > 0; left -= 16, at += 16, group += 16) {
      let before = zero,
        after = zero
      for (let plane = 0; plane < planes; plane++) {
        for (let k = 0, w = (plane ? wIm : wRe) + at; k < length; k++, w += line) {
          const Fx = get(w),
            z = get(w + toZ),
            v = add(add(z, get(w + toU)), mul(alpha, sub(Fx, z)))
          before = add(before, mul(Fx, Fx))
          after = add(after, mul(v, v))
          put(w + toU, v, left)
        }
      }
      const weight = weights ? get(group) : one,
        radius = mul(base, weight),
        norm = v128.sqrt<real>(after)
      const factor = v128.and(v128.div<real>(sub(norm, radius), norm), v128.gt<real>(norm, radius))
      squares = accumulate(squares, keep(before, left))
      value = accumulate(value, keep(mul(weight, v128.sqrt<real>(before)), left))
      for (let plane = 0; plane < planes; plane++) {
        for (let k = 0, w = (plane ? wIm : wRe) + at; k < length; k++, w += line) {
          const v = get(w + toU),
            z = mul(factor, v),
            u = sub(v, z)
          if (measure) {
            const miss = sub(get(w), z),
              change = sub(get(w + toZ), z)
            sizeZ = accumulate(sizeZ, keep(mul(z, z), left))
            sizeU = accumulate(sizeU, keep(mul(u, u), left))
            primal = accumulate(primal, keep(mul(miss, miss), left))
            dual = accumulate(dual, keep(mul(change, change), left))
          }
          put(w + toZ, z, left)
          put(w + toU, u, left)
          put(w, sub(z, u), left)
        }
      }
    }
    putSum(sums, 6 * item, squares)
    putSum(sums, 6 * item + 1, value)
    putSum(sums, 6 * item + 2, sizeZ)
    putSum(sums, 6 * item + 3, sizeU)
    putSum(sums, 6 * item + 4, primal)
    putSum(sums, 6 * item + 5, dual)
  }
}

/**
 * The primal-dual method's update of an ℓ1 term, in one pass over memory: y = the projection of q + 2σz onto the dual
 * ball, and q moves toward y − σz. z lies in `y` at first, and q lies `toQ` bytes after it. It sums the weighted norms of z.
 */
export function dualUpdate(
  from: i32,
  to: i32,
  _scratch: usize,
  length: i32,
  inner: i32,
  sums: usize,
  weights: usize,
  tau: f64,
  sigma: f64,
  relaxation: f64,
  toQ: usize,
  yRe: usize,
  yIm: usize,
): void {
  const blocks = blocksOf(inner),
    line = entry(0, inner),
    planes = yIm ? 2 : 1
  const zero = splat(0),
    one = splat(1),
    base = splat(tau),
    step = splat(sigma),
    twice = splat(2 * sigma),
    rho = splat(relaxation)
  for (let item = from; item < to; item++) {
    const outer = item / blocks,
      block = item % blocks
    let at = entry(0, outer * length * inner + block * BLOCK),
      group = entry(weights, outer * inner + block * BLOCK),
      value = zero
    for (let left = blockBytes(block, inner); left > 0; left -= 16, at += 16, group += 16) {
      let before = zero,
        after = zero
      for (let plane = 0; plane < planes; plane++) {
        for (let k = 0, y = (plane ? yIm : yRe) + at; k < length; k++, y += line) {
          const z = get(y),
            v = add(get(y + toQ), mul(twice, z))
          before = add(before, mul(z, z))
          after = add(after, mul(v, v))
        }
      }
      const weight = weights ? get(group) : one,
        radius = mul(base, weight),
        norm = v128.sqrt<real>(after)
      const factor = v128.bitselect(v128.div<real>(radius, norm), one, v128.gt<real>(norm, radius))
      value = accumulate(value, keep(mul(weight, v128.sqrt<real>(before)), left))
      for (let plane = 0; plane < planes; plane++) {
        for (let k = 0, y = (plane ? yIm : yRe) + at; k < length; k++, y += line) {
          const z = get(y),
            q = get(y + toQ),
            next = mul(factor, add(q, mul(twice, z)))
          put(y, next, left)
          put(y + toQ, add(q, mul(rho, sub(sub(next, mul(step, z)), q))), left)
        }
      }
    }
    putSum(sums, item, value)
  }
}

/** p moves toward x − T·(pull − g), over one plane. It sums x·(diagonal·x/2 − g); `diagonal` may be 0. */
export function primalUpdate(
  from: i32,
  to: i32,
  _scratch: usize,
  count: i32,
  sums: usize,
  relaxation: f64,
  T: usize,
  diagonal: usize,
  p: usize,
  x: usize,
  pull: usize,
  g: usize,
): void {
  const rho = splat(relaxation),
    half = splat(0.5)
  for (let block = from; block < to; block++) {
    let at = entry(0, block * BLOCK),
      value = f64x2.splat(0)
    for (let left = blockBytes(block, count); left > 0; left -= 16, at += 16) {
      const point = get(x + at),
        slope = get(g + at),
        before = get(p + at),
        target = sub(point, mul(get(T + at), sub(get(pull + at), slope)))
      put(p + at, add(before, mul(rho, sub(target, before))), left)
      const curved = diagonal ? mul(half, mul(get(diagonal + at), point)) : splat(0)
      value = accumulate(value, keep(mul(point, sub(curved, slope)), left))
    }
    putSum(sums, block, value)
  }
}
