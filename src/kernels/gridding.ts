/**
 * Moves values between scattered points and a periodic grid of float64 pairs, with a separable kernel in three axes.
 * A point has three starts into `offsets`, which holds the byte offset of each index along each axis, and its weights axis by axis.
 */
import { real } from "./precision"
import { entry, integer } from "./simd"

/* inline */ function weightAt(weights: usize, k: i32): v128 {
  return f64x2.splat(load<real>(entry(weights, k)))
}

/** An item is a point; `order` gives its place in y. */
export function sampleGrid(
  from: i32,
  to: i32,
  _scratch: usize,
  width0: i32,
  width1: i32,
  width2: i32,
  starts: usize,
  weights: usize,
  offsets: usize,
  order: usize,
  grid: usize,
  yRe: usize,
  yIm: usize,
): void {
  for (let point = from; point < to; point++) {
    const own = entry(weights, point * (width0 + width1 + width2)),
      last = entry(own, width0 + width1)
    const s0 = integer(starts, 3 * point),
      s1 = integer(starts, 3 * point + 1),
      s2 = integer(starts, 3 * point + 2)
    let sum = f64x2.splat(0)
    for (let i = 0; i < width0; i++) {
      for (let j = 0; j < width1; j++) {
        const row = grid + integer(offsets, s0 + i) + integer(offsets, s1 + j)
        let line = f64x2.splat(0)
        for (let k = 0; k < width2; k++)
          line = f64x2.add(line, f64x2.mul(weightAt(last, k), v128.load(row + integer(offsets, s2 + k))))
        sum = f64x2.add(sum, f64x2.mul(line, f64x2.mul(weightAt(own, i), weightAt(own, width0 + j))))
      }
    }
    store<real>(entry(yRe, integer(order, point)), <real>f64x2.extract_lane(sum, 0))
    store<real>(entry(yIm, integer(order, point)), <real>f64x2.extract_lane(sum, 1))
  }
}

/**
 * The transpose, added to the grid. An item is a stripe of `stripeBytes` along the first axis, which no other item writes;
 * `members` lists the points that reach it, from `bounds[stripe]` on.
 */
export function spreadOnGrid(
  from: i32,
  to: i32,
  _scratch: usize,
  width0: i32,
  width1: i32,
  width2: i32,
  starts: usize,
  weights: usize,
  offsets: usize,
  order: usize,
  bounds: usize,
  members: usize,
  stripeBytes: u32,
  grid: usize,
  yRe: usize,
  yIm: usize,
): void {
  for (let stripe = from; stripe < to; stripe++) {
    for (let member = integer(bounds, stripe); member < integer(bounds, stripe + 1); member++) {
      const point = integer(members, member),
        own = entry(weights, point * (width0 + width1 + width2)),
        last = entry(own, width0 + width1)
      const s0 = integer(starts, 3 * point),
        s1 = integer(starts, 3 * point + 1),
        s2 = integer(starts, 3 * point + 2)
      const value = f64x2(load<real>(entry(yRe, integer(order, point))), load<real>(entry(yIm, integer(order, point))))
      for (let i = 0; i < width0; i++) {
        const plane = integer(offsets, s0 + i)
        if (<u32>plane - <u32>stripe * stripeBytes >= stripeBytes) continue
        for (let j = 0; j < width1; j++) {
          const row = grid + plane + integer(offsets, s1 + j),
            line = f64x2.mul(value, f64x2.mul(weightAt(own, i), weightAt(own, width0 + j)))
          for (let k = 0; k < width2; k++) {
            const at = row + integer(offsets, s2 + k)
            v128.store(at, f64x2.add(v128.load(at), f64x2.mul(weightAt(last, k), line)))
          }
        }
      }
    }
  }
}

/** exp(β(√(1 − z²) − 1)) at `width` cells from each point's distance on, with z = ±1 at the kernel's ends. An item is a point. */
export function kernelWeights(
  from: i32,
  to: i32,
  _scratch: usize,
  width: i32,
  beta: f64,
  distances: usize,
  stride: i32,
  weights: usize,
): void {
  const scale = 2 / <f64>width
  for (let point = from; point < to; point++) {
    for (let tap = 0; tap < width; tap++) {
      const z = scale * (load<f64>(distances + ((<usize>point) << 3)) + <f64>tap)
      store<real>(entry(weights, point * stride + tap), <real>Math.exp(beta * (sqrt(max<f64>(0, 1 - z * z)) - 1)))
    }
  }
}
