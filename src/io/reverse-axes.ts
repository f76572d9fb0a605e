/** From column-major to row-major order. With the shape reversed, the same copy goes the other way. */
import { offsetsOf, type Shape, sizeOf, stridesOf } from "../vector/shape.ts"

/** Every `step`-th number from `start`. */
interface Strided<Numbers> {
  readonly numbers: Numbers
  readonly start: number
  readonly step: number
}

/** One side of the copy always jumps. Within a tile of this width its jumps stay in the cache. */
const TILE = 32

export const reverseAxes = (
  shape: Shape,
  source: Strided<ArrayLike<number>>,
  target: Strided<Float32Array | Float64Array>,
): void => {
  if (shape.includes(0)) return
  const [first = 1, ...middle] = shape.filter((length) => length > 1)
  const last = middle.pop() ?? 1
  const planes = sizeOf(middle)
  const sourcePlanes = offsetsOf(middle, stridesOf(middle.toReversed()).reverse())
  const [from, to, step] = [source.numbers, target.numbers, target.step]
  const jump = source.step * first * planes
  for (let plane = 0; plane < planes; plane++) {
    for (let left = 0; left < last; left += TILE) {
      const width = Math.min(TILE, last - left)
      for (let i = 0; i < first; i++) {
        let at = source.start + source.step * (i + first * sourcePlanes[plane]) + left * jump
        let into = target.start + step * ((i * planes + plane) * last + left)
        for (let k = 0; k < width; k++, at += jump, into += step) to[into] = from[at]
      }
    }
  }
}
