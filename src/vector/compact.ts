import { padShape, strided } from "./arithmetic.ts"
import { axisView, stridesOf } from "./shape.ts"
import { Vec } from "./vec.ts"

const constantAlong = ({ shape, re, im }: Vec, axis: number): boolean => {
  const { outer, length, inner } = axisView(shape, axis)
  for (let block = 0; block < outer; block++) {
    for (let i = block * length * inner + inner; i < (block + 1) * length * inner; i++) {
      if (re[i] !== re[i - inner] || (im && im[i] !== im[i - inner])) return false
    }
  }
  return true
}

/** The smallest vector of the given rank that broadcasts to `v`: real if it can be, and of length 1 along constant axes. */
export const compact = (v: Vec, rank: number): Vec => {
  const padded = new Vec(padShape(v.shape, rank), v.re, v.im?.some((im) => im !== 0) ? v.im : undefined)
  const shape = padded.shape.map((n, axis) => (constantAlong(padded, axis) ? 1 : n))
  return shape.every((n, axis) => n === padded.shape[axis]) ? padded : strided(padded, shape, stridesOf(padded.shape))
}
